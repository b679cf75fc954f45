import type { PointField } from '../maps/point-field.ts';
import type { Pose } from '../math/pose.ts';
import type { RobotLimits } from './limits.ts';
import { REACTION } from './safe-velocity.ts';
import { stoppingDistance } from './stopping.ts';

/** The least room in metres that the robot leaves beside itself. It covers a TurtleBot3's rear corners. */
export const DRIVING_MARGIN = 0.02;
/** More room than this, in metres, earns nothing. */
export const COMFORT = 0.12;
/** Metres between collision checks. */
const CHECK_SPACING = 0.02;

/** The room between the robot's body and the nearest obstacle, up to `enough`. */
export function gapAt(
  obstacles: PointField,
  limits: RobotLimits,
  x: number,
  y: number,
  yaw: number,
  enough = Infinity,
): number {
  return limits.footprint
    ? limits.footprint.gapIn(obstacles, x, y, yaw, Math.min(enough, obstacles.reach - limits.radius))
    : obstacles.distanceAt(x, y) - limits.radius;
}

/** Follows arcs from one pose until the body would touch something. The fields tell of the arc that was followed last. */
export class ArcFollower {
  freeSeconds = 0;
  /** The least room on the way, up to `wanted`. */
  tightest = 0;
  x = 0;
  y = 0;
  /** The room at the start. */
  readonly gap: number;
  readonly #pose: Pose;
  readonly #obstacles: PointField;
  readonly #limits: RobotLimits;
  readonly #least: number;

  constructor(pose: Pose, obstacles: PointField, limits: RobotLimits) {
    this.#pose = pose;
    this.#obstacles = obstacles;
    this.#limits = limits;
    this.gap = gapAt(obstacles, limits, pose.x, pose.y, pose.yaw);
    // A robot that is already too near something may go on as long as it gets no nearer.
    this.#least = Math.min(DRIVING_MARGIN, this.gap - 1e-4);
  }

  /** Tells whether the robot could still brake in time. It gives up, with false, once the room falls to `hopeless`. */
  follow(v: number, w: number, horizon: number, wanted = 0, hopeless = -Infinity): boolean {
    const pose = this.#pose;
    const limits = this.#limits;
    // A corner moves faster than the middle.
    const speed = Math.abs(v) + (limits.footprint ? Math.abs(w) * limits.radius : 0);
    const braking = Math.max(
      v === 0 ? 0 : stoppingDistance(v, limits.acceleration, limits.lag + REACTION) / Math.abs(v),
      limits.footprint ? limits.lag + REACTION + Math.abs(w) / (2 * limits.turnAcceleration) : 0,
    );
    const seconds = Math.max(horizon, braking);
    const steps = Math.max(1, Math.ceil((speed * seconds) / CHECK_SPACING));
    const dt = seconds / steps;
    const turnCos = Math.cos(w * dt);
    const turnSin = Math.sin(w * dt);
    let stepX = v * dt * Math.cos(pose.yaw + (w * dt) / 2);
    let stepY = v * dt * Math.sin(pose.yaw + (w * dt) / 2);
    let { x, y } = pose;
    let tightest = wanted;
    let taken = 0;
    for (let unchecked = 0; taken < steps; taken++) {
      // Steps within the room that the last look-up showed need no look-up of their own.
      unchecked -= speed * dt;
      if (unchecked <= 0) {
        const gap = gapAt(this.#obstacles, limits, x + stepX, y + stepY, pose.yaw + w * dt * (taken + 1));
        if (gap < this.#least) break;
        tightest = Math.min(tightest, gap);
        if (tightest <= hopeless) return false;
        unchecked = gap - Math.max(tightest, this.#least);
      }
      x += stepX;
      y += stepY;
      const turnedX = turnCos * stepX - turnSin * stepY;
      stepY = turnSin * stepX + turnCos * stepY;
      stepX = turnedX;
    }
    this.freeSeconds = taken * dt;
    this.tightest = tightest;
    this.x = x;
    this.y = y;
    return taken === steps || taken * dt >= braking;
  }
}
