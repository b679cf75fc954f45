import type { Job } from '../../math/job.ts';
import { advance, type Pose } from '../../math/pose.ts';
import type { SurfaceMap } from '../models/surface-map.ts';
import type { Hypothesis } from './hypothesis-set.ts';

/** So many directions are tried, for so many of the likeliest hypotheses, with so many rays for a view. */
const [DIRECTIONS, COMPARED, RAYS] = [16, 12, 36];
/** Metres between the places looked from, and how far the look goes. */
const [STRIDE, HORIZON] = [1, 15];
/** Views differ when this many rays do, each by this many metres. */
const [DIFFERING_RAYS, DIFFERING_RANGE] = [3, 0.3];
/** A radian of turning takes as long as driving this many metres. */
const TURN_COST = 0.3;

/**
 * The base-frame direction in which a straight drive soonest tells grid-frame hypotheses apart, for a lidar that sees
 * `reach` metres (after Fox, Burgard and Thrun's active localization, 1998). Each pair counts by both its weights.
 */
export function* disambiguationHeading(
  surfaces: SurfaceMap,
  hypotheses: readonly Hypothesis[],
  reach: number,
): Job<number | undefined> {
  const cast = (from: Pose, angle: number, limit: number): number =>
    Math.min(limit, surfaces.castRay(from, Math.cos(from.yaw + angle), Math.sin(from.yaw + angle), limit));
  const look = (from: Pose): number[] =>
    Array.from({ length: RAYS }, (_, i) => cast(from, (2 * Math.PI * i) / RAYS, reach));
  const some = hypotheses.slice(0, COMPARED);
  let best: { direction: number; gain: number } | undefined;
  for (let k = -DIRECTIONS / 2; k < DIRECTIONS / 2; k++) {
    const direction = (2 * Math.PI * k) / DIRECTIONS;
    const starts = some.map(({ pose }) => ({ ...pose, yaw: pose.yaw + direction }));
    const free = starts.map((start) => cast(start, 0, HORIZON));
    let pairs = some.flatMap((_, a) => some.slice(0, a).map((_, b) => [a, b]));
    let gain = 0;
    for (let metres = STRIDE; pairs.length > 0; metres += STRIDE) {
      const views = starts.map((start) => look(advance(start, { v: 1, w: 0 }, metres)));
      pairs = pairs.filter(([a, b]) => {
        if (metres > Math.min(free[a], free[b]) - STRIDE / 2) return false;
        const differing = views[a].filter((range, i) => Math.abs(range - views[b][i]) > DIFFERING_RANGE);
        if (differing.length < DIFFERING_RAYS) return true;
        gain += (some[a].weight * some[b].weight) / (STRIDE + metres + TURN_COST * Math.abs(direction));
        return false;
      });
    }
    if (gain > (best?.gain ?? 0)) best = { direction, gain };
    yield;
  }
  return best?.direction;
}
