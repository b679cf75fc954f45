import { Polyline } from '../../math/polyline.ts';
import { bearing, distance, type Point, type Pose } from '../../math/pose.ts';
import { BLIND_RANGE } from '../../perception/sweep.ts';
import type { Helm, Route, Routine } from './helm.ts';
import { manoeuvre, RELOCATED, RouteWatch, wait, type Progress } from './routines.ts';
import { toMapPoses, type Outcome } from '../shared/pose-goal.ts';
import type { PoseStamped } from '../../messages/standard.ts';

/** Failures that may pass. Any other means that the map itself rules the goal out. */
const PASSING = new Set(['blocked', 'goal_blocked', 'stuck']);
/** Tried in turn, one for each failure. Most obstacles are people, so waiting comes first. */
const RECOVERIES = [
  'wait',
  'back_up',
  'turn',
  'wait',
  'clear',
  'back_up',
  'wait',
  'clear',
  'wait',
  'approach',
  'approach',
] as const;
const ACTIVITIES: Partial<Record<string, string>> = {
  blocked: 'Something is in the way.',
  yielding: 'Giving way to someone.',
};
/** Seconds of one wait. */
const WAIT = 8;
const MAX_WAITS = 40;
/** A failure this many metres from all earlier ones is a new trouble, with all recoveries left to try. */
const NEW_PLACE = 2;
/** Metres of one approach: too few to come to a new place. */
const APPROACH = 1.5;
/** A pose on the way counts as passed within this many metres. */
const VIA_RADIUS = 0.35;
/** Seconds between looks for a shorter way, while the route avoids obstacles that may have gone. */
const SHORTCUT_PERIOD = 5;

export function* navigateTo(helm: Helm, goal: PoseStamped, progress: Progress): Routine<Outcome> {
  const goals = toMapPoses(helm.frames, [goal]);
  return Array.isArray(goals) ? yield* navigate(helm, goals, progress) : goals;
}

/** Drives through the goals to the last one, taking each off the list as it is passed. */
export function* navigate(helm: Helm, goals: Pose[], progress: Progress): Routine<Outcome> {
  const troubles: Point[] = [];
  const avoided: Point[] = [];
  let tried = 0;
  let route: Route | Outcome | undefined;
  const earlierPath = helm.activePath;
  helm.avoid(avoided);
  for (;;) {
    progress.activity = 'Planning.';
    progress.destination = `${goals[0].x},${goals[0].y}`;
    const { losses } = helm;
    route ??= yield* helm.plan(goals);
    const outcome: Outcome =
      helm.losses !== losses
        ? RELOCATED
        : 'path' in route
          ? yield* drive(helm, route, goals, progress)
          : route;
    helm.stop();
    if (outcome === RELOCATED) {
      [route, avoided.length] = [undefined, 0];
      helm.avoid(avoided);
      continue;
    }
    if (!PASSING.has(outcome.reason)) return outcome;

    if (helm.crew.fleet.current?.refuge && progress.recoveries < MAX_WAITS) {
      route = yield* makeWay(helm, progress);
      continue;
    }
    const { pose } = helm;
    if (troubles.every((place) => distance(place, pose) > NEW_PLACE)) tried = 0;
    troubles.push(pose);
    // Among people who are still moving, the way is likely to open.
    const isBusy =
      (helm.crew.localPlanner.last?.people ?? 0) > 0 || helm.crew.fleet.current?.worth_waiting === true;
    const mayPass = isBusy && progress.recoveries < MAX_WAITS;
    const next = mayPass && tried > 0 ? 'wait' : RECOVERIES.at(tried++);
    const recovery = next === 'approach' && outcome.reason === 'stuck' ? 'escape' : next;
    const mayApproach = outcome.reason === 'blocked' && helm.activePath !== earlierPath;
    if (!recovery || (recovery === 'approach' && !mayApproach)) return withDoubt(helm, outcome);
    // Stuck again and again where the planner sees a way: it is narrower than it looks.
    if (outcome.reason === 'stuck' && tried > 3) avoided.push(justAhead(helm.activePath, pose));
    if (recovery === 'clear' && outcome.reason !== 'stuck') avoided.length = 0;
    helm.avoid(avoided);
    progress.recoveries++;
    route = yield* recover(helm, recovery, outcome, goals, progress);
  }
}

/** On open floor, a robot that was carried off takes the walls that it then sees for obstacles. */
function withDoubt(helm: Helm, failure: Outcome): Outcome {
  if (helm.crew.amcl.current?.fit !== 0) return failure;
  const doubt =
    'Nothing in sight is on the map, so the pose may be wrong: if the robot was moved, give it again.';
  return { ...failure, message: `${failure.message} ${doubt}` };
}

