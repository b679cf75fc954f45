import { bearing, distance, transformPoints, type Point, type Pose } from '../math/pose.ts';
import { HELD } from './back-off.ts';
import type { NavigationContext, Progress, Route, Routine } from './context.ts';
import { drive, ENDLESS, planFor, VIA_RADIUS } from './drive.ts';
import { Itinerary } from './itinerary.ts';
import { confirmArrival, unless, wait } from './motions.ts';
import { LOW_OBSTACLE, REACHED, reachedNear, RELOCATED, type Outcome } from './outcome.ts';
import type { Reason } from './reasons.ts';
import { MAX_BUMPS, RECOVERIES, WAIT } from './recoveries.ts';
import type { Recovery, RecoveryTable } from './recovery.ts';

/** The failures that people cause, and that pass when they do. While some are about, the robot waits up to so many times. */
const OBSTRUCTIONS: readonly Reason[] = ['blocked', 'goal_blocked', 'stuck'];
const MAX_WAITS = 40;
/** Seconds for which it waits in a refuge for another robot to pass. */
const MAX_REFUGE = 320;
/** A failure this many metres from all earlier ones is a new trouble, with all recoveries left to try. */
const NEW_PLACE = 2;
/** The latest so many points that the robot has run into are remembered. */
const MAX_FELT = 500;

/** Drives through the itinerary's goals to the last one. */
export function* navigate(
  context: NavigationContext,
  itinerary: Itinerary,
  progress: Progress,
  recoveries = RECOVERIES,
): Routine<Outcome> {
  const trip = new Trip(context, itinerary, progress, recoveries).run();
  try {
    for (;;) {
      const refusal = itinerary.refresh();
      const step = refusal ? { done: true, value: refusal } : trip.next();
      if (step.done && step.value) return step.value;
      yield;
    }
  } finally {
    trip.return(REACHED);
  }
}

/** Plans, drives, and recovers by the cause of each failure. */
class Trip {
  readonly #context: NavigationContext;
  readonly #itinerary: Itinerary;
  readonly #progress: Progress;
  readonly #recoveries: RecoveryTable;
  #number = NaN;
  #failurePlaces: Point[] = [];
  /** How many recoveries have been tried for each cause. */
  readonly #tried = new Map<Reason, number>();
  #waits = 0;
  #earlierPath: readonly Pose[] = [];
  /** Map-frame points that the robot ran into before this trip and on it, and narrows where it got stuck. */
  #remembered: readonly Point[];
  #felt: Point[] = [];
  #narrows: Point[] = [];

  constructor(
    context: NavigationContext,
    itinerary: Itinerary,
    progress: Progress,
    recoveries: RecoveryTable,
  ) {
    this.#recoveries = recoveries;
    this.#context = context;
    this.#itinerary = itinerary;
    this.#progress = progress;
    this.#remembered = context.avoided;
  }

