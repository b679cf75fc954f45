import type { Job } from '../math/job.ts';
import { between, compose, interpolatePoses, type Pose } from '../math/pose.ts';
import type { Sweep } from '../perception/sweep.ts';
import type { PlacedScan } from '../perception/key-scan.ts';

/** A SLAM method. Poses are in the map frame. */
export interface Mapper {
  /** Takes a scan and the odometry step since the last. Quick: whatever takes long waits for `work`. */
  add(step: Pose, sweep: Sweep): void;
  readonly hasWork: boolean;
  work(): Job<void>;
  /** The last of the work, once no more scans will come. */
  conclude(): Job<void>;
  /** At the latest scan. */
  readonly pose: Pose;
  /** What the map is drawn from. */
  keyframes(): readonly PlacedScan[];
  /** The best estimate, in hindsight, for every scan so far. Empty unless the mapper was made to keep it. */
  trajectory(): Pose[];
}

export interface MapperOptions {
  readonly start: Pose;
  readonly seed: number;
  readonly keepTrajectory: boolean;
}

/** Bends a drifting trajectory through better poses that are known for some of its scans, the first among them. */
export function throughFixes(
  drifting: readonly Pose[],
  fixes: readonly { scan: number; pose: Pose }[],
): Pose[] {
  let k = 0;
  return drifting.map((pose, scan) => {
    while (fixes[k + 1]?.scan <= scan) k++;
    const from = (fix: (typeof fixes)[number]): Pose => compose(fix.pose, between(drifting[fix.scan], pose));
    const next = fixes.at(k + 1);
    return next
      ? interpolatePoses(from(fixes[k]), from(next), (scan - fixes[k].scan) / (next.scan - fixes[k].scan))
      : from(fixes[k]);
  });
}
