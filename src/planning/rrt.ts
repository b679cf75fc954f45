import { PointTree } from '../math/point-tree.ts';
import { bearing, wrapAngle, type Pose } from '../math/pose.ts';
import { isClear } from './line-cost.ts';
import type { GlobalPlanner } from './planner.ts';
import { extend, MAX_SAMPLES, samplePassable, trace, type Branch } from './sampling.ts';

/** The longest edge, in metres. */
const STEP = 3;
const GOAL_BIAS = 0.05;
/** A radian of turning takes as long as driving this many metres. */
const TURN_LENGTH = 0.15;

/**
 * A rapidly-exploring random tree (LaValle, 1998) of poses. An edge is what a differential drive does exactly: a turn
 * in place, then a straight run. The nearest node is the one from which that is quickest.
 */
export const rrt: GlobalPlanner = function* (costmap, start, goal, random) {
  const tree = new PointTree<Branch & Pose>();
  let tip = { ...start, parent: undefined } as Branch & Pose;
  for (let samples = 0; !isClear(costmap, tip, goal);) {
    tree.add(tip);
    for (const last = tip; tip === last;) {
      if (++samples > MAX_SAMPLES) return undefined;
      if (samples % 256 === 0) yield;
      const target = random.uniform() < GOAL_BIAS ? goal : samplePassable(costmap, random);
      const parent =
        tree.nearest(target, (node) => TURN_LENGTH * Math.abs(wrapAngle(bearing(node, target) - node.yaw))) ??
        last;
      const end = extend(costmap, parent, target, STEP);
      if (end) tip = { x: end.x, y: end.y, yaw: bearing(parent, end), parent };
    }
  }
  return [...trace(tip), goal];
};
