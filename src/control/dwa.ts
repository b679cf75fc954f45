import type { PointField } from '../maps/point-field.ts';
import type { Polyline } from '../math/polyline.ts';
import { bearing, clamp, norm, wrapAngle, type Point, type Pose, type Velocity } from '../math/pose.ts';
import { speedScale, type RobotLimits } from './limits.ts';
import { REACTION } from './safe-velocity.ts';
import { stoppingDistance } from './stopping.ts';

/** The least room in metres that the robot leaves beside itself. It covers a TurtleBot3's rear corners. */
export const DRIVING_MARGIN = 0.02;
/** More room than this, in metres, earns nothing. */
export const COMFORT = 0.12;
/** Seconds that each candidate is followed. */
export const HORIZON = 1.4;
/** Metres between collision checks. */
const CHECK_SPACING = 0.02;
/** A radian of heading error, and a metre of lost room, as metres of distance from the target. */
const HEADING_WEIGHT = 0.05;
const ROOM_WEIGHT = 1;

export interface DwaProblem {
  readonly pose: Pose;
  readonly velocity: Velocity;
  /** The way to follow, starting beside the robot. */
  readonly guide: Polyline;
  /** The speed to aim for along the guide. */
  readonly cruise: number;
  readonly obstacles: PointField;
  readonly limits: RobotLimits;
  /** Seconds until the next choice. */
  readonly period: number;
  readonly speedSamples: number;
  readonly turnSamples: number;
  /** Hears of every velocity tried, for showing. */
  readonly onCandidate?: (velocity: Velocity, isSafe: boolean) => void;
}

export interface DwaChoice {
  readonly velocity: Velocity;
  /** How long the velocity can be held without touching anything, up to the horizon. */
  readonly seconds: number;
}

/**
 * The dynamic window approach (Fox, Burgard and Thrun, 1997). Among the velocities reachable within one period
 * and from which the robot can still brake, it picks the one whose arc best keeps pace with the guide.
 * Gives undefined if none is safe.
 */
export function chooseVelocity(problem: DwaProblem): DwaChoice | undefined {
  const { velocity, limits, period, speedSamples, turnSamples } = problem;
  const slowest = Math.max(0, velocity.v - limits.acceleration * period);
  const fastest = clamp(
    velocity.v + limits.acceleration * period,
    slowest,
    Math.max(slowest, problem.cruise),
  );
  const turnReach = limits.turnAcceleration * period;
  const scorer = new ArcScorer(problem);
  let best: DwaChoice | undefined;
  let bestCost = Infinity;
  for (let j = 0; j < turnSamples; j++) {
    const w = velocity.w + turnReach * ((2 * j) / (turnSamples - 1) - 1);
    const top = Math.min(fastest, limits.maxWheelSpeed - (Math.abs(w) * limits.wheelSeparation) / 2);
    if (top < slowest || speedScale({ v: slowest, w }, limits) < 1 - 1e-9) continue;
    for (let i = speedSamples - 1; i >= 0; i--) {
      const v = slowest + ((top - slowest) * i) / (speedSamples - 1);
      const cost = scorer.cost(v, w, problem.onCandidate ? Infinity : bestCost);
      problem.onCandidate?.({ v, w }, cost < Infinity && scorer.freeSeconds > 0.99 * HORIZON);
      if (cost < bestCost) [best, bestCost] = [{ velocity: { v, w }, seconds: scorer.freeSeconds }, cost];
    }
  }
  return best;
}

class ArcScorer {
  /** Of the arc scored last. */
  freeSeconds = 0;
  readonly #problem: DwaProblem;
  readonly #target: Point;
  readonly #targetYaw: number;
  readonly #headingWeight: number;
  /** The clearance below which an arc is cut short, and the one that the guide itself keeps. */
  readonly #least: number;
  readonly #wanted: number;

  constructor(problem: DwaProblem) {
    const { guide, pose, obstacles, limits } = problem;
    const ahead = Math.min(guide.length, problem.cruise * HORIZON);
    this.#problem = problem;
    this.#target = guide.at(ahead);
    this.#targetYaw = bearing(guide.at(ahead - 0.05), guide.at(ahead + 0.05));
    // At the guide's end only the place matters.
    this.#headingWeight = ahead < guide.length - 0.05 ? HEADING_WEIGHT : 0;
    const here = obstacles.distanceAt(pose.x, pose.y);
    // A robot that is already too near something may go on as long as it gets no nearer.
    this.#least = Math.min(limits.radius + DRIVING_MARGIN, here - 1e-4);
    const rooms = guide.resample(0.05, 0, ahead).map(({ x, y }) => obstacles.distanceAt(x, y));
    this.#wanted = Math.min(limits.radius + COMFORT, here, ...rooms);
  }

  /** Lower is better; Infinity if the robot could not brake in time, or if `toBeat` is out of reach. */
  cost(v: number, w: number, toBeat: number): number {
    const { pose, obstacles, limits } = this.#problem;
    const braking = stoppingDistance(v, limits.acceleration, limits.lag + REACTION);
    const seconds = Math.max(HORIZON, v > 0 ? braking / v : 0);
    const steps = Math.max(1, Math.ceil((v * seconds) / CHECK_SPACING));
    const dt = seconds / steps;
    const turnCos = Math.cos(w * dt);
    const turnSin = Math.sin(w * dt);
    let stepX = v * dt * Math.cos(pose.yaw + (w * dt) / 2);
    let stepY = v * dt * Math.sin(pose.yaw + (w * dt) / 2);
    let { x, y } = pose;
    let tightest = this.#wanted;
    let taken = 0;
    for (let unchecked = 0; taken < steps; taken++) {
      // Steps within the room that the last look-up showed need no look-up of their own.
      unchecked -= v * dt;
      if (unchecked <= 0) {
        const clearance = obstacles.distanceAt(x + stepX, y + stepY);
        if (clearance < this.#least) break;
        tightest = Math.min(tightest, clearance);
        if (ROOM_WEIGHT * (this.#wanted - tightest) >= toBeat) return Infinity;
        unchecked = clearance - Math.max(tightest, this.#least);
      }
      x += stepX;
      y += stepY;
      const turnedX = turnCos * stepX - turnSin * stepY;
      stepY = turnSin * stepX + turnCos * stepY;
      stepX = turnedX;
    }
    if (taken < steps && taken * v * dt < braking) return Infinity;
    this.freeSeconds = taken * dt;
    const headingError = Math.abs(wrapAngle(pose.yaw + w * this.freeSeconds - this.#targetYaw));
    return (
      norm(x - this.#target.x, y - this.#target.y) +
      this.#headingWeight * headingError +
      ROOM_WEIGHT * (this.#wanted - tightest) +
      1e-3 * Math.abs(w)
    );
  }
}
