import { Polyline } from '../math/polyline.ts';
import type { Pose } from '../math/pose.ts';
import type { Manoeuvre, NavigationContext, Progress, Routine } from './context.ts';
import { REACHED, STUCK, type Outcome } from './outcome.ts';
import { ProgressChecker } from './progress-checker.ts';

export function* wait(context: NavigationContext, seconds: number): Routine<void> {
  for (const end = context.time + seconds; context.time < end;) yield;
}

/** Runs a routine to its end, or until something else matters more. */
export function* unless<T>(isMoot: () => boolean, routine: Routine<T>): Routine<T | undefined> {
  try {
    for (; !isMoot(); yield) {
      const step = routine.next();
      if (step.done) return step.value;
    }
    return undefined;
  } finally {
    routine.return(undefined as T);
  }
}

/** Spins by an angle or drives straight for a distance, within a time. */
export function* manoeuvre(
  context: NavigationContext,
  order: { motion: Manoeuvre; amount: number; speed?: number; seconds: number },
  told?: Progress,
): Routine<Outcome> {
  const { motion, amount, speed, seconds } = order;
  if (!(Math.abs(amount) < 1000 && (speed ?? 1) > 0)) {
    return {
      reason: 'bad_goal',
      message: 'Give a finite angle; or a distance along x alone, and a speed that is not zero.',
    };
  }
  if (told)
    told.activity =
      motion === 'spin' ? 'Spinning.' : motion === 'back_up' ? 'Backing up.' : 'Driving straight.';
  const checker = new ProgressChecker(
    context,
    motion === 'spin' ? 'spin' : motion === 'back_up' ? 'backwards' : 'forwards',
  );
  context.manoeuvre(motion, amount, speed);
  try {
    for (const end = context.time + seconds; context.time < end;) {
      yield;
      const remaining = context.motion?.remaining;
      if (told && remaining !== undefined)
        [told.remaining, told.travelled] = [remaining, Math.abs(amount) - remaining];
      const outcome = checker.check();
      if (outcome === REACHED) return { ...REACHED, message: 'Done.' };
      if (outcome === STUCK)
        return { reason: 'collision_ahead', message: 'An obstacle is in the way. Move it, or ask for less.' };
      if (outcome) return outcome;
    }
    return { reason: 'timeout', message: `Not done within ${seconds} s. Allow more time.` };
  } finally {
    context.stop();
  }
}

/** Follows a path as it is: with no replanning and no recoveries. */
export function* followPath(
  context: NavigationContext,
  path: readonly Pose[],
  controller = '',
  told?: Progress,
): Routine<Outcome> {
  const checker = new ProgressChecker(context, 'path');
  context.follow(path, controller);
  if (told) [told.activity, told.remaining] = ['Following the given path.', new Polyline(path).length];
  try {
    for (;;) {
      yield;
      if (told) told.remaining = context.motion?.remaining ?? told.remaining;
      const outcome = checker.check();
      if (outcome) return outcome === REACHED ? confirmArrival(context) : outcome;
    }
  } finally {
    context.stop();
  }
}

/** An arrival counts only if the pose's standard deviation is within the tolerance. */
export function confirmArrival({ localization: { sigma }, tolerance }: NavigationContext): Outcome {
  if (!(sigma > tolerance.metres)) return REACHED;
  return {
    reason: 'unconfirmed',
    message: `The robot should be at the goal, but sees too little of the map to be sure: it may be about ${sigma.toFixed(2)} m off. Choose a goal nearer to walls, or raise xy_goal_tolerance.`,
  };
}
