import { costOf, INSCRIBED, weightOf, type Costmap } from '../maps/costmap.ts';
import { distance, type Point } from '../math/pose.ts';

/** The weighted length of a straight grid-frame line, or Infinity if the robot does not fit along it. */
export function lineCost(costmap: Costmap, from: Point, to: Point): number {
  const length = distance(from, to);
  const steps = Math.max(1, Math.ceil(length / Math.min(0.025, costmap.resolution)));
  let total = 0;
  for (let i = 1; i <= steps; i++) {
    const share = i / steps;
    const clearance = costmap.clearanceAt(from.x + (to.x - from.x) * share, from.y + (to.y - from.y) * share);
    const cost = costOf(clearance, costmap.options);
    if (cost >= INSCRIBED) return Infinity;
    total += weightOf(cost);
  }
  return (total * length) / steps;
}
