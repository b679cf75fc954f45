import { fitLine } from '../math/line-fit.ts';
import { distance, type Point, type Pose } from '../math/pose.ts';
import type { Sweep } from '../sensing/sweep.ts';

/** Returns beyond this many metres are too sparse and too unsteady to use. */
const MAX_RANGE = 30;
/** Surfels are at least this many metres apart. */
const SPACING = 0.04;

/** What is kept of a sweep, in the base frame. */
export interface KeyScan {
  readonly lidar: Point;
  /** x and y of each return in turn. */
  readonly returns: Float32Array;
  /** Directions in which the lidar saw nothing. */
  readonly open: Float32Array;
  /** x, y and the unit normal towards the lidar, for each patch of surface. The normal is zero on a pole or a corner. */
  readonly surfels: Float32Array;
}

export interface PlacedScan {
  readonly pose: Pose;
  readonly scan: KeyScan;
}

export function toKeyScan(
  sweep: Sweep,
  surfels = toSurfels(usableReturns(sweep), sweep.lidarInBase),
): KeyScan {
  const points = usableReturns(sweep);
  const returns = new Float32Array(2 * points.length);
  points.forEach(({ x, y }, i) => ((returns[2 * i] = x), (returns[2 * i + 1] = y)));
  return { lidar: sweep.lidarInBase, returns, open: openDirections(sweep), surfels };
}

export function usableReturns({ outline, lidarInBase }: Sweep): Point[] {
  return outline.filter((point) => distance(point, lidarInBase) < MAX_RANGE);
}

/** Estimates each return's surface from its neighbours in the sweep. */
export function toSurfels(points: readonly Point[], lidar: Point): Float32Array {
  const surfels = new Float32Array(4 * points.length);
  let size = 0;
  for (let i = 1, kept = points[0]; i + 1 < points.length; i++) {
    const point = points[i];
    if (distance(point, kept) < SPACING) continue;
    const range = distance(point, lidar);
    const reach = 0.14 + 0.03 * range;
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

/** Beams also come back empty by chance, or from something too near, so only wide gaps far from near things count. */
function openDirections(sweep: Sweep): Float32Array {
  const degree = Math.PI / 180;
  const seen = Array.from({ length: 360 }, (_, i) => sweep.rangeTowards((i - 179.5) * degree));
  const at = (i: number): number => seen[(i + 360) % 360];
  const edgeOf = (i: number, step: number): number => {
    for (let k = 1; k < 180; k++) if (at(i + k * step) !== Infinity) return at(i + k * step);
    return Infinity;
  };
  const isOpen = (i: number): boolean =>
    [-1, 0, 1].every((k) => at(i + k) === Infinity) && !(edgeOf(i, -1) < 0.3 || edgeOf(i, 1) < 0.3);
  return Float32Array.from([...seen.keys()].filter(isOpen), (i) => (i - 179.5) * degree);
}

export function returnsOf(returns: Float32Array): Point[] {
  const points: Point[] = [];
  for (let i = 0; i < returns.length; i += 2) points.push({ x: returns[i], y: returns[i + 1] });
  return points;
}
