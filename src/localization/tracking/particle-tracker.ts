import type { Matrix3 } from '../../math/matrix3.ts';
import { between, compose, distance, IDENTITY, norm, wrapAngle, type Pose } from '../../math/pose.ts';
import { evenSubset } from '../../math/subset.ts';
import type { Sweep } from '../../perception/sweep.ts';
import type { ParticleCloud } from './particle-cloud.ts';
import type { PoseTrack } from './pose-track.ts';
import type { PoseTracker } from './pose-tracker.ts';
import type { SurfaceMap } from '../models/surface-map.ts';

/** The particles are updated after this much motion, in metres or radians. */
const UPDATE_DISTANCE = 0.1;
const UPDATE_ANGLE = 0.2;
/** No robot sets off from rest with a step this large, in metres and radians together. */
const CATCHING_UP = 0.4;
const MATCHED_RETURNS = 180;
/**
 * The track moves to the particles' pose only if this share more of the returns, and this many, land on the map
 * from there. A few boxes in an empty hall can always be made to fit something.
 */
const BETTER_SHARE = 0.15;
const BETTER_HITS = 20;
const GOOD_FIT = 0.6;

/** The particles find the right neighbourhood, and a Gaussian track within it gives the pose to about a centimetre. */
export class ParticleTracker implements PoseTracker {
  readonly #map: { readonly surfaces: SurfaceMap };
  readonly #cloud: ParticleCloud;
  #track: PoseTrack;
  #sinceUpdate = IDENTITY;
  #lastStep = IDENTITY;
  #whenLastMoved: Pose;
  #stalled = false;

  constructor(map: { readonly surfaces: SurfaceMap }, cloud: ParticleCloud, track: PoseTrack) {
    this.#map = map;
    this.#cloud = cloud;
    this.#whenLastMoved = track.pose;
    this.#track = track;
    const [sigma, , yawSigma] = track.covariance.diag().map(Math.sqrt);
    cloud.seed(track.pose, sigma, yawSigma);
  }

  get pose(): Pose {
    return this.#track.pose;
  }

  get covariance(): Matrix3 {
    return this.#track.covariance.to1DArray();
  }

  get mapScale(): PoseTrack['mapScale'] {
    return this.#track.mapScale;
  }

  update(step: Pose, sweep: Sweep, settling: number): void {
    const returns = evenSubset(sweep.outline, MATCHED_RETURNS);
    const match = (track: PoseTrack): PoseTrack =>
      track.matched(this.#map.surfaces, returns, sweep.lidarInBase);
    const isBetter = (rival: PoseTrack): boolean => {
      const gain = rival.fit - this.#track.fit;
      return rival.fit > GOOD_FIT && gain > BETTER_SHARE && gain * returns.length > BETTER_HITS;
    };
    const before = this.#track;
    const size = norm(step.x, step.y) + Math.abs(step.yaw);
    // Odometry that has stalled catches up in one step, which dates from where it last moved.
    const catchesUp = this.#stalled && size > CATCHING_UP;
    this.#track = match(
      catchesUp ? before.restarted(compose(this.#whenLastMoved, step), 0.1, 0.1) : before.moved(step),
    );
    this.#stalled = size === 0;
    if (this.#track.fit < before.fit - BETTER_SHARE) {
      // Wheels can also stall or slip by more than any noise, so try as if the robot had gone on as it was.
      const rivals = [compose(before.pose, this.#lastStep), this.#track.pose].flatMap((pose) =>
        [0, -0.15, 0.15].map((turn) => match(before.restarted({ ...pose, yaw: pose.yaw + turn }, 0.15, 0.1))),
      );
      const best = rivals.reduce((a, b) => (b.fit > a.fit + 0.02 ? b : a));
      if (isBetter(best)) this.#track = best;
    }
    const track = this.#track;
    this.#lastStep = between(before.pose, track.pose);
    if (size > 0 || settling > 0) this.#whenLastMoved = track.pose;
    const motion = (this.#sinceUpdate = compose(this.#sinceUpdate, step));
    if (settling === 0 && norm(motion.x, motion.y) < UPDATE_DISTANCE && Math.abs(motion.yaw) < UPDATE_ANGLE)
      return;

    // At rest, a little jitter keeps resampling from collapsing the cloud onto a few copies.
    const pose = this.#cloud.update(motion, sweep, 0.01 * settling, track.mapScale.mean);
    this.#sinceUpdate = IDENTITY;
    if (distance(pose, track.pose) < 0.08 && Math.abs(wrapAngle(pose.yaw - track.pose.yaw)) < 0.05) return;
    const rival = match(track.restarted(pose, 0.15, 0.1));
    if (isBetter(rival)) this.#track = rival;
    else if (settling === 0 && distance(pose, track.pose) > 0.5) this.#cloud.seed(track.pose, 0.15, 0.1);
  }
}
