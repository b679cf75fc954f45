import { advance, between, clamp, wrapAngle, type Pose } from '../math/pose.ts';
import { DRIVING_MARGIN, gapAt } from './arcs.ts';
import {
  approach,
  brake,
  canTurn,
  easeAway,
  isAtRest,
  turnBy,
  TURN_PRECISION,
  TURNING_MARGIN,
  type Motion,
  type MotionStep,
  type Situation,
} from './motion.ts';
import { REACTION } from './safe-velocity.ts';
import { stoppableSpeed } from './stopping.ts';

/** Seconds of trajectory for a manoeuvre: a few control periods. */
export const MANOEUVRE_SECONDS = 0.4;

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
    if (!this.#stopping && !canTurn(clamp(this.#remaining, -0.8, 0.8), situation))
      return { state: 'blocked', velocity: brake(situation), seconds: MANOEUVRE_SECONDS, remaining };
    const velocity = this.#stopping
      ? brake(situation)
      : (easeAway(situation) ?? turnBy(this.#remaining, situation));
    const state = this.#stopping && isAtRest(situation) ? 'done' : 'moving';
    return { state, velocity, seconds: MANOEUVRE_SECONDS, remaining };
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
    this.#leastGap ??= Math.min(margin, gapAt(obstacles, limits, pose.x, pose.y, pose.yaw) - 0.002);
    const room = roomTowards(way, this.#leastGap, situation);
    if (remaining < 0.005 || room < 0.03) {
      const state = !isAtRest(situation) ? 'moving' : remaining < 0.015 ? 'done' : 'blocked';
      return { state, velocity: brake(situation), seconds: MANOEUVRE_SECONDS, remaining };
    }
    const safe = stoppableSpeed(
      Math.min(room, remaining + 0.005),
      limits.acceleration,
      limits.lag + REACTION,
    );
    const velocity = approach(
      { v: way * Math.min(way * this.#speed, limits.maxSpeed, safe), w: 0 },
      situation,
    );
    return { state: 'moving', velocity, seconds: MANOEUVRE_SECONDS, remaining };
  }
}

function roomTowards(way: number, least: number, { pose, obstacles, limits }: Situation): number {
  let room = 0;
  for (; room < 0.5; room += 0.01) {
    const { x, y } = advance(pose, { v: way, w: 0 }, room + 0.01);
    if (gapAt(obstacles, limits, x, y, pose.yaw) < least) break;
  }
  return room;
}
