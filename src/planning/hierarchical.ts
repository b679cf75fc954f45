import { cellAt } from '../maps/grid.ts';
import { findRegions } from '../maps/regions.ts';
import { searchGraph } from '../math/graph-search.ts';
import { distance } from '../math/pose.ts';
import { searchCells, toPoints } from './astar.ts';
import { once, withPreparation } from './planner.ts';

const regionsOf = once((costmap) => findRegions(costmap.map, costmap.options.allowUnknown));

/** Regions first, from doorway to doorway, and then A* on the cells of those regions alone (Thrun, 1998). */
export const hierarchical = withPreparation(regionsOf, function* (costmap, start, goal) {
  const { labels, doors } = yield* regionsOf(costmap);
  const [from, to] = [cellAt(costmap, start.x, start.y), cellAt(costmap, goal.x, goal.y)];
  const stops = [
    { ...start, between: [labels[from]] },
    { ...goal, between: [labels[to]] },
    ...doors.filter(({ x, y }) => costmap.clearanceAt(x, y) >= costmap.passableClearance),
  ];
  const byRegion = new Map<number, number[]>();
  stops.forEach(({ between }, i) =>
    between.forEach((region) => byRegion.set(region, [...(byRegion.get(region) ?? []), i])),
  );
  const tour = yield* searchGraph({
    size: stops.length,
    start: 0,
    goal: 1,
    estimate: (stop) => distance(stops[stop], goal),
    expand(stop, offer) {
      for (const region of stops[stop].between)
        for (const next of byRegion.get(region) ?? []) offer(next, distance(stops[stop], stops[next]));
    },
  });

  const passed = new Set(tour?.nodes.flatMap((stop) => stops[stop].between));
  const mask = new Uint8Array(labels.length);
  for (let cell = 0; cell < mask.length; cell++) {
    if (labels[cell] === labels[cell - 1]) mask[cell] = mask[cell - 1];
    else if (passed.has(labels[cell])) mask[cell] = 1;
    if ((cell & 0x3ffff) === 0) yield;
  }
  const route = yield* searchCells(costmap, from, to, { within: { mask, shift: 0, across: costmap.width } });
  // A region can be blocked inside, or too narrow for this robot.
  return toPoints(costmap, (route ?? (yield* searchCells(costmap, from, to)))?.cells);
});
