import { advance, type Pose } from '../../math/pose.ts';
import type { SurfaceMap } from '../models/surface-map.ts';
import type { Job } from '../../math/job.ts';

const DIRECTIONS = 16;
const RAYS = 36;
/** Metres between the places looked from, and how far the look goes. */
const STRIDE = 0.75;
const HORIZON = 7;
/** Views differ when this many rays do, each by this many metres. */
const DIFFERING_RAYS = 3;
const DIFFERING_RANGE = 0.3;

/**
 * The base-frame direction in which a straight drive soonest tells the first of some grid-frame poses from the
 * others, for a lidar that sees `reach` metres (after Fox, Burgard and Thrun's active localization, 1998).
 */
export function* tellingWay(
  surfaces: SurfaceMap,
  poses: readonly Pose[],
  reach: number,
): Job<number | undefined> {
  const look = (from: Pose): number[] =>
    Array.from({ length: RAYS }, (_, i) => {
      const angle = from.yaw + (2 * Math.PI * i) / RAYS;
      return Math.min(reach, surfaces.castRay(from, Math.cos(angle), Math.sin(angle), reach));
    });
  let best: { direction: number; gain: number } | undefined;
  for (let k = -DIRECTIONS / 2; k < DIRECTIONS / 2; k++) {
    const direction = (2 * Math.PI * k) / DIRECTIONS;
    const [first, ...rest] = poses.map((pose) => ({ ...pose, yaw: pose.yaw + direction }));
    const free = surfaces.castRay(first, Math.cos(first.yaw), Math.sin(first.yaw), HORIZON);
    let [alike, gain] = [rest, 0];
    for (let metres = STRIDE; metres < Math.min(HORIZON, free - 0.3); metres += STRIDE) {
      const ranges = look(advance(first, { v: 1, w: 0 }, metres));
      const before = alike.length;
      alike = alike.filter(
        (pose) =>
          look(advance(pose, { v: 1, w: 0 }, metres)).filter(
            (range, i) => Math.abs(range - ranges[i]) > DIFFERING_RANGE,
          ).length < DIFFERING_RAYS,
      );
      gain += (before - alike.length) / (2 + metres + 0.3 * Math.abs(direction));
    }
    if (gain > (best?.gain ?? 0)) best = { direction, gain };
    yield;
  }
  return best?.direction;
}
