import { INSCRIBED, type Costmap } from '../maps/costmap.ts';
import { cellCentre } from '../maps/grid.ts';
import { searchGraph } from '../math/graph-search.ts';
import type { Job } from '../math/job.ts';
import { distance, type Point } from '../math/pose.ts';
import { onePerSquare } from '../math/subset.ts';
import { isClear } from './line-cost.ts';
import type { GlobalPlanner } from './planner.ts';

/**
 * Noisy walls have a corner at every cell. So the obstacles are first grown to where they cost this much, and their
 * corners thinned to this many metres apart; the finer graphs are for when that closes every way.
 */
const ATTEMPTS = [
  { cost: 15, spacing: 0.6, cornersOnly: true },
  { cost: 70, spacing: 0.25, cornersOnly: true },
  { cost: INSCRIBED, spacing: 0, cornersOnly: false },
];

/** The shortest way along lines of sight between the corners of the grown obstacles (Lozano-Pérez and Wesley, 1979). */
export const visibility: GlobalPlanner = function* (costmap, start, goal) {
  if (isClear(costmap, start, goal)) return [start, goal];
  for (const { cost, spacing, cornersOnly } of ATTEMPTS) {
    const corners = yield* verticesOf(costmap, cost, cornersOnly);
    const vertices = [start, goal, ...(spacing > 0 ? onePerSquare(corners, spacing) : corners)];
    const route = yield* searchGraph({
      size: vertices.length,
      start: 0,
      goal: 1,
      slice: 1,
      estimate: (vertex) => distance(vertices[vertex], goal),
      expand(vertex, offer, toBeat) {
        vertices.forEach((point, next) => {
          const length = distance(vertices[vertex], point);
          if (length < toBeat(next) && isClear(costmap, vertices[vertex], point)) offer(next, length);
        });
      },
    });
    if (route) return route.nodes.map((vertex) => vertices[vertex]);
  }
  return undefined;
};

/** The cells below a cost that touch one that is not: all of them, or those at a convex corner. */
function* verticesOf(costmap: Costmap, cost: number, cornersOnly: boolean): Job<Point[]> {
  const { width, costs } = costmap;
  const isSolid = (cell: number): boolean => !(costs[cell] < cost);
  const isCorner = (cell: number, dx: number, dy: number): boolean =>
    cornersOnly
      ? isSolid(cell + dx + dy) && !isSolid(cell + dx) && !isSolid(cell + dy)
      : isSolid(cell + dx + dy) || isSolid(cell + dx) || isSolid(cell + dy);
  const vertices: Point[] = [];
  for (let cell = 0; cell < costs.length; cell++) {
    if ((cell & 0xffff) === 0) yield;
    if (isSolid(cell)) continue;
    if (
      isCorner(cell, 1, width) ||
      isCorner(cell, -1, width) ||
      isCorner(cell, 1, -width) ||
      isCorner(cell, -1, -width)
    )
      vertices.push(cellCentre(costmap, cell));
  }
  return vertices;
}
