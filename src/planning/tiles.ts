import { weightOf, type Costmap } from '../maps/costmap.ts';
import { distance } from '../math/pose.ts';
import { lineCost } from './line-cost.ts';
import { cellAt, cellCentre } from '../maps/grid.ts';
import { costsFrom, searchGraph, type SearchProblem } from '../math/graph-search.ts';
import { octile, searchCells, toPoints } from './astar.ts';
import { once, withPreparation } from './planner.ts';
import { TILE_SHIFT, tileGraphOf, type TileGraph } from './tile-graph.ts';

/** Both searches overrate the way still to go by this factor, which bounds what they can lose. */
const GREED = 1.02;
/** A cost up to this is as good as open floor: smoothing takes it out. */
const SLIGHT = 3;
/** A route that costs this much more than the tiles promised, as a factor and in cells, has met something unmapped. */
const SURPRISE = { factor: 1.06, cells: 40 };

const LANDMARKS = 6;
/** On a map with fewer nodes the cells are searched directly: that is quick enough, and exact. */
const MIN_NODES = 4000;

function linksOf({
  tiles: { length },
  starts,
  targets,
  costs,
}: TileGraph): Pick<SearchProblem, 'size' | 'expand'> {
  return {
    size: length,
    expand(node, offer) {
      for (let link = starts[node]; link < starts[node + 1]; link++) offer(targets[link], costs[link]);
    },
  };
}

/** The costs from a few far-flung nodes. Their differences bound the way between any two (Goldberg and Harrelson, 2005). */
const landmarksOf = once(function* (costmap) {
  const graph = yield* tileGraphOf(costmap);
  const landmarks: Float32Array[] = [];
  if (graph.tiles.length < MIN_NODES) return landmarks;
  let nearest = yield* costsFrom({ ...linksOf(graph), start: graph.inLargestArea });
  while (landmarks.length < LANDMARKS) {
    const start = nearest.reduce(
      (best, cost, node) => (cost < Infinity && cost > nearest[best] ? node : best),
      graph.inLargestArea,
    );
    const costs = yield* costsFrom({ ...linksOf(graph), start });
    nearest = landmarks.push(costs) === 1 ? costs : nearest.map((cost, node) => Math.min(cost, costs[node]));
  }
  return landmarks;
});

/** A* over tiles of 8 × 8 cells, and then, where that route is near obstacles, over its cells (after Sturtevant and Buro, 2005). */
export const tiles = withPreparation(landmarksOf, function* (costmap, start, goal) {
  const graph = yield* tileGraphOf(costmap);
  const { across, tiles: tileOf } = graph;
  const [from, to] = [cellAt(costmap, start.x, start.y), cellAt(costmap, goal.x, goal.y)];
  if (!graph.connects(from, to)) return undefined;
  if (tileOf.length < MIN_NODES) return toPoints(costmap, (yield* searchCells(costmap, from, to))?.cells);
  const [goalX, goalY] = [graph.tileOf(to) % across, Math.floor(graph.tileOf(to) / across)];
  const last = graph.nodeOf(to);
  const landmarks = (yield* landmarksOf(costmap)).filter((costs) => costs[last] < Infinity);
  const coarse = yield* searchGraph({
    ...linksOf(graph),
    start: graph.nodeOf(from),
    goal: last,
    estimate(node) {
      let least =
        octile((tileOf[node] % across) - goalX, Math.floor(tileOf[node] / across) - goalY) *
        (1 << TILE_SHIFT);
      for (const costs of landmarks) least = Math.max(least, Math.abs(costs[node] - costs[last]));
      return GREED * least;
    },
  });
  if (!coarse) return undefined;

  const corridor = new Uint8Array(across * Math.ceil(costmap.height / (1 << TILE_SHIFT)));
  for (const node of coarse.nodes)
    for (let row = -1; row <= 1; row++)
      corridor.fill(
        1,
        Math.max(0, tileOf[node] + row * across - 1),
        Math.max(0, tileOf[node] + row * across + 2),
      );
  const within = { mask: corridor, shift: TILE_SHIFT, across };
  const stops = [from, ...openStops(costmap, graph, coarse.nodes), to];
  const points = [cellCentre(costmap, from)];
  let cost = 0;
  for (let i = 1; i < stops.length && cost < Infinity; i++) {
    const [last, next] = [points[points.length - 1], cellCentre(costmap, stops[i])];
    const isOpen = lineCost(costmap, last, next) <= weightOf(SLIGHT) * distance(last, next);
    const leg = isOpen
      ? undefined
      : yield* searchCells(costmap, stops[i - 1], stops[i], { greed: GREED, within });
    cost += isOpen ? distance(last, next) / costmap.resolution : (leg?.cost ?? Infinity);
    points.push(...(toPoints(costmap, leg?.cells)?.slice(1) ?? [next]));
  }
  if (cost < Infinity && (!costmap.hasObstacles || cost < SURPRISE.factor * coarse.cost + SURPRISE.cells))
    return points;
  return toPoints(costmap, (yield* searchCells(costmap, from, to, { greed: GREED }))?.cells);
});

/** The middles of the route's tiles that lie well out in the open. Between those no search is needed. */
function openStops(costmap: Costmap, graph: TileGraph, nodes: readonly number[]): number[] {
  const middles = nodes.map((node) => graph.middleOf(node));
  const isOpen = middles.map((cell, i) => costmap.costs[cell] <= SLIGHT && graph.nodeOf(cell) === nodes[i]);
  return middles.filter((_, i) => isOpen[i - 1] && isOpen[i] && isOpen[i + 1]);
}
