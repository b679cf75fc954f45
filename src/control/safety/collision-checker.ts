import { advance, norm, type Point, type Pose, type Velocity } from '../../math/pose.ts';
import { distanceToBody, type BodyShape } from '../../perception/self-filter.ts';
import type { RobotLimits } from '../limits.ts';
import { brakingSeconds, REACTION } from './stopping.ts';

/** The least room in metres that the local planners leave round the body. */
export const DRIVING_MARGIN = 0.02;
/** More room than this, in metres, earns nothing. */
export const COMFORT = 0.12;
/** A point this near, in metres, may be touching: all that can be asked is to come no nearer to it. */
const TOUCHING = 0.003;
/** A step straight at a point ends exactly on the margin, and must not be lost to this many metres of rounding. */
const ROUNDING = 1e-9;

/** Points in one frame. A field of distances to them, which tells no more than its `reach`, makes open floor quick to check. */
export interface Obstacles {
  readonly points: readonly Point[];
  readonly reach?: number;
  distanceAt?(x: number, y: number): number;
}

/**
 * Checks the motions that start from one pose, with the robot's true outline. The guard, every local planner and every
 * manoeuvre ask this. The fields tell of the arc that was followed last.
 */
export class CollisionChecker {
  freeSeconds = 0;
  /** The least room on the way, up to `wanted`. */
  tightest = 0;
  end: Pose;
  /** The room at the start, and the least that a motion must keep. */
  readonly gap: number;
  readonly least: number;
  readonly #pose: Pose;
  readonly #obstacles: Obstacles;
  readonly #body: BodyShape;
  readonly #spacing: number;
  /** x, y and the metres to add to the gap, for each point in turn. */
  readonly #points: Float64Array;
  readonly #isTouching: boolean;

  /** `spacing` is the most that the body moves between two looks while something is near, in metres. */
  constructor(pose: Pose, obstacles: Obstacles, body: BodyShape, margin = DRIVING_MARGIN, spacing = 0.02) {
    this.#pose = this.end = pose;
    this.#obstacles = obstacles;
    this.#body = body;
    this.#spacing = spacing;
    const points = (this.#points = new Float64Array(3 * obstacles.points.length));
    const [cos, sin] = [Math.cos(pose.yaw), Math.sin(pose.yaw)];
    const touching: [number, number][] = [];
    let gap = Infinity;
    obstacles.points.forEach(({ x, y }, i) => {
      points[3 * i] = x;
      points[3 * i + 1] = y;
      const [dx, dy] = [x - pose.x, y - pose.y];
      if (norm(dx, dy) - body.radius >= gap) return;
      const own = distanceToBody(body, cos * dx + sin * dy, cos * dy - sin * dx);
      if (own < TOUCHING) touching.push([i, own]);
      else gap = Math.min(gap, own);
    });
    // A robot that is already too near something may go on as long as it gets no nearer.
    this.least = Math.min(margin, gap - 1e-4);
    for (const [i, own] of touching) points[3 * i + 2] = this.least + 1e-4 - own;
    this.#isTouching = touching.length > 0;
    this.gap = this.#isTouching ? this.least : gap;
  }

  /** The room between the body at a pose and the nearest obstacle, up to `enough`. */
  gapAt(x: number, y: number, yaw: number, enough = Infinity): number {
    const body = this.#body;
    const { radius, footprint } = body;
    let gap = Math.min(enough, (this.#obstacles.reach ?? Infinity) - radius);
    const atLeast = (this.#obstacles.distanceAt?.(x, y) ?? NaN) - radius;
    if (atLeast >= gap) return gap;
    if (!footprint && !this.#isTouching && !Number.isNaN(atLeast)) return atLeast;
    const points = this.#points;
    const cos = Math.cos(yaw);
    const sin = Math.sin(yaw);
    for (let i = 0; i < points.length; i += 3) {
      const dx = points[i] - x;
      const dy = points[i + 1] - y;
      if (dx * dx + dy * dy >= (radius + gap) ** 2) continue;
      const ahead = cos * dx + sin * dy;
      const left = cos * dy - sin * dx;
      if (footprint?.isFurtherThan(ahead, left, gap)) continue;
      gap = Math.min(gap, distanceToBody(body, ahead, left) + points[i + 2]);
    }
    return gap;
  }

  /** For how many seconds, up to `limit`, a velocity can be held. It gives up, with NaN, once the room falls to `hopeless`. */
  follow(velocity: Velocity, limit: number, wanted = 0, hopeless = -Infinity): number {
    const { footprint, radius } = this.#body;
    // No part of the body moves faster than a corner, so each step may use up all the room that there is.
    const speed = Math.abs(velocity.v) + (footprint ? Math.abs(velocity.w) * radius : 0);
    let [seconds, gap, tightest] = [speed === 0 ? limit : 0, this.gap, wanted];
    let end = this.#pose;
    while (seconds < limit) {
      const next = Math.min(
        limit,
        seconds + Math.max(this.#spacing, gap - Math.max(tightest, this.least)) / speed,
      );
      const pose = advance(this.#pose, velocity, next);
      gap = this.gapAt(pose.x, pose.y, pose.yaw, Math.max(tightest, this.least) + (limit - next) * speed);
      if (gap < this.least - ROUNDING) break;
      tightest = Math.min(tightest, gap);
      if (tightest <= hopeless) return NaN;
      seconds = next;
      end = pose;
    }
    this.tightest = tightest;
    this.end = end;
    return (this.freeSeconds = seconds);
  }

  /** Follows a velocity for `horizon` seconds, and tells whether the robot could still brake in time. */
  allows(
    velocity: Velocity,
    limits: RobotLimits,
    horizon: number,
    wanted?: number,
    hopeless?: number,
  ): boolean {
    const stopping = limits.lag + REACTION + brakingSeconds(velocity, limits);
    return this.follow(velocity, Math.max(horizon, stopping), wanted, hopeless) >= stopping;
  }
}
