import type { Matrix3 } from '../../math/matrix3.ts';
import type { Pose } from '../../math/pose.ts';
import type { Sweep } from '../../perception/sweep.ts';
import type { ParticleFilter } from './particle-filter.ts';

export const TRACKING_METHODS = ['amcl', 'lines'] as const;
export type TrackingMethod = (typeof TRACKING_METHODS)[number];

/** Follows a robot whose pose is roughly known. In the grid frame. */
export interface PoseTracker {
  readonly pose: Pose;
  readonly covariance: Matrix3;
  /** The map's metres for each true one. */
  readonly mapScale?: { readonly mean: number; readonly sigma: number };
  readonly particles?: ParticleFilter;
  /** Takes a scan and the odometry step since the last. `settling` counts down the first scans after a new pose. */
  update(step: Pose, sweep: Sweep, settling: number): void;
}
