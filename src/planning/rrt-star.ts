import { PointTree } from '../math/point-tree.ts';
import { distance, type Point } from '../math/pose.ts';
import { lineCost } from './line-cost.ts';
import type { GlobalPlanner } from './planner.ts';
import { extend, MAX_SAMPLES, samplePassable, trace } from './sampling.ts';

const STEP = 3;
/** Samples taken to improve the first path found. */
const REFINEMENTS = 2500;

interface Vertex extends Point {
  parent: Vertex | undefined;
  /** Of the edge from the parent. */
  edge: number;
}

/** RRT* (Karaman and Frazzoli, 2011): each new node takes its cheapest parent, and offers itself to its neighbours. */
export const rrtStar: GlobalPlanner = function* (costmap, start, goal, random) {
  const tree = new PointTree<Vertex>();
  const root = { x: start.x, y: start.y, parent: undefined, edge: 0 };
  const end: Vertex = { x: goal.x, y: goal.y, parent: root, edge: lineCost(costmap, start, goal) };
  let area = costmap.width * costmap.height * costmap.resolution ** 2;
  tree.add(root);
  for (let samples = 0, size = 1, refined = 0; refined < REFINEMENTS && samples < MAX_SAMPLES; samples++) {
    if (samples % 4 === 0) yield;
    const [target, best] = [samplePassable(costmap, random), costTo(end)];
    if (best < Infinity) refined++;
    // Only points within this ellipse can improve the path (Gammell et al., 2014).
    if (distance(start, target) + distance(target, goal) > best) continue;
    area = Math.min(
      area,
      (Math.PI / 4) * best * Math.sqrt(Math.max(0.01, best ** 2 - distance(start, goal) ** 2)),
    );
    const nearest = tree.nearest(target) ?? root;
    const point = extend(costmap, nearest, target, STEP);
    if (!point) continue;
    const vertex: Vertex = {
      x: point.x,
      y: point.y,
      parent: nearest,
      edge: lineCost(costmap, nearest, point),
    };
    const near = tree.within(
      point,
      Math.min(2 * STEP, Math.sqrt((6 * area * Math.log(size + 1)) / (Math.PI * size))),
    );
    const adopt = (child: Vertex, parent: Vertex): void => {
      const room = costTo(child) - costTo(parent) - 1e-9;
      const edge = distance(parent, child) < room ? lineCost(costmap, parent, child) : Infinity;
      if (edge < room) [child.parent, child.edge] = [parent, edge];
    };
    for (const other of near) adopt(vertex, other);
    if (vertex.edge === Infinity) continue;
    for (const other of [...near, end]) adopt(other, vertex);
    tree.add(vertex);
    size++;
  }
  return end.edge < Infinity ? trace(end) : undefined;
};

function costTo(vertex: Vertex): number {
  let cost = 0;
  for (let node: Vertex | undefined = vertex; node; node = node.parent) cost += node.edge;
  return cost;
}
