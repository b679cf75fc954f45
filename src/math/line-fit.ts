import type { Point } from './pose.ts';

/** The line through a centroid that minimizes the squared distances at right angles to it. */
export interface LineFit extends Point {
  /** The unit normal. */
  readonly normalX: number;
  readonly normalY: number;
  /** Standard deviations of the points along the line and across it, in metres. */
  readonly spread: number;
  readonly thickness: number;
}

/** Total least squares over the points from `first` up to `end`. Unlike y = mx + a, it has no trouble with upright walls. */
export function fitLine(points: readonly Point[], first = 0, end = points.length): LineFit {
  const count = end - first;
  let x = 0;
  let y = 0;
  for (let i = first; i < end; i++) {
    x += points[i].x / count;
    y += points[i].y / count;
  }
  let xx = 0;
  let xy = 0;
  let yy = 0;
  for (let i = first; i < end; i++) {
    const dx = points[i].x - x;
    const dy = points[i].y - y;
    xx += dx * dx;
    xy += dx * dy;
    yy += dy * dy;
  }
  const direction = Math.atan2(2 * xy, xx - yy) / 2;
  const gap = Math.sqrt((xx - yy) ** 2 + 4 * xy * xy);
  return {
    x,
    y,
    normalX: -Math.sin(direction),
    normalY: Math.cos(direction),
    spread: Math.sqrt((xx + yy + gap) / (2 * count)),
    thickness: Math.sqrt(Math.max(0, xx + yy - gap) / (2 * count)),
  };
}

/** Signed, along the normal. */
export function offsetFrom(line: LineFit, { x, y }: Point): number {
  return (x - line.x) * line.normalX + (y - line.y) * line.normalY;
}
