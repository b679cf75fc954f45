// A plugin: a global planner that spreads a wave from the goal, and walks down it from the start.
// It finds the way with the fewest cells, and does not care how near to the walls that runs.
//   trundle sim --plugin examples/planner.ts --planner wavefront
import { cellAt, cellCentre, INSCRIBED, type GlobalPlanner, type Plugin, type Point } from 'trundle-nav';

const wavefront: GlobalPlanner = function* (costmap, start, goal) {
  const { width, costs } = costmap;
  const [from, to] = [cellAt(costmap, start.x, start.y), cellAt(costmap, goal.x, goal.y)];
  // For each cell that the wave has reached: its neighbour on the way to the goal.
  const next = new Int32Array(costs.length).fill(-1);
  next[to] = to;
  const wave = [to];
  for (let i = 0; i < wave.length && next[from] < 0; i++) {
    // The cells at the map's edge are never passable, so no step leads round it.
    for (const neighbour of [1, -1, width, -width].map((step) => wave[i] + step)) {
      if (next[neighbour] !== -1 || costs[neighbour] >= INSCRIBED) continue;
      next[neighbour] = wave[i];
      wave.push(neighbour);
    }
    // This lets the node do its other work, and lets a new goal cancel the search.
    if (i % 1000 === 0) yield;
  }
  if (next[from] < 0) return undefined;

  const path: Point[] = [start];
  for (let cell = from; cell !== to; cell = next[cell]) path.push(cellCentre(costmap, next[cell]));
  return path;
};

export default { planners: { wavefront } } satisfies Plugin;
