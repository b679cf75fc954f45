import { costOf, INSCRIBED, weightOf, type Costmap } from '../maps/costmap.ts';
import { cellAt } from '../maps/grid.ts';
import { distance, type Point } from '../math/pose.ts';

/** The weighted length of a straight grid-frame line, or Infinity if the robot does not fit along it. */
export function lineCost(costmap: Costmap, from: Point, to: Point): number {
  const length = distance(from, to);
  const steps = Math.max(1, Math.ceil(length / Math.min(0.025, costmap.resolution)));
  const open = costmap.openClearance;
  const { sightRange = Infinity, layerCosts } = costmap.options;
  let extra = 0;
  for (let i = 1; i <= steps; i++) {
    const share = i / steps;
    const x = from.x + (to.x - from.x) * share;
    const y = from.y + (to.y - from.y) * share;
    const clearance = costmap.clearanceAt(x, y);
    if (clearance >= open && !layerCosts) {
      // The cost stays as it is until an obstacle is near, or the nearest wall comes into sight or leaves it.
      const even = Math.min(costmap.leapFrom(clearance, open), Math.abs(clearance - sightRange));
      const skipped = Math.min(steps - i, Math.floor((even * steps) / length) || 0);
      extra += (1 + skipped) * (weightOf(costOf(clearance, costmap.options)) - 1);
      i += skipped;
      continue;
    }
    const cost = Math.max(costOf(clearance, costmap.options), layerCosts?.[cellAt(costmap, x, y)] ?? 0);
    if (cost >= INSCRIBED) return Infinity;
    extra += weightOf(cost) - 1;
  }
  return length * (1 + extra / steps);
}

/** The metres of a straight grid-frame line along which the robot fits: all of it, or up to the first obstacle. */
export function freeLength(costmap: Costmap, from: Point, to: Point): number {
  const length = distance(from, to);
  const least = costmap.passableClearance - 1e-6;
  const shortest = Math.min(0.025, costmap.resolution);
  for (let passed = 0, next = 0; passed < length;) {
    const share = next / length;
    const clearance = costmap.clearanceAt(from.x + (to.x - from.x) * share, from.y + (to.y - from.y) * share);
    if (clearance < least) return passed;
    passed = next;
    next = Math.min(length, next + Math.max(shortest, costmap.leapFrom(clearance, least)));
  }
  return length;
}

/** Whether the robot fits all along a straight line between two grid-frame points. */
export function isClear(costmap: Costmap, from: Point, to: Point): boolean {
  return freeLength(costmap, from, to) === distance(from, to);
}
