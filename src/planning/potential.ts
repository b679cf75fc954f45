import FlatQueue from 'flatqueue';
import { INSCRIBED } from '../maps/costmap.ts';
import { cellAt, cellCentre } from '../maps/grid.ts';
import { distance } from '../math/pose.ts';
import { toPoints } from './astar.ts';
import type { GlobalPlanner } from './planner.ts';

/** Right beside an obstacle, it repels as much as being this many metres further from the goal would. */
const REPULSION = 3;

/**
 * Descends a potential field (Khatib, 1986): the goal attracts and obstacles repel. A local minimum is escaped by
 * filling it until it spills over (Barraquand and Latombe, 1991), so a way is found whenever there is one.
 */
export const potential: GlobalPlanner = function* (costmap, start, goal) {
  const { width, costs } = costmap;
  const [from, to] = [cellAt(costmap, start.x, start.y), cellAt(costmap, goal.x, goal.y)];
  const steps = [1, -1, width, -width];
  // 0 if unreached, else 1 + the step that led here.
  const arrival = new Uint8Array(costs.length);
  const lowest = new FlatQueue<number>();
  arrival[from] = 1;
  for (let cell: number | undefined = from, visited = 0; cell !== to; cell = lowest.pop()) {
    if (cell === undefined) return undefined;
    for (let step = 0; step < 4; step++) {
      const next = cell + steps[step];
      const wraps = step < 2 && Math.abs((next % width) - (cell % width)) > 1;
      if (wraps || !(costs[next] < INSCRIBED) || arrival[next]) continue;
      arrival[next] = step + 1;
      lowest.push(next, distance(cellCentre(costmap, next), goal) + (REPULSION * costs[next]) / INSCRIBED);
    }
    if (++visited % 4000 === 0) yield;
  }
  const cells = [to];
  for (let cell = to; cell !== from; cells.push(cell)) cell -= steps[arrival[cell] - 1];
  return toPoints(costmap, cells.reverse());
};
