import { distance, wrapAngle, type Pose } from '../math/pose.ts';
import { NOT_MOVING } from '../perception/motion-faults.ts';
import type { NavigationContext } from './context.ts';
import { userHold } from './holds.ts';
import { blindSide, outcomeOf, REACHED, RELOCATED, STUCK, type Outcome } from './outcome.ts';

/** Seconds for which each of these must last to end a motion. */
const PATIENCE = { blocked: 2, blind: 0.5, held: 3, still: 8 };
/** The robot is stuck when it gains less than this many metres, or in a spin radians, in this many seconds. */
const PROGRESS = 0.1;
const PROGRESS_TIME = 20;

const CROWDED: Outcome = {
  reason: 'stuck',
  message: 'People keep moving in the way, so the robot gets no further. Let it through.',
};

/** Tells when the present motion has come to its end, or why it cannot. Every motion in every mode has one. */
export class ProgressChecker {
  readonly #context: NavigationContext;
  readonly #kind: 'path' | 'spin' | 'forwards' | 'backwards';
  readonly #losses: number;
  readonly #faults: number;
  readonly #lasted = new Map<keyof typeof PATIENCE, number>();
  #checkedAt: number;
  #heldFor = 0;
  #movedAt: number;
  #movedTo: Pose;

  constructor(context: NavigationContext, kind: 'path' | 'spin' | 'forwards' | 'backwards') {
    this.#context = context;
    this.#kind = kind;
    this.#losses = context.losses;
    this.#faults = context.guard.faults;
    this.#checkedAt = this.#movedAt = context.time;
    this.#movedTo = context.odomFromBase;
  }

  check(): Outcome | undefined {
    const { time, odomFromBase, velocity, motion, guard, losses } = this.#context;
    if (guard.fault && guard.faults !== this.#faults) return outcomeOf(guard.fault);
    if (this.#kind === 'path' && losses !== this.#losses) return RELOCATED;
    if (motion?.state === 'done' && guard.state !== 'held') return REACHED;
    // A manoeuvre has no other way to try.
    if (motion?.state === 'blocked' && this.#kind !== 'path') return STUCK;

    const seconds = time - this.#checkedAt;
    this.#checkedAt = time;
    const isBlocked = motion?.state === 'blocked' || guard.state === 'obstacle';
    const isBlind = motion?.state === 'blind' || guard.state === 'blind';
    const isRolling = Math.abs(velocity.v) > 0.005 || Math.abs(velocity.w) > 0.015;
    const isStill = motion?.state === 'moving' && guard.state === 'driving' && !isRolling;
    if (this.#lasts('blind', isBlind, seconds))
      return outcomeOf(blindSide(this.#kind === 'backwards' ? 'behind' : 'ahead'));
    if (this.#lasts('held', guard.state === 'held', seconds) && guard.fault) return outcomeOf(guard.fault);
    if (this.#lasts('blocked', isBlocked, seconds)) return STUCK;
    if (this.#lasts('still', isStill, seconds)) return outcomeOf(NOT_MOVING);

    const gained =
      this.#kind === 'spin'
        ? Math.abs(wrapAngle(odomFromBase.yaw - this.#movedTo.yaw))
        : distance(odomFromBase, this.#movedTo);
    if (gained > PROGRESS) [this.#movedTo, this.#movedAt] = [odomFromBase, time];
    // A user's own rule is waited out, and does not count as being stuck.
    const hold = userHold(this.#context);
    this.#heldFor = gained > PROGRESS ? 0 : this.#heldFor + (hold ? seconds : 0);
    if (hold) this.#movedAt = Math.min(time, this.#movedAt + seconds);
    if (hold && this.#heldFor > this.#context.options.wait_timeout) return outcomeOf(hold);
    if (time - this.#movedAt <= PROGRESS_TIME) return undefined;
    return motion?.state === 'yielding' ? CROWDED : STUCK;
  }

  /** A condition that comes and goes counts too, if it holds for more than a third of the time. */
  #lasts(condition: keyof typeof PATIENCE, holds: boolean, seconds: number): boolean {
    const lasted = Math.max(0, (this.#lasted.get(condition) ?? 0) + (holds ? seconds : -seconds / 2));
    this.#lasted.set(condition, lasted);
    return lasted > PATIENCE[condition];
  }
}
