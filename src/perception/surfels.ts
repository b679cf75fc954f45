import { fitLine } from '../math/line-fit.ts';
import { distance, type Point } from '../math/pose.ts';
import type { Sweep } from './sweep.ts';

/** Returns beyond this many metres are too sparse and too unsteady to use. */
const MAX_RANGE = 30;
/** Surfels are at least this many metres apart. */
const SPACING = 0.04;

export function usableReturns({ outline, lidarInBase }: Sweep): Point[] {
  return outline.filter((point) => distance(point, lidarInBase) < MAX_RANGE);
}

/** Estimates each return's surface from its neighbours in the sweep. `widening` is how their reach grows with the range. */
export function toSurfels(points: readonly Point[], lidar: Point, widening = 0.03): Float32Array {
  const surfels = new Float32Array(4 * points.length);
  let size = 0;
  for (let i = 1, kept = points[0]; i + 1 < points.length; i++) {
    const point = points[i];
    if (distance(point, kept) < SPACING) continue;
    const range = distance(point, lidar);
    const reach = 0.14 + widening * range;
    let first = i;
    let last = i;
    while (first > 0 && distance(points[first - 1], point) < reach) first--;
    while (last + 1 < points.length && distance(points[last + 1], point) < reach) last++;
    // On a wall seen at a glancing angle the neighbours are far off, but in line.
    const sparse = last - first < 2;
    const line = sparse ? fitLine(points, i - 1, i + 2) : fitLine(points, first, last + 1);
    const flat = sparse ? line.thickness < 0.012 : line.thickness < 0.22 * line.spread;
    const standsOut =
      distance(points[Math.max(0, first - 1)], lidar) > range &&
      distance(points[Math.min(points.length - 1, last + 1)], lidar) > range;
    // A lone point on an unknown surface moves with the robot, and would pull every match towards standing still.
    if (!flat && sparse && !standsOut) continue;
    const towards = flat
      ? Math.sign((lidar.x - point.x) * line.normalX + (lidar.y - point.y) * line.normalY)
      : 0;
    surfels[size++] = point.x;
    surfels[size++] = point.y;
    surfels[size++] = towards * line.normalX;
    surfels[size++] = towards * line.normalY;
    kept = point;
  }
  return surfels.slice(0, size);
}
