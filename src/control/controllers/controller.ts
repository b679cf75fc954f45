import type { PointField } from '../../maps/point-field.ts';
import type { Polyline } from '../../math/polyline.ts';
import { clamp, type Pose, type Velocity } from '../../math/pose.ts';
import type { Mover } from '../../perception/movers.ts';
import { CollisionChecker } from '../safety/collision-checker.ts';
import { limitVelocity, type RobotLimits } from '../limits.ts';

/** In the odometry frame. */
export interface ControlProblem {
  readonly pose: Pose;
  readonly velocity: Velocity;
  /** The way to follow, starting beside the robot. */
  readonly referencePath: Polyline;
  /** The speed to aim for along the reference path. */
  readonly cruise: number;
  readonly obstacles: PointField;
  /** For this pose and these obstacles, if the caller has made one already. */
  readonly checker?: CollisionChecker;
  readonly movers?: readonly Mover[];
  readonly limits: RobotLimits;
  /** Seconds until the next choice. */
  readonly period: number;
  readonly horizon?: number;
  readonly speedSamples: number;
  readonly turnSamples: number;
  /** Hears of every velocity tried, for showing. */
  readonly onCandidate?: (velocity: Velocity, isSafe: boolean) => void;
}

export interface ControlChoice {
  readonly velocity: Velocity;
  /** How long the velocity can be held without touching anything, up to the horizon. */
  readonly seconds: number;
}

/** A local planner: a velocity that can be reached in one period and braked from in time, or undefined if it finds none. */
export type Controller = (problem: ControlProblem) => ControlChoice | undefined;

/** For planners that choose a direction: turns towards it, `side` radians to the left, as fast as is safe. */
export function steerTowards(side: number, problem: ControlProblem): ControlChoice | undefined {
  const { pose, velocity, obstacles, limits, period, cruise } = problem;
  const arcs = problem.checker ?? new CollisionChecker(pose, obstacles, limits);
  const [dv, dw] = [limits.acceleration * period, limits.turnAcceleration * period];
  for (const share of [1, 0.7, 0.4, 0.15, 0]) {
    const wanted = limitVelocity(
      { v: share * cruise * Math.max(0, 1 - Math.abs(side)), w: 2.5 * side },
      limits,
    );
    const v = clamp(wanted.v, Math.max(0, velocity.v - dv), velocity.v + dv);
    const w = clamp(wanted.w, velocity.w - dw, velocity.w + dw);
    if (arcs.allows({ v, w }, limits, 0.5)) return { velocity: { v, w }, seconds: arcs.freeSeconds };
  }
  return undefined;
}
