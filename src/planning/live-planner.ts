import { Costmap, type CostmapOptions } from '../maps/costmap.ts';
import { cellAt, cellAtInMap, toGridFrame, type Grid } from '../maps/grid.ts';
import { ObstacleMemory } from '../perception/obstacle-memory.ts';
import { TraversedCells } from '../maps/traversed-cells.ts';
import type { Job } from '../math/job.ts';
import {
  clamp,
  compose,
  distance,
  invert,
  norm,
  transformPoints,
  type Point,
  type Pose,
} from '../math/pose.ts';
import type { Random } from '../math/random.ts';
import { MoverTracker } from '../perception/movers.ts';
import type { Sweep } from '../perception/sweep.ts';
import { planPath, type Plan, type PlanFailure } from './plan-path.ts';
import type { GlobalPlanner } from './planner.ts';
import { NO_ROOM, withStandIns } from './stand-in.ts';

/** Metres around the robot within which a correction of its pose moves the map alike. */
const MOVED_ALONG = 3;

/** The map allows the trip, but something that it lacks is in the way. */
export interface Blocked {
  readonly reason: 'blocked' | 'goal_blocked';
  readonly message: string;
}

/** Metres within which the lidar's returns become obstacles. */
const MARKING_RANGE = 3;
/** A return this near a mapped wall is that wall: so many metres, and this share of its range. */
const WALL_TOLERANCE = 0.06;
const RANGE_TOLERANCE = 0.025;
/** Under an uncertain pose that grows, up to this: or a door frame, seen a little off, would seem to shut its door. */
const MAX_WALL_TOLERANCE = 0.25;
/** A new obstacle within this many metres of the robot's side outdates a path. */
const WATCHED_ROOM = 0.15;
/** Obstacles this many metres from a goal, on three of its four sides, stand on it. */
const ENCLOSURE = 0.6;

/** Plans on a map together with what the lidar has seen, and notices when a plan no longer fits. Map frame. */
export class LivePlanner {
  readonly memory = new ObstacleMemory({ range: MARKING_RANGE, lifetime: 300, rolling: false });
  /** Places where the robot got stuck although nothing shows there. */
  avoided: Point[] = [];
  /** What has lastingly appeared since the map was made. Where it closes every way, the robot goes and looks. */
  learned: readonly Point[] = [];
  costmap: Costmap | undefined;
  readonly #movers = new MoverTracker();
  /** Only the tight places. */
  readonly #squeezes = new TraversedCells();
  #watched: { point: Point; clearance: number }[] = [];

  *setMap(map: Grid, options: CostmapOptions): Job<void> {
    this.costmap = yield* Costmap.build(map, options, this.#squeezes.places);
  }

  /** Keeps a gap that the robot has passed open on later maps, or it could be shut in. */
  noteDriven(point: Point): void {
    const { costmap } = this;
    if (!costmap) return;
    const { x, y } = toGridFrame(costmap, point);
    if (costmap.clearanceAt(x, y) < costmap.passableClearance + 2 * costmap.resolution)
      this.#squeezes.add(point);
  }

  /** A closed loop moves the robot from `before` to `after`, and the walls near it alike; so the gaps that it passed there too. */
  noteCorrection(before: Pose, after: Pose): void {
    if (!this.costmap || distance(before, after) < this.costmap.resolution) return;
    const near = this.#squeezes.places.filter((place) => distance(place, before) < MOVED_ALONG);
    for (const place of transformPoints(compose(after, invert(before)), near)) this.#squeezes.add(place);
  }

  /** Whether a point lies well within the costmap. */
  holds(point: Point): boolean {
    const { costmap } = this;
    if (!costmap) return false;
    const { x, y } = toGridFrame(costmap, point);
    return cellAt(costmap, x - 1, y - 1) >= 0 && cellAt(costmap, x + 1, y + 1) >= 0;
  }

  /** Brings the costmap up to date with what has been seen. */
  *refresh(learned = this.learned): Job<void> {
    if (this.costmap) yield* this.costmap.setObstacles([...this.memory.points, ...this.avoided, ...learned]);
  }

  /** A path from the first pose through all the others. A goal for which the map has no room is moved by up to `tolerance` metres. */
  *plan(
    costmap: Costmap,
    poses: readonly Pose[],
    planner: GlobalPlanner,
    random: Random,
    tolerance = 0,
  ): Job<Plan | PlanFailure | Blocked> {
    const plan = yield* this.#planExactly(costmap, poses, planner, random);
    if ('path' in plan || tolerance === 0 || !NO_ROOM.includes(plan.reason)) return plan;
    // By the map alone, so that every plan of a trip ends in the same place.
    yield* costmap.setObstacles([]);
    const moved = yield* withStandIns(costmap, poses, tolerance);
    yield* this.refresh();
    return Array.isArray(moved) ? yield* this.#planExactly(costmap, moved, planner, random) : moved;
  }

  *#planExactly(
    costmap: Costmap,
    poses: readonly Pose[],
    planner: GlobalPlanner,
    random: Random,
  ): Job<Plan | PlanFailure | Blocked> {
    yield* this.refresh();
    let plan = yield* planThrough(costmap, poses, planner, random);
    if (!('path' in plan) && this.learned.length > 0) {
      yield* this.refresh([]);
      plan = yield* planThrough(costmap, poses, planner, random);
    }
    if ('path' in plan || this.memory.points.length + this.avoided.length === 0) return plan;
    yield* costmap.setObstacles([]);
    const byMapAlone = yield* planThrough(costmap, poses, planner, random);
    yield* this.refresh();
    if (!('path' in byMapAlone)) return byMapAlone;
    return plan.reason.startsWith('goal') || this.#isEnclosed(poses[poses.length - 1])
      ? {
          reason: 'goal_blocked',
          message: 'Something that is not on the map stands at the goal. Move it, or choose another goal.',
        }
      : {
          reason: 'blocked',
          message: 'Something that is not on the map blocks every way to the goal. Clear a way.',
        };
  }

