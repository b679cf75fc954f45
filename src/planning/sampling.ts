import { INSCRIBED, type Costmap } from '../maps/costmap.ts';
import { cellCentre } from '../maps/grid.ts';
import { distance, interpolatePoints, type Point } from '../math/pose.ts';
import type { Random } from '../math/random.ts';
import { freeLength } from './line-cost.ts';

/** Sampling planners give up after this many samples. */
export const MAX_SAMPLES = 200_000;

/** The centre of a random passable cell. There must be one. */
export function samplePassable(costmap: Costmap, random: Random): Point {
  for (;;) {
    const cell = random.index(costmap.costs.length);
    if (costmap.costs[cell] < INSCRIBED) return cellCentre(costmap, cell);
  }
}

/** How far a straight drive gets towards a target, within `limit` metres; undefined if hardly anywhere. */
export function extend(costmap: Costmap, from: Point, target: Point, limit: number): Point | undefined {
  const gap = distance(from, target);
  const end = gap > limit ? interpolatePoints(from, target, limit / gap) : target;
  const free = freeLength(costmap, from, end);
  if (free === distance(from, end)) return free > 0 ? end : undefined;
  // Right against the obstacle there would be no way on.
  return free > 0.2 ? interpolatePoints(from, target, (free - 0.1) / gap) : undefined;
}

export interface Branch extends Point {
  readonly parent: Branch | undefined;
}

/** From the root to a tip. */
export function trace(tip: Branch): Point[] {
  const points: Point[] = [];
  for (let node: Branch | undefined = tip; node; node = node.parent) points.push({ x: node.x, y: node.y });
  return points.reverse();
}
