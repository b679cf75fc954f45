import { distance, type Pose } from '../../math/pose.ts';
import type { Helm, Manoeuvre, Routine } from './helm.ts';
import type { Outcome } from '../shared/pose-goal.ts';

const REACHED: Outcome = { reason: 'reached', message: 'Reached the goal.' };
export const RELOCATED: Outcome = {
  reason: 'lost',
  message: 'The robot was lost on the way, so the path no longer holds. Send a new one.',
};
const STUCK: Outcome = {
  reason: 'stuck',
  message: 'The robot cannot get past something close by. Clear the space around it.',
};

const NOT_MOVING: Outcome = {
  reason: 'not_moving',
  message:
    'The base is told to move, but its wheels stand still. Check motor power and the battery, and run "trundle doctor".',
};

/** What a routine tells of itself while it runs. */
export interface Progress {
  activity: string;
  /** Metres to go; radians for a spin. */
  remaining: number;
  /** Of a spin or a back-up. */
  travelled: number;
  recoveries: number;
  /** The next place to get to, as X,Y in the map. */
  destination?: string;
}

/** The robot is stuck when it is blocked for this many seconds, or moves less than this many metres in this many. */
const BLOCKED_PATIENCE = 2;
const PROGRESS_DISTANCE = 0.1;
const PROGRESS_TIME = 20;
/** Seconds for which the base may ignore its commands. */
const STILL_PATIENCE = 8;

export function* wait(helm: Helm, seconds: number): Routine<void> {
  for (const end = helm.time + seconds; helm.time < end;) yield;
}

/** Spins by an angle or drives straight for a distance, within a time. */
export function* manoeuvre(
  helm: Helm,
  order: { motion: Manoeuvre; amount: number; speed?: number; seconds: number },
  told?: Progress,
): Routine<Outcome> {
  if (!(Math.abs(order.amount) < 1000 && (order.speed ?? 1) > 0)) {
    return {
      reason: 'bad_goal',
      message: 'Give a finite angle; or a distance along x alone, and a speed that is not zero.',
    };
  }
  if (told) told.activity = order.motion === 'spin' ? 'Spinning.' : 'Backing up.';
  helm.manoeuvre(order.motion, order.amount, order.speed);
  try {
    for (const end = helm.time + order.seconds; helm.time < end;) {
      yield;
      const { progress } = helm;
      if (progress && told)
        [told.remaining, told.travelled] = [progress.remaining, Math.abs(order.amount) - progress.remaining];
      if (progress?.state === 'done') return { reason: 'reached', message: 'Done.' };
      if (progress?.state === 'blocked')
        return { reason: 'collision_ahead', message: 'An obstacle is in the way. Move it, or ask for less.' };
    }
    return { reason: 'timeout', message: `Not done within ${order.seconds} s. Allow more time.` };
  } finally {
    helm.stop();
  }
}

/** Tells when the route being followed has been driven to its end, or cannot be. */
export class RouteWatch {
  readonly #helm: Helm;
  readonly #losses: number;
  #movedAt: number;
  #movedTo: Pose;
  #freeAt: number;
  #stirredAt: number;

  constructor(helm: Helm) {
    this.#helm = helm;
    this.#movedAt = this.#freeAt = this.#stirredAt = helm.time;
    this.#movedTo = helm.pose;
    this.#losses = helm.losses;
  }

  check(): Outcome | undefined {
    const { time, pose, progress, crew, odometer } = this.#helm;
    if (this.#helm.losses !== this.#losses) return RELOCATED;
    if (progress?.state === 'done') return REACHED;
    if (progress?.state !== 'blocked' && crew.guard.last?.state !== 'obstacle') this.#freeAt = time;
    if (distance(pose, this.#movedTo) > PROGRESS_DISTANCE) [this.#movedTo, this.#movedAt] = [pose, time];
    if (
      Math.abs(odometer.trail.velocity.v) + Math.abs(odometer.trail.velocity.w) > 0.015 ||
      this.#freeAt < time ||
      progress?.state === 'yielding'
    )
      this.#stirredAt = time;
    if (time - this.#stirredAt > STILL_PATIENCE) return NOT_MOVING;
    return time - this.#freeAt > BLOCKED_PATIENCE || time - this.#movedAt > PROGRESS_TIME ? STUCK : undefined;
  }
}