  /** The lidar sees only the outside of a crate, so a goal within one seems free, but walled in. */
  #isEnclosed(goal: Point): boolean {
    const near = this.memory.points.filter((point) => distance(point, goal) < ENCLOSURE);
    return new Set(near.map(({ x, y }) => 2 * Number(x > goal.x) + Number(y > goal.y))).size >= 3;
  }

  /** Sets the path that `observe` checks. */
  watch(path: readonly Point[]): void {
    const { costmap } = this;
    this.#watched = !costmap
      ? []
      : path.map((point) => {
          const { x, y } = toGridFrame(costmap, point);
          return {
            point,
            clearance: Math.min(costmap.options.robotRadius + WATCHED_ROOM, costmap.clearanceAt(x, y) - 0.03),
          };
        });
  }

  /** Takes in a sweep. Tells whether it shows something new near the rest of the watched path. `sigma` is the position's. */
  observe(sweep: Sweep, mapFromBase: Pose, time: number, sigma = 0, lidar = 0): boolean {
    const { costmap } = this;
    if (!costmap) return false;
    if (lidar === 0) this.#movers.update(sweep, mapFromBase, time);
    // Whoever is walking will be gone by the time that the robot gets there.
    const walking = this.#movers.at(time).filter(({ vx, vy }) => norm(vx, vy) > 0.3);
    const tolerance = clamp(1.5 * sigma, WALL_TOLERANCE, MAX_WALL_TOLERANCE);
    const marked = this.memory.update(
      sweep,
      mapFromBase,
      time,
      (point) => {
        const cell = cellAtInMap(costmap, point);
        return (
          cell >= 0 &&
          walking.every((mover) => distance(mover, point) > mover.radius + 0.15) &&
          costmap.mappedClearance(cell) > tolerance + RANGE_TOLERANCE * distance(point, mapFromBase)
        );
      },
      lidar,
    );
    const passed = this.#watched.slice(0, 40).findIndex(({ point }) => distance(point, mapFromBase) < 0.2);
    this.#watched.splice(0, Math.max(0, passed));
    const near = this.#watched.filter(({ point }) => distance(point, mapFromBase) < MARKING_RANGE + 0.3);
    for (const {
      point: { x, y },
      clearance,
    } of near) {
      for (const mark of marked)
        if (Math.abs(mark.x - x) < clearance && norm(mark.x - x, mark.y - y) < clearance) return true;
    }
    return false;
  }
}

function* planThrough(
  costmap: Costmap,
  poses: readonly Pose[],
  planner: GlobalPlanner,
  random: Random,
): Job<Plan | PlanFailure> {
  let whole: Plan = { path: [], length: 0 };
  for (let i = 1; i < poses.length; i++) {
    const leg = yield* planPath(costmap, poses[i - 1], poses[i], planner, random);
    if (!('path' in leg)) return leg;
    whole = { path: [...whole.path.slice(0, -1), ...leg.path], length: whole.length + leg.length };
  }
  return whole;
}
