import type { Point, Pose } from '../math/pose.ts';
import { toSurfels, usableReturns } from './surfels.ts';
import type { Sweep } from './sweep.ts';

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
