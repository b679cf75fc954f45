import type { PointField } from '../maps/point-field.ts';
import { advance, clamp, type Pose, type Velocity } from '../math/pose.ts';
import type { RobotLimits } from './limits.ts';
import type { Mover } from '../perception/movers.ts';
import { ArcFollower, DRIVING_MARGIN } from './arcs.ts';

/** What a motion knows when it chooses. Poses and obstacles are in the odometry frame. */
export interface Situation {
  /** Where the next trajectory starts, and the velocity that it must be reachable from. */
  readonly pose: Pose;
  readonly velocity: Velocity;
  /** What odometry last reported. */
  readonly measuredPose: Pose;
  readonly measuredVelocity: Velocity;
  readonly odomFromMap: Pose;
  readonly obstacles: PointField;
  /** As they will be when the next trajectory starts. */
  readonly movers?: readonly Mover[];
  readonly limits: RobotLimits;
  /** Seconds until the next choice. */
  readonly period: number;
  readonly onCandidate?: (velocity: Velocity, isSafe: boolean) => void;
}

export interface MotionStep {
  readonly state: 'moving' | 'yielding' | 'blocked' | 'done';
  readonly velocity: Velocity;
  /** How long the velocity is safe to hold. */
  readonly seconds: number;
  /** Metres still to go; radians for a spin. */
  readonly remaining: number;
}

/** One thing for the robot to do, as a choice of velocity in each control period. */
export interface Motion {
  step(situation: Situation): MotionStep;
}

/** Below this rate, in rad/s, motors tend to stall. */
const MIN_TURN_RATE = 0.2;
/** The last of a turn closes at this rate, in 1/s: slow enough not to overshoot with 0.3 s of lag. */
const TURN_GAIN = 3;
/** A turn is complete within this many radians. */
export const TURN_PRECISION = 0.03;
/** Easing away from a wall is done at this speed in m/s, if this many metres straight on gain a quarter as much room. */
const EASING_SPEED = 0.04;
const EASING_REACH = 0.06;
/** Metres of room for a turn: the corners, and the centimetre by which the robot may trail its trajectory. */
export const TURNING_MARGIN = DRIVING_MARGIN + 0.015;

/** The reachable velocity nearest to a wanted one. */
export function approach(wanted: Velocity, { velocity, limits, period }: Situation): Velocity {
  const dv = limits.acceleration * period;
  const dw = limits.turnAcceleration * period;
  return {
    v: clamp(wanted.v, velocity.v - dv, velocity.v + dv),
    w: clamp(wanted.w, velocity.w - dw, velocity.w + dw),
  };
}

/** Brakes as hard as the limits allow, along the present curve. */
export function brake({ velocity: { v, w }, limits, period }: Situation): Velocity {
  const share = period * Math.min(limits.acceleration / Math.abs(v), limits.turnAcceleration / Math.abs(w));
  return share >= 1 ? { v: 0, w: 0 } : { v: v * (1 - share), w: w * (1 - share) };
}

/** Comes to a halt, then turns in place by an angle. */
export function turnBy(angle: number, situation: Situation): Velocity {
  const { limits, velocity, period } = situation;
  if (Math.abs(velocity.v) > limits.acceleration * period) return brake(situation);
  const size = Math.abs(angle);
  const rate = Math.min(
    limits.maxTurnRate,
    (2 * limits.maxWheelSpeed) / limits.wheelSeparation,
    Math.max(MIN_TURN_RATE, Math.min(TURN_GAIN * size, Math.sqrt(1.3 * limits.turnAcceleration * size))),
  );
  return approach({ v: 0, w: Math.sign(angle) * rate }, situation);
}

export function isAtRest({ velocity, measuredVelocity }: Situation): boolean {
  return (
    velocity.v === 0 &&
    velocity.w === 0 &&
    Math.abs(measuredVelocity.v) < 0.01 &&
    Math.abs(measuredVelocity.w) < 0.05
  );
}

/** Whether the body has the room to turn in place by an angle, as a round one always has. */
export function canTurn(angle: number, { pose, obstacles, limits }: Situation): boolean {
  if (!limits.footprint) return true;
  const arcs = new ArcFollower(pose, obstacles, limits);
  return arcs.follow(0, angle, 1) && arcs.freeSeconds > 0.99;
}

/**
 * A body that is given as round may have corners within the margin, as a TurtleBot3 has, and a turn would swing them
 * into whatever is that near. This gives the straight move that makes room first, if one is needed and there is one.
 */
export function easeAway(situation: Situation): Velocity | undefined {
  const { pose, obstacles, limits } = situation;
  const here = obstacles.distanceAt(pose.x, pose.y);
  if (limits.footprint || here - limits.radius >= TURNING_MARGIN) return undefined;
  const way = [1, -1].find((v) =>
    [EASING_REACH / 2, EASING_REACH].every((metres) => {
      const { x, y } = advance(pose, { v, w: 0 }, metres);
      return obstacles.distanceAt(x, y) - here > metres / 4;
    }),
  );
  return way === undefined ? undefined : approach({ v: way * EASING_SPEED, w: 0 }, situation);
}
