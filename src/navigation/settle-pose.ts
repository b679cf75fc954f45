import { advance, distance, invert, transformPoints, type Point } from '../math/pose.ts';
import { HELD } from './back-off.ts';
import type { NavigationContext, Progress, Routine } from './context.ts';
import { manoeuvre, wait } from './motions.ts';
import { chooseOpenWay } from './open-way.ts';
import type { Outcome } from './outcome.ts';
import { RECOVERIES } from './recoveries.ts';

/** In m/s. The local planner holds it to the robot's own limit. */
const CAREFUL_SPEED = 0.22;
/** Seconds allowed for each metre of `settle_distance`. */
const PATIENCE = 15;
/** A robot that has not driven a leg of so many metres for so many seconds has no way to go. */
const [SHORT_LEG, HEMMED_TIME] = [0.2, 90];

const UNSETTLED: Outcome = {
  reason: 'ambiguous',
  message:
    'The robot could not tell which of several like places it is in. Give its pose, or raise settle_distance.',
};
const HEMMED_IN: Outcome = {
  reason: 'ambiguous',
  message:
    'The robot cannot tell which of several like places it is in, and no way is clear in all of them. Give its pose.',
};
const FENCED_IN: Outcome = {
  reason: 'ambiguous',
  message: 'The robot has no idea where it is, so any way could lead into a keep-out zone. Give its pose.',
};
const NEVER_SEEN: Outcome = {
  reason: 'lidar_blind',
  message:
    'The lidar has not given a single return, and the robot does not know where it is. Uncover the lidar, or give the pose.',
};

/**
 * Drives into open space until whoever runs it stops: when the pose is no longer ambiguous. The local planner keeps each leg
 * off the walls and keep-out zones of every pose that is still possible.
 */
export function* settlePose(context: NavigationContext, progress: Progress): Routine<Outcome> {
  const { settle_distance: allowed } = context.options;
  /** In the odometry frame: where legs began, and what ended them that the lidar does not show. */
  const [visited, unseen]: Point[][] = [[], []];
  const tried = new Map<string, number>();
  const end = context.time + PATIENCE * allowed;
  const turn = (amount: number): Routine<Outcome> =>
    manoeuvre(context, { motion: 'spin', amount, seconds: 15 });
  progress.activity = 'The pose is ambiguous. Moving carefully to settle it.';
  yield* wait(context, 1);
  for (let left = allowed, movedAt = context.time; left > 0.1 && context.time < end;) {
    if (context.time - movedAt > HEMMED_TIME) return HEMMED_IN;
    progress.activity = 'The pose is ambiguous. Moving carefully to settle it.';
    const { odomFromBase: from, view, body } = context;
    if (view && !view.isProven) return NEVER_SEEN;
    if (context.surroundings.isFencedIn) {
      yield* turn(2 * Math.PI);
      yield* wait(context, 3);
      if (context.surroundings.isFencedIn) return FENCED_IN;
      continue;
    }
    const extra = transformPoints(invert(from), unseen);
    const way =
      view &&
      chooseOpenWay(
        view.sweep,
        extra,
        from,
        visited,
        body.radius,
        context.localization.disambiguationHeading,
      );
    visited.push(from);
    // With no way in sight, a turn shows what is only a part of the robot.
    let outcome = yield* turn(way?.turn ?? 1);
    if (way && outcome.reason === 'reached') {
      const amount = Math.min(left, way.length);
      outcome = yield* manoeuvre(context, { motion: 'advance', amount, speed: CAREFUL_SPEED, seconds: 30 });
      if (outcome.reason === 'collision_ahead')
        unseen.push(advance(context.odomFromBase, { v: 1, w: 0 }, body.radius + 0.1));
    } else yield* wait(context, 1);
    left -= distance(from, context.odomFromBase);
    if (distance(from, context.odomFromBase) > SHORT_LEG) movedAt = context.time;
    if (![...HELD, 'lidar_blind'].includes(outcome.reason)) continue;

    const count = tried.get(outcome.reason) ?? 0;
    tried.set(outcome.reason, count + 1);
    const avoid = (points: readonly Point[]): void =>
      void unseen.push(...transformPoints(context.odomFromBase, points));
    const recovery = RECOVERIES[outcome.reason]?.[count];
    const result = recovery
      ? yield* recovery.run({ context, failure: outcome, progress, hasRoute: false, avoid })
      : outcome;
    if (result && !('path' in result)) return result;
  }
  return UNSETTLED;
}

/** Scans that fit nowhere on the map may come from a lidar that is mounted wrongly. One turn there and back lets the guard tell. */
export function* turnForGuard(context: NavigationContext): Routine<undefined> {
  for (const amount of [1.5, -1.5]) yield* manoeuvre(context, { motion: 'spin', amount, seconds: 10 });
  return undefined;
}
