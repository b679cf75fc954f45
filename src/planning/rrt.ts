import { INSCRIBED } from '../maps/costmap.ts';
import { cellCentre } from '../maps/grid.ts';
import { distance, interpolatePoints, type Point } from '../math/pose.ts';
import { lineCost } from './line-cost.ts';
import type { GlobalPlanner } from './planner.ts';

/** The longest edge, in metres. */
const STEP = 0.5;
const GOAL_BIAS = 0.05;
const MAX_SAMPLES = 300_000;

/** A node of the search tree, and at once of a 2-d tree over all nodes, which finds the nearest. */
interface Branch extends Point {
  readonly parent: Branch | undefined;
  low?: Branch;
  high?: Branch;
}

/** A rapidly-exploring random tree (LaValle, 1998). It gives up after a fixed number of samples. */
export const rrt: GlobalPlanner = function* (costmap, start, goal, random) {
  const root: Branch = { x: start.x, y: start.y, parent: undefined };
  const sample = (): Point => {
    if (random.uniform() < GOAL_BIAS) return goal;
    for (;;) {
      const cell = random.index(costmap.costs.length);
      if (costmap.costs[cell] < INSCRIBED) return cellCentre(costmap, cell);
    }
  };
  for (let i = 0; i < MAX_SAMPLES; i++) {
    if (i % 256 === 0) yield;
    const target = sample();
    const parent = nearest(root, target, 'x', root);
    const gap = distance(parent, target);
    const { x, y } = gap > STEP ? interpolatePoints(parent, target, STEP / gap) : target;
    const branch: Branch = { x, y, parent };
    if (lineCost(costmap, parent, branch) === Infinity) continue;
    if (distance(branch, goal) <= STEP && lineCost(costmap, branch, goal) < Infinity)
      return [...trace(branch), goal];
    if (gap > 0) insert(root, branch);
  }
  return undefined;
};

function insert(root: Branch, branch: Branch): void {
  for (let node = root, byX = true; ; byX = !byX) {
    const side = (byX ? branch.x < node.x : branch.y < node.y) ? 'low' : 'high';
    node = node[side] ??= branch;
    if (node === branch) return;
  }
}

function nearest(node: Branch | undefined, target: Point, axis: 'x' | 'y', best: Branch): Branch {
  if (!node) return best;
  if (distance(node, target) < distance(best, target)) best = node;
  const offset = target[axis] - node[axis];
  const nextAxis = axis === 'x' ? 'y' : 'x';
  best = nearest(offset < 0 ? node.low : node.high, target, nextAxis, best);
  if (Math.abs(offset) >= distance(best, target)) return best;
  return nearest(offset < 0 ? node.high : node.low, target, nextAxis, best);
}

function trace(tip: Branch): Point[] {
  const points: Point[] = [];
  for (let node: Branch | undefined = tip; node; node = node.parent) points.push({ x: node.x, y: node.y });
  return points.reverse();
}
