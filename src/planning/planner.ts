import type { Costmap } from '../maps/costmap.ts';
import type { Job } from '../math/job.ts';
import type { Point, Pose } from '../math/pose.ts';
import type { Random } from '../math/random.ts';

/**
 * Searches a costmap between two grid-frame poses, each at the centre of a passable cell.
 * Gives points whose straight joins are passable, from start to goal, or undefined if it finds no way.
 */
export interface GlobalPlanner {
  (costmap: Costmap, start: Pose, goal: Pose, random: Random): Job<Point[] | undefined>;
  /** Work on the map that every query can use. The first query does it if nobody has. */
  readonly prepare?: (costmap: Costmap) => Job<unknown>;
}

export function withPreparation(
  prepare: (costmap: Costmap) => Job<unknown>,
  search: GlobalPlanner,
): GlobalPlanner {
  return Object.assign(search, { prepare });
}

/** Keeps what is built for each costmap. */
export function once<T>(build: (costmap: Costmap) => Job<T>): (costmap: Costmap) => Job<T> {
  const built = new WeakMap<Costmap, T>();
  return function* (costmap) {
    const value = built.get(costmap) ?? (yield* build(costmap));
    built.set(costmap, value);
    return value;
  };
}
