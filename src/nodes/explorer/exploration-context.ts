import { Floor } from '../../exploration/floor.ts';
import type { Grid } from '../../maps/grid.ts';
import { cellsAround, TraversedCells } from '../../maps/traversed-cells.ts';
import type { Job } from '../../math/job.ts';
import { bearing, distance, type Point, type Pose } from '../../math/pose.ts';
import type { RosNode } from '../../ros/node.ts';
import type { Frames } from '../inputs/frames.ts';
import { GoalClient, wasInterrupted, type GoalResult } from '../../robot/goal-client.ts';
import { subscribeToMap } from '../inputs/map-topic.ts';

/** Part of an exploration. Each `yield` waits for the next tick. */
export type Errand<T> = Generator<void, T, void>;

/** Someone else has taken the robot, or stopped it. */
export class Interrupted extends Error {}

/** A place counts as visited from this near, in metres. */
const NEAR_ENOUGH = 0.15;
/** A goal is given up after this many recoveries, to be tried again later. */
const MAX_RECOVERIES = 3;

/** The explorer's hands: the latest map, long work, and goals for the navigator. */
export class ExplorationContext {
  readonly node: RosNode;
  readonly goals: GoalClient;
  map: Grid | undefined;
  /** For the status. */
  activity = '';
  readonly #frames: Frames;
  readonly #traversed = new TraversedCells();
  #trip: { result?: GoalResult } = {};

  constructor(node: RosNode, frames: Frames) {
    this.node = node;
    this.#frames = frames;
    this.goals = new GoalClient(node);
    subscribeToMap(node, (map) => (this.map = map));
  }

  /** Waits until the robot can move. */
  *situation(): Errand<{ map: Grid; pose: Pose }> {
    for (;;) {
      const [map, pose] = [this.map, this.#frames.mapFromBase];
      if (map && pose && this.goals.isConnected && this.goals.status?.ready) return { map, pose };
      yield;
    }
  }

  /** The floor as the robot can use it from where it is. */
  *floor(map: Grid, pose: Point, radius: number, isGrowing: boolean): Job<Floor> {
    return yield* Floor.of(map, radius, pose, isGrowing, cellsAround(map, this.#traversed.places));
  }

  *wait(seconds: number): Errand<void> {
    for (const end = this.node.uptime() + seconds; this.node.uptime() < end;) yield;
  }

  *think<T>(job: Job<T>): Errand<T> {
    const results: T[] = [];
    const cancel = this.node.work(job, (result) => results.push(result));
    try {
      while (results.length === 0) yield;
      return results[0];
    } finally {
      cancel();
    }
  }

  /** Drives towards a place, and leaves the robot driving if it gets near or `isMoot`: the next goal will follow. */
  *visit(place: Point, isMoot: () => boolean = () => false): Errand<'reached' | 'moot' | 'failed'> {
    const { pose } = yield* this.situation();
    const trip = this.#send({ x: place.x, y: place.y, yaw: bearing(pose, place) });
    for (const before = this.goals.status?.number; !trip.result; yield) {
      const { number, recoveries = 0 } = this.goals.status ?? {};
      const here = this.#frames.mapFromBase ?? pose;
      this.#traversed.add(here);
      if (distance(here, place) < NEAR_ENOUGH) return 'reached';
      if (number !== before && recoveries > MAX_RECOVERIES) return 'failed';
      if (isMoot()) return 'moot';
    }
    return this.#judge(trip.result) ? 'reached' : 'failed';
  }

  /** Drives to a pose, and stops there. */
  *park(goal: Pose): Errand<boolean> {
    yield* this.situation();
    const trip = this.#send(goal);
    while (!trip.result) yield;
    return this.#judge(trip.result);
  }

  #send(goal: Pose): { result?: GoalResult } {
    // The last goal may have been ended while the next was being thought of.
    if (this.#trip.result) this.#judge(this.#trip.result);
    const trip: { result?: GoalResult } = (this.#trip = {});
    this.goals.send(goal, (result) => (trip.result = result));
    return trip;
  }

  #judge(result: GoalResult): boolean {
    this.#trip = {};
    if (wasInterrupted(result)) throw new Interrupted(result.message);
    return result.reached;
  }
}
