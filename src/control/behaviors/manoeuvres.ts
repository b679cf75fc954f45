import { between, clamp, wrapAngle, type Pose } from '../../math/pose.ts';
import { CollisionChecker, DRIVING_MARGIN } from '../safety/collision-checker.ts';
import {
  act,
  brake,
  driveStraight,
  isAtRest,
  turnInPlace,
  TURN_PRECISION,
  TURNING_MARGIN,
  type Motion,
  type MotionStep,
  type Situation,
} from './motion.ts';

/** A spin checks this many radians ahead, and a straight move this many metres. */
const TURN_AHEAD = 1.2;
const LOOK_AHEAD = 0.5;

/** Turns in place by an angle, which may be more than a full turn. */
export class Spin implements Motion {
  #remaining: number;
  #lastYaw: number | undefined;
  #stopping = false;

  constructor(angle: number) {
    this.#remaining = angle;
  }

  step(situation: Situation): MotionStep {
    const { yaw } = situation.pose;
    this.#remaining -= wrapAngle(yaw - (this.#lastYaw ?? yaw));
    this.#lastYaw = yaw;
    const remaining = Math.abs(this.#remaining);
    this.#stopping ||= remaining < TURN_PRECISION;
    if (this.#stopping)
      return { ...act(brake(situation), isAtRest(situation) ? 'done' : 'moving'), remaining };
    const turning = turnInPlace([clamp(this.#remaining, -TURN_AHEAD, TURN_AHEAD)], situation);
    return { ...(turning ?? act(brake(situation), 'blocked')), remaining };
  }
}

/** Drives in a straight line, as far as is asked or is free. A negative speed reverses. */
export class Straight implements Motion {
  readonly #distance: number;
  readonly #speed: number;
  #start: Pose | undefined;
  #leastGap: number | undefined;

  constructor(distance: number, speed: number) {
    this.#distance = distance;
    this.#speed = speed;
  }

  step(situation: Situation): MotionStep {
    const { pose, limits, obstacles } = situation;
    const way = Math.sign(this.#speed);
    this.#start ??= pose;
    const remaining = Math.max(0, this.#distance - way * between(this.#start, pose).x);
    // A turn in place usually comes next, which nothing checks for a body that is given as round.
    const margin = limits.footprint ? DRIVING_MARGIN : TURNING_MARGIN;
    // Fixed at the start, or the robot could sidle up to a wall a little in every period.
    this.#leastGap ??= Math.min(margin, situation.checker.gap - 0.002);
    const checker = new CollisionChecker(pose, obstacles, limits, this.#leastGap, 0.01);
    const room = checker.follow({ v: way, w: 0 }, LOOK_AHEAD);
    if (remaining >= 0.005 && room >= 0.03)
      return { ...driveStraight(this.#speed, Math.min(room, remaining + 0.005), situation), remaining };
    const state = !isAtRest(situation) ? 'moving' : remaining < 0.015 ? 'done' : 'blocked';
    return { ...act(brake(situation), state), remaining };
  }
}
