import type { Costmap } from '../maps/costmap.ts';
import type { Job } from '../math/job.ts';
import type { Point, Pose } from '../math/pose.ts';
import type { Random } from '../math/random.ts';

/**
 * Searches a costmap between two grid-frame poses, each at the centre of a passable cell.
 * Gives points whose straight joins are passable, from start to goal, or undefined if it finds no way.
 */
export type GlobalPlanner = (
  costmap: Costmap,
  start: Pose,
  goal: Pose,
  random: Random,
) => Job<Point[] | undefined>;
