import { distance, type Pose } from '../../math/pose.ts';
import type { Helm, Outcome, Routine } from './helm.ts';

export const REACHED: Outcome = { reason: 'reached', message: 'Reached the goal.' };
const STUCK: Outcome = {
  reason: 'stuck',
  message: 'The robot cannot get past something close by. Clear the space around it.',
};

/** What a routine tells of itself while it runs. */
export interface Progress {
  activity: string;
  /** Metres to go; radians for a spin. */
  remaining: number;
  recoveries: number;
}

/** The robot is stuck when it is blocked for this many seconds, or moves less than this many metres in this many. */
const BLOCKED_PATIENCE = 2;
const PROGRESS_DISTANCE = 0.1;
const PROGRESS_TIME = 20;

export function* wait(helm: Helm, seconds: number): Routine<void> {
  for (const end = helm.time + seconds; helm.time < end;) yield;
}

/** Spins by an angle or backs up by a distance, within a time. */
export function* manoeuvre(
  helm: Helm,
  order: { motion: 'spin' | 'back_up'; amount: number; speed?: number; seconds: number },
  onProgress: (remaining: number) => void = () => undefined,
): Routine<Outcome> {
  helm.manoeuvre(order.motion, order.amount, order.speed);
  try {
    for (const end = helm.time + order.seconds; helm.time < end;) {
      yield;
      const { progress } = helm;
      if (progress) onProgress(progress.remaining);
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
export class Supervisor {
  readonly #helm: Helm;
  #movedAt: number;
  #movedTo: Pose;
  #freeAt: number;

  constructor(helm: Helm) {
    this.#helm = helm;
    this.#movedAt = this.#freeAt = helm.time;
    this.#movedTo = helm.pose;
  }

  check(): Outcome | undefined {
    const { time, pose, progress, crew } = this.#helm;
    if (progress?.state === 'done') return REACHED;
    if (progress?.state !== 'blocked' && crew.guard.last?.state !== 'obstacle') this.#freeAt = time;
    if (distance(pose, this.#movedTo) > PROGRESS_DISTANCE) [this.#movedTo, this.#movedAt] = [pose, time];
    return time - this.#freeAt > BLOCKED_PATIENCE || time - this.#movedAt > PROGRESS_TIME ? STUCK : undefined;
  }
}