/** Retreats to where the fleet advises, and waits there until the teammate has passed. */
function* makeWay(helm: Helm, progress: Progress): Routine<undefined> {
  const isAdvised = (): boolean => Boolean(helm.crew.fleet.current?.refuge);
  const [x, y] = (helm.crew.fleet.current?.refuge ?? '').split(',').map(Number);
  const refuge = { x, y, yaw: bearing(helm.pose, { x, y }) };
  const route = yield* helm.plan([refuge]);
  const retreat = 'path' in route ? drive(helm, route, [refuge], { ...progress }) : undefined;
  progress.activity = 'Making way for another robot.';
  while (isAdvised() && retreat?.next().done === false) yield;
  helm.stop();
  const hasArrived = distance(helm.pose, refuge) < VIA_RADIUS;
  for (const end = helm.time + (hasArrived ? MAX_WAITS * WAIT : 1); isAdvised() && helm.time < end;) yield;
  progress.recoveries++;
  helm.forgetObstacles();
  return undefined;
}

function justAhead(path: readonly Pose[], pose: Pose): Point {
  const line = new Polyline(path);
  return line.at(line.project(pose) + 0.3);
}

/** Goes a little further along the last route. From afar, a pose that is slightly off can make an open door look shut. */
function* approach(helm: Helm): Routine<void> {
  const line = new Polyline(helm.activePath);
  const here = line.project(helm.pose);
  const path = helm.activePath.filter(
    (_, i) => line.stations[i] >= here && line.stations[i] <= here + APPROACH,
  );
  if (path.length < 2 || distance(helm.pose, path[0]) > VIA_RADIUS) return;
  helm.follow({ header: helm.newHeader(), path });
  for (const watch = new RouteWatch(helm); !watch.check();) yield;
  helm.stop();
}

/**
 * Creeps off in the first direction that has room. Someone who brushed past leaves marks too near for the lidar to
 * refute, and the guard honours them until the robot has moved away.
 */
function* escape(helm: Helm): Routine<void> {
  const from = helm.odometer.trail.latest;
  for (let turns = 0; turns < 8; turns++) {
    yield* manoeuvre(helm, { motion: 'advance', amount: 2 * BLIND_RANGE, speed: 0.08, seconds: 5 });
    if (distance(from, helm.odometer.trail.latest) > BLIND_RANGE) return;
    yield* manoeuvre(helm, { motion: 'spin', amount: Math.PI / 4, seconds: 5 });
  }
}

/** Gives a route, if it came by one. */
function* recover(
  helm: Helm,
  recovery: (typeof RECOVERIES)[number] | 'escape',
  failure: Outcome,
  goals: readonly Pose[],
  progress: Progress,
): Routine<Route | undefined> {
  const doing = {
    wait: 'Waiting',
    back_up: 'Backing up',
    turn: 'Turning to look round',
    clear: 'Forgetting old obstacles',
    approach: 'Going nearer to look',
    escape: 'Trying every way out',
  };
  progress.activity = `${failure.message} ${doing[recovery]}.`;
  if (recovery === 'back_up')
    yield* manoeuvre(helm, { motion: 'back_up', amount: 0.15, speed: 0.08, seconds: 6 });
  if (recovery === 'turn') yield* manoeuvre(helm, { motion: 'spin', amount: Math.PI / 2, seconds: 10 });
  if (recovery === 'approach') yield* approach(helm);
  if (recovery === 'escape') yield* escape(helm);
  if (recovery === 'clear' || recovery === 'approach') {
    helm.forgetObstacles();
    yield* wait(helm, 1);
  }
  for (
    const end = helm.time + WAIT;
    recovery === 'wait' && helm.time < end && !helm.crew.fleet.current?.refuge;
  ) {
    yield* wait(helm, 1);
    const route = yield* helm.plan(goals);
    if ('path' in route) return route;
  }
  return undefined;
}

/** Follows a route, and better ones as they turn up, until the end or a failure. */
function* drive(helm: Helm, first: Route, goals: Pose[], progress: Progress): Routine<Outcome> {
  const watch = new RouteWatch(helm);
  let replanning: Routine<Route | Outcome> | undefined;
  let plannedAt = helm.time;
  let detours = false;
  let mustChange = false;
  const take = (route: Route): void => {
    helm.follow(route);
    detours = (helm.crew.planner.last?.obstacles ?? 0) > 0;
    progress.remaining = new Polyline(route.path).length;
  };
  take(first);
  for (;;) {
    yield;
    progress.activity = ACTIVITIES[helm.progress?.state ?? ''] ?? 'Driving to the goal.';
    progress.remaining = helm.progress?.remaining ?? progress.remaining;
    while (goals.length > 1 && distance(helm.pose, goals[0]) < VIA_RADIUS) goals.shift();
    const outcome = watch.check();
    if (outcome) return outcome;

    const sincePlan = helm.time - plannedAt;
    if (
      !replanning &&
      ((helm.isPlanOutdated && sincePlan > 0.4) || (detours && sincePlan > SHORTCUT_PERIOD))
    ) {
      mustChange = helm.isPlanOutdated;
      replanning = helm.plan(goals);
    }
    const step = replanning?.next();
    if (!step?.done) continue;
    [replanning, plannedAt] = [undefined, helm.time];
    if ('path' in step.value) {
      // Only a clear gain is worth a change, or the robot would dither between two equal ways.
      if (mustChange || new Polyline(step.value.path).length < 0.9 * progress.remaining - 0.3)
        take(step.value);
    } else if (mustChange) return step.value;
  }
}
