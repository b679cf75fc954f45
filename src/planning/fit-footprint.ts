import { INSCRIBED, type Costmap } from '../maps/costmap.ts';
import { cellAt } from '../maps/grid.ts';
import type { Job } from '../math/job.ts';
import { bearing, distance, transformPoint, type Point, type Pose } from '../math/pose.ts';
import { smoothPath } from './smooth.ts';

const ATTEMPTS = 12;

/** The room around the robot's polygon at a grid-frame pose; Infinity for a round robot. */
export function footprintGap(costmap: Costmap, { x, y, yaw }: Pose): number {
  const field = {
    distanceAt: (u: number, v: number): number => costmap.clearanceAt(u, v) - costmap.resolution / 4,
  };
  return costmap.options.footprint?.gapIn(field, x, y, yaw, 0.05) ?? Infinity;
}

/**
 * Planners know only the footprint's width. This checks the whole polygon, facing along the path, and has
 * another path sought round any place where it does not fit. The costmap keeps those places as obstacles only meanwhile.
 */
export function* fitFootprint(
  costmap: Costmap,
  first: Point[],
  search: (costmap: Costmap) => Job<Point[] | undefined>,
): Job<Point[] | undefined> {
  if (!costmap.options.footprint) return first;
  const ends = [first[0], first[first.length - 1]];
  const { outerRadius } = costmap.options.footprint;
  const seen = costmap.obstacles;
  const closed: Point[] = [];
  let path: Point[] | undefined = first;
  for (let attempt = 0; path; attempt++) {
    const points: Point[] = path;
    // At the ends the robot turns in place, which is the local planner's to judge; so is the way out of a wall's margin.
    const tight = points.filter(
      (point, i) =>
        cellAt(costmap, point.x, point.y) >= 0 &&
        costmap.costs[cellAt(costmap, point.x, point.y)] < INSCRIBED &&
        ends.every((end) => distance(end, point) > outerRadius) &&
        footprintGap(costmap, { ...point, yaw: bearing(points[i - 1], points[i + 1]) }) <= 0,
    );
    if (tight.length === 0) break;
    closed.push(transformPoint(costmap.origin, tight[tight.length >> 1]));
    yield* costmap.setObstacles([...seen, ...closed]);
    const rough = attempt < ATTEMPTS ? yield* search(costmap) : undefined;
    path = rough && (yield* smoothPath(costmap, [ends[0], ...rough, ends[1]]));
    yield* costmap.setObstacles(seen);
  }
  return path;
}
