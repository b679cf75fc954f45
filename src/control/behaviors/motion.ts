import type { PointField } from '../../maps/point-field.ts';
import { advance, clamp, STILL, type Pose, type Velocity } from '../../math/pose.ts';
import type { RobotLimits } from '../limits.ts';
import type { Mover } from '../../perception/movers.ts';
import type { Regulation, PlannedMotion } from '../regulation/regulator.ts';
import { CollisionChecker, DRIVING_MARGIN } from '../safety/collision-checker.ts';

/** What a motion knows when it chooses. Poses and obstacles are in the odometry frame. */
export interface Situation {
  /** Where the next trajectory starts, and the velocity that it must be reachable from. */
  readonly pose: Pose;
  readonly velocity: Velocity;
  /** What odometry last reported. */
  readonly measuredPose: Pose;
  readonly measuredVelocity: Velocity;
  /** Seconds for which it has been told to stand. */
  readonly stoodFor: number;
  readonly odomFromMap: Pose;
  readonly obstacles: PointField;
  /** For the motions from `pose`. */
  readonly checker: CollisionChecker;
  /** As they will be when the next trajectory starts. */
  readonly movers?: readonly Mover[];
  readonly limits: RobotLimits;
  /** Seconds until the next choice. */
  readonly period: number;
  /** How fast the robot may do something. */
  regulate(motion: PlannedMotion): Required<Regulation>;
  readonly onCandidate?: (velocity: Velocity, isSafe: boolean) => void;
}

export interface MotionStep {
  readonly state: 'moving' | 'yielding' | 'blocked' | 'blind' | 'held' | 'done';
  /** The regulator that holds the robot back, if any does. */
  readonly slowedBy?: string;
  readonly velocity: Velocity;
  /** How long the velocity is safe to hold. */
  readonly seconds: number;
  /** Metres still to go; radians for a spin. */
  readonly remaining: number;
}

export type Action = Omit<MotionStep, 'remaining'>;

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
/** To make room for a turn, the robot drives straight at this speed in m/s, by up to this many times its radius. */
const EASING_SPEED = 0.04;
const EASING_REACH = 1.2;
/** A body that is given as round may have corners up to 2 cm outside it, and may trail its trajectory. It turns with this much room where it can. */
export const TURNING_MARGIN = DRIVING_MARGIN + 0.015;
/** Seconds of trajectory for a manoeuvre: a few control periods. */
const MANOEUVRE_SECONDS = 0.4;

/** What it means to stand for each of Trundle's own regulators. Any other is a plugin's, and simply holds the robot. */
const STANDING_STATES = new Map<string, Action['state']>([
  ['sight', 'blind'],
  ['keep_out', 'blocked'],
  ['first_look', 'yielding'],
  ['giving_way', 'yielding'],
  ['people', 'yielding'],
  ['blind_corner', 'yielding'],
]);

export function act(velocity: Velocity, state: Action['state'] = 'moving', slowedBy = ''): Action {
  return { state, velocity, slowedBy, seconds: MANOEUVRE_SECONDS };
}

/** Stands for a regulator that allows no speed. For someone who is about to be in the way, it brakes as hard as the base can. */
export function standFor({ reason }: Regulation, situation: Situation): Action {
  const state = STANDING_STATES.get(reason) ?? 'held';
  return act(reason === 'giving_way' ? STILL : brake(situation), state, reason);
}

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

/** After a second, it is a gyro that says otherwise which is wrong. */
export function isAtRest({ velocity, measuredVelocity: { v, w }, stoodFor }: Situation): boolean {
  return velocity.v === 0 && velocity.w === 0 && Math.abs(v) < 0.01 && (Math.abs(w) < 0.05 || stoodFor > 1);
}

/** Drives straight on at up to a speed, which is negative in reverse, to stand within `remaining` metres. */
export function driveStraight(speed: number, remaining: number, situation: Situation): Action {
  const regulation = situation.regulate({ intent: approach({ v: speed, w: 0 }, situation), remaining });
  if (regulation.limit === 0) return standFor(regulation, situation);
  const v = clamp(speed, -regulation.limit, regulation.limit);
  return act(approach({ v, w: 0 }, situation), 'moving', v === speed ? '' : regulation.reason);
}

/** Turns in place by the first of some angles that has room, driving straight to make room if none has. Undefined if that does not help. */
export function turnInPlace(angles: readonly number[], situation: Situation): Action | undefined {
  const { checker, pose, obstacles, limits } = situation;
  const fitting = (from: CollisionChecker, spare: number): number | undefined =>
    limits.footprint
      ? angles.find(
          (angle) =>
            from.follow({ v: 0, w: angle }, 1, from.least + spare) === 1 &&
            from.tightest >= from.least + spare,
        )
      : from.gap >= TURNING_MARGIN + spare
        ? angles[0]
        : undefined;
  const angle = fitting(checker, 0);
  if (angle !== undefined) return turnBy(angle, situation);

  const reach = EASING_REACH * limits.radius;
  const ways = [1, -1]
    .filter(
      (v) =>
        situation.regulate({ intent: { v: v * EASING_SPEED, w: 0 }, remaining: reach }).reason !== 'sight',
    )
    .map((v) => ({ v, free: checker.follow({ v, w: 0 }, reach) }));
  for (let metres = 0.02; metres <= reach; metres += 0.02) {
    const way = ways.find(({ v, free }) => {
      const there =
        free >= metres && new CollisionChecker(advance(pose, { v, w: 0 }, metres), obstacles, limits);
      return there && fitting(there, 0.002) !== undefined;
    });
    if (way) return driveStraight(way.v * EASING_SPEED, reach, situation);
  }
  return limits.footprint ? undefined : turnBy(angles[0], situation);
}

/** Comes to a halt, then turns. */
function turnBy(angle: number, situation: Situation): Action {
  const { limits, velocity, period } = situation;
  if (Math.abs(velocity.v) > limits.acceleration * period) return act(brake(situation));
  const regulation = situation.regulate({ intent: { v: 0, w: angle }, remaining: Infinity });
  if (regulation.limit === 0) return standFor(regulation, situation);
  const size = Math.abs(angle);
  const rate = Math.min(
    regulation.turnLimit,
    (2 * limits.maxWheelSpeed) / limits.wheelSeparation,
    Math.max(MIN_TURN_RATE, Math.min(TURN_GAIN * size, Math.sqrt(1.3 * limits.turnAcceleration * size))),
  );
  return act(approach({ v: 0, w: Math.sign(angle) * rate }, situation));
}
