import { cellCentre, isFree } from '../maps/grid.ts';
import type { Job } from '../math/job.ts';
import { distance, wrapAngle, type Point, type Pose } from '../math/pose.ts';
import type { LikelihoodField } from './likelihood-field.ts';
import type { SurfaceMap } from './surface-map.ts';

/** The lattice of poses that is tried, in metres and headings. It is fine enough for scan matching to finish from. */
const SPACING = 0.15;
const HEADINGS = 60;
const KEPT = 60;

export function isSamePlace(a: Pose, b: Pose): boolean {
  return distance(a, b) < 0.3 && Math.abs(wrapAngle(a.yaw - b.yaw)) < 0.3;
}

/** The grid-frame poses, each a place of its own, from which base-frame returns fit the map best. */
export function* searchMap(
  { grid }: SurfaceMap,
  field: LikelihoodField,
  returns: readonly Point[],
): Job<Pose[]> {
  const score = field.scorer(returns);
  const stride = Math.max(1, Math.round(SPACING / grid.resolution));
  let best: (Pose & { score: number })[] = [];
  let threshold = 0;
  const prune = (): void => {
    const ranked = best.sort((a, b) => b.score - a.score);
    best = [];
    for (const pose of ranked)
      if (best.length < KEPT && !best.some((kept) => isSamePlace(kept, pose))) best.push(pose);
    if (best.length === KEPT) threshold = best[KEPT - 1].score;
  };
  for (let row = 0; row < grid.height; row += stride) {
    for (let cell = row * grid.width; cell < (row + 1) * grid.width; cell += stride) {
      if (!isFree(grid.cells[cell])) continue;
      const { x, y } = cellCentre(grid, cell);
      for (let k = 0; k < HEADINGS; k++) {
        const yaw = (2 * Math.PI * k) / HEADINGS;
        const value = score(x, y, yaw);
        if (value > threshold) best.push({ x, y, yaw, score: value });
      }
      if (best.length > 8 * KEPT) prune();
      yield;
    }
  }
  prune();
  return best;
}