  *run(): Routine<Outcome> {
    const context = this.#context;
    try {
      for (let route: Route | Outcome | undefined; ;) {
        this.#beginIfNew();
        const { losses } = context;
        this.#progress.activity = 'Planning.';
        this.#progress.destination = this.#itinerary.goals[0];
        route ??= yield* planFor(context, this.#itinerary);
        const outcome: Outcome | undefined =
          context.losses !== losses
            ? RELOCATED
            : 'path' in route
              ? yield* drive(context, route, this.#itinerary, this.#progress)
              : route;
        context.stop();
        this.#beginIfNew();
        if (outcome === REACHED) return this.#arrive();
        if (outcome === ENDLESS) return outcome;
        if (outcome === RELOCATED) this.#narrows = [];
        const next: Route | Outcome | undefined =
          outcome && outcome !== RELOCATED ? yield* this.#recover(outcome) : undefined;
        if (next && !('path' in next)) return next;
        route = next;
        this.#publish();
      }
    } finally {
      this.#narrows = [];
      this.#publish();
    }
  }

  #arrive(): Outcome {
    const outcome = confirmArrival(this.#context);
    const goal = this.#itinerary.goals[this.#itinerary.goals.length - 1];
    return outcome === REACHED && this.#itinerary.aimFor(goal) !== goal
      ? reachedNear(distance(this.#context.pose, goal))
      : outcome;
  }

  #beginIfNew(): void {
    if (this.#number === this.#itinerary.trips) return;
    this.#number = this.#itinerary.trips;
    this.#remembered = [...this.#remembered, ...this.#felt].slice(-MAX_FELT);
    [this.#failurePlaces, this.#felt, this.#narrows, this.#waits] = [[], [], [], 0];
    this.#earlierPath = this.#progress.remaining > 0 ? [] : this.#context.activePath;
    this.#tried.clear();
    this.#publish();
  }

  #publish(): void {
    this.#context.avoided = [...this.#remembered, ...this.#felt, ...this.#narrows];
  }

  *#recover(failure: Outcome): Routine<Route | Outcome | undefined> {
    const context = this.#context;
    const isObstructed = OBSTRUCTIONS.includes(failure.reason);
    if (isObstructed && context.traffic.refuge && this.#waits++ < MAX_WAITS)
      return yield* this.#makeWay(context.traffic.refuge);
    if (isObstructed && failure.reason !== 'stuck' && context.avoided.length > 0) {
      const verdict = yield* this.#doubtAvoided();
      if (verdict) return verdict;
    }
    const recovery = this.#choose(failure, isObstructed);
    if (!recovery) return this.#explain(failure);
    this.#progress.recoveries++;
    this.#progress.activity = `${failure.message.split('. ')[0].replace(/\.$/, '')}. ${recovery.doing}.`;
    const recovering = recovery.run({
      context,
      failure,
      progress: this.#progress,
      itinerary: this.#itinerary,
      hasRoute: context.activePath !== this.#earlierPath,
      avoid: (points, isFelt) => {
        (isFelt ? this.#felt : this.#narrows).push(...transformPoints(context.pose, points));
        this.#publish();
      },
    });
    const result = yield* unless(
      () => !recovery.isUrgent && this.#number !== this.#itinerary.trips,
      recovering,
    );
    return result === failure ? this.#explain(failure) : result;
  }

  #choose({ reason }: Outcome, isObstructed: boolean): Recovery | undefined {
    const { pose, surroundings, traffic } = this.#context;
    // Bumps are counted for the whole trip, or the robot would feel its way along a whole wall.
    if (this.#failurePlaces.every((place) => distance(place, pose) > NEW_PLACE))
      for (const cause of this.#tried.keys()) if (!HELD.includes(cause)) this.#tried.delete(cause);
    this.#failurePlaces.push(pose);
    const tried = this.#tried.get(reason) ?? 0;
    const isBusy = surroundings.people > 0 || traffic.isWorthWaiting;
    if (isObstructed && isBusy && tried > 0 && this.#waits++ < MAX_WAITS) return WAIT;
    this.#tried.set(reason, tried + 1);
    return this.#recoveries[reason]?.[tried];
  }

  /** Where only the avoided places close the way, the older ones may have gone. Those of this trip have not. */
  *#doubtAvoided(): Routine<Route | Outcome | undefined> {
    const context = this.#context;
    context.avoided = [];
    const freely = yield* planFor(context, this.#itinerary);
    context.avoided = this.#felt;
    const route =
      'path' in freely && this.#felt.length > 0 ? yield* planFor(context, this.#itinerary) : freely;
    if ('path' in route) [this.#remembered, this.#narrows] = [[], []];
    this.#publish();
    if ('path' in route) return route;
    return 'path' in freely ? LOW_OBSTACLE : undefined;
  }

  /** Adds what else is known to a failure that ends the goal. */
  #explain(failure: Outcome): Outcome {
    const { guard, localization, pose } = this.#context;
    const isBesideFelt = this.#felt.some((point) => distance(point, pose) < 3 * this.#context.body.radius);
    const hasBumpedEnough =
      HELD.includes(failure.reason) && (this.#tried.get(failure.reason) ?? 0) > MAX_BUMPS;
    if ((failure.reason === 'stuck' && isBesideFelt) || hasBumpedEnough) return LOW_OBSTACLE;
    if (!OBSTRUCTIONS.includes(failure.reason)) return failure;
    // On open floor, a robot that was carried off takes the walls that it then sees for obstacles.
    const doubt =
      localization.fit === 0 &&
      'Nothing in sight is on the map, so the pose may be wrong: if the robot was moved, give it again.';
    return {
      ...failure,
      message: [failure.message, doubt, guard.warning?.message].filter(Boolean).join(' '),
    };
  }

  /** Retreats to where the fleet advises, and waits there until the teammate has passed. */
  *#makeWay(place: Point): Routine<undefined> {
    const context = this.#context;
    const isOver = (): boolean => !context.traffic.refuge || this.#number !== this.#itinerary.trips;
    const refuge = new Itinerary(() => [{ ...place, yaw: bearing(context.pose, place) }]);
    refuge.refresh();
    const route = yield* planFor(context, refuge);
    this.#progress.activity = 'Making way for another robot.';
    if ('path' in route) yield* unless(isOver, drive(context, route, refuge, { ...this.#progress }));
    context.stop();
    yield* unless(isOver, wait(context, distance(context.pose, place) < VIA_RADIUS ? MAX_REFUGE : 1));
    this.#progress.recoveries++;
    context.forgetObstacles();
    return undefined;
  }
}
