import { Polyline } from '../math/polyline.ts';
import { distance } from '../math/pose.ts';
import type { NavigationContext, Progress, Route, Routine } from './context.ts';
import type { Itinerary } from './itinerary.ts';
import { REACHED, type Outcome } from './outcome.ts';
import { ProgressChecker } from './progress-checker.ts';

const ACTIVITIES: Partial<Record<string, string>> = {
  blocked: 'Something is in the way.',
  giving_way: 'Giving way to someone.',
  first_look: 'Waiting for two scans, to see what moves.',
};
/** A pose on the way counts as passed within this many metres. */
export const VIA_RADIUS = 0.35;
/** Seconds between plans at least; and between looks for a shorter way, while the route avoids obstacles that may have gone. */
const REPLAN_PERIOD = 0.4;
const SHORTCUT_PERIOD = 5;
/** A route still serves a goal that has moved by no more than this, in metres and radians. */
const SAME_GOAL = [0.015, 0.03] as const;
/** Detours may add up to this many times the first route, and this many metres more. */
const DETOURS = { share: 10, metres: 50 };

/** No recovery is tried after this, since each would begin a new drive with a new allowance. */
export const ENDLESS: Outcome = {
  reason: 'blocked',
  message:
    'Every way that the robot tries turns out to be blocked by something that is not on the map. Clear a way.',
};

/** Plans for the itinerary as it is when the planner answers. A path to a goal that has since moved is still a start. */
export function* planFor(context: NavigationContext, itinerary: Itinerary): Routine<Route | Outcome> {
  for (;;) {
    const goals = [...itinerary.goals];
    const route = yield* context.plan(goals);
    if ('path' in route) itinerary.noteRoute(goals, route.path);
    if ('path' in route || itinerary.endsAt(goals[goals.length - 1], 0.05, 0.1)) return route;
  }
}

/** Follows a route, and better ones as they turn up, until the end or a failure. Undefined if the goal has moved on meanwhile. */
export function* drive(
  context: NavigationContext,
  first: Route,
  itinerary: Itinerary,
  progress: Progress,
): Routine<Outcome | undefined> {
  const checker = new ProgressChecker(context, 'path');
  let replanning: Routine<Route | Outcome> | undefined;
  let [plannedAt, plannedTrip, detours, mustChange] = [context.time, itinerary.trips, false, false];
  let [allowance, allowedTrip, last] = [0, NaN, context.odomFromBase];
  const take = (route: Route): void => {
    context.follow(route);
    detours = context.surroundings.obstacles > 0;
    progress.remaining = new Polyline(route.path).length;
    if (allowedTrip !== plannedTrip)
      [allowance, allowedTrip] = [DETOURS.share * progress.remaining + DETOURS.metres, plannedTrip];
  };
  take(first);
  for (;;) {
    yield;
    const { motion, activePath, odomFromBase, tolerance } = context;
    const { goals } = itinerary;
    progress.activity =
      ACTIVITIES[motion?.state === 'yielding' ? motion.slowedBy : (motion?.state ?? '')] ??
      'Driving to the goal.';
    progress.remaining = motion?.remaining ?? progress.remaining;
    while (goals.length > 1 && distance(context.pose, itinerary.aimFor(goals[0])) < VIA_RADIUS) goals.shift();
    progress.destination = goals[0];
    const hasGoalMoved = !itinerary.aimsAt(activePath[activePath.length - 1], ...SAME_GOAL);
    const outcome = checker.check();
    if (
      outcome === REACHED &&
      hasGoalMoved &&
      !itinerary.aimsAt(context.pose, tolerance.metres, tolerance.radians)
    )
      return undefined;
    if (outcome) return outcome;
    allowance -= Math.min(1, distance(last, (last = odomFromBase)));
    if (allowance < 0) return ENDLESS;

    const sincePlan = context.time - plannedAt;
    const isOutdated = context.isPlanOutdated || hasGoalMoved;
    const isDue = (isOutdated && sincePlan > REPLAN_PERIOD) || (detours && sincePlan > SHORTCUT_PERIOD);
    if (!replanning && (isDue || plannedTrip !== itinerary.trips))
      [mustChange, plannedTrip, replanning] = [isOutdated, itinerary.trips, planFor(context, itinerary)];
    const step = replanning?.next();
    if (!step?.done) continue;
    [replanning, plannedAt] = [undefined, context.time];
    if ('path' in step.value) {
      // Only a clear gain is worth a change, or the robot would dither between two equal ways.
      if (mustChange || new Polyline(step.value.path).length < 0.9 * progress.remaining - 0.3)
        take(step.value);
    } else if (mustChange) return step.value;
  }
}
