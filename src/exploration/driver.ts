import { Floor } from './floor.ts';
import type { Grid } from '../maps/grid.ts';
import { cellsAround, TraversedCells } from '../maps/traversed-cells.ts';
import type { Job } from '../math/job.ts';
import { bearing, distance, type Point, type Pose } from '../math/pose.ts';
import type { ExplorationContext, GoalEnd, Routine } from './context.ts';

/** Someone else has taken the robot, or stopped it. */
export class Interrupted extends Error {}

/** A place counts as visited from this near, in metres. */
const NEAR_ENOUGH = 0.15;
/** A goal is given up after this many recoveries, to be tried again later. */
const MAX_RECOVERIES = 3;

/** Takes the robot from place to place for an exploration. */
export class Driver {
  readonly context: ExplorationContext;
  /** What the exploration is doing, as a sentence. */
  activity = '';
  readonly #traversed = new TraversedCells();
  #trip: { result?: GoalEnd } = {};

  constructor(context: ExplorationContext) {
    this.context = context;
  }

  /** Waits until the robot can move. */
  *situation(): Routine<{ map: Grid; pose: Pose }> {
    for (;;) {
      const { map, mapFromBase: pose, isReady } = this.context;
      if (map && pose && isReady) return { map, pose };
      yield;
    }
  }

  /** The floor as the robot can use it from where it is. */
  *floor(map: Grid, pose: Point, radius: number, isGrowing: boolean): Job<Floor> {
    return yield* Floor.of(map, radius, pose, isGrowing, cellsAround(map, this.#traversed.places));
  }

  /** Drives towards a place, and leaves the robot driving if it gets near or `isObsolete`: the next goal will follow. */
  *visit(place: Point, isObsolete: () => boolean = () => false): Routine<'reached' | 'obsolete' | 'failed'> {
    const { pose } = yield* this.situation();
    const trip = this.#send({ x: place.x, y: place.y, yaw: bearing(pose, place) });
    for (const before = this.context.progress?.number; !trip.result; yield) {
      const { number, recoveries = 0 } = this.context.progress ?? {};
      const here = this.context.mapFromBase ?? pose;
      this.#traversed.add(here);
      if (distance(here, place) < NEAR_ENOUGH) return 'reached';
      if (number !== before && recoveries > MAX_RECOVERIES) return 'failed';
      if (isObsolete()) return 'obsolete';
    }
    return this.#conclude(trip.result) ? 'reached' : 'failed';
  }

  /** Drives to a pose, and stops there. */
  *park(goal: Pose): Routine<boolean> {
    yield* this.situation();
    const trip = this.#send(goal);
    while (!trip.result) yield;
    return this.#conclude(trip.result);
  }

  #send(goal: Pose): { result?: GoalEnd } {
    // The last goal may have been ended while the next was being chosen.
    if (this.#trip.result) this.#conclude(this.#trip.result);
    const trip: { result?: GoalEnd } = (this.#trip = {});
    this.context.sendGoal(goal, (result) => (trip.result = result));
    return trip;
  }

  #conclude(result: GoalEnd): boolean {
    this.#trip = {};
    if (result.wasInterrupted) throw new Interrupted(result.message);
    return result.reached;
  }
}
