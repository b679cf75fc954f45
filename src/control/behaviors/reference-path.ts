import type { PointField } from '../../maps/point-field.ts';
import { distance, type Point } from '../../math/pose.ts';

/** The furthest that the reference path leaves the global path, in metres. Larger detours are the global planner's. */
const MAX_SHIFT = 0.12;
const SHIFT_STEP = 0.01;
const ROUNDS = 3;

/**
 * Shifts evenly spaced path points sideways, towards `wantedClearance` from what the lidar sees. This centres the
 * robot in a doorway even when the map or the pose is a few centimetres off. The shift fades out towards the
 * goal, which lies `beyond` metres past the last point.
 */
export function centreReferencePath(
  points: readonly Point[],
  beyond: number,
  obstacles: PointField,
  wantedClearance: number,
): Point[] {
  const last = points.length - 1;
  const spacing = distance(points[0], points[1]);
  const lefts = points.map((_, i) => {
    const before = points[Math.max(0, i - 1)];
    const after = points[Math.min(last, i + 1)];
    const span = distance(before, after) || 1;
    return { x: (before.y - after.y) / span, y: (after.x - before.x) / span };
  });
  const clearance = (i: number, shift: number): number =>
    Math.min(
      wantedClearance,
      obstacles.distanceAt(points[i].x + shift * lefts[i].x, points[i].y + shift * lefts[i].y),
    );

  let shifts = points.map(() => 0);
  for (let round = 0; round < ROUNDS; round++) {
    const climbed = shifts.map((shift, i) => {
      const limit = Math.min(MAX_SHIFT, (beyond + (last - i) * spacing) / 3);
      const step =
        clearance(i, shift + SHIFT_STEP) > clearance(i, shift - SHIFT_STEP) ? SHIFT_STEP : -SHIFT_STEP;
      while (Math.abs(shift + step) <= limit && clearance(i, shift + step) > clearance(i, shift) + 1e-3)
        shift += step;
      return shift;
    });
    shifts = climbed.map((shift, i) =>
      i === last ? shift : (climbed[Math.max(0, i - 1)] + 2 * shift + climbed[i + 1]) / 4,
    );
  }
  return points.map(({ x, y }, i) => ({ x: x + shifts[i] * lefts[i].x, y: y + shifts[i] * lefts[i].y }));
}
