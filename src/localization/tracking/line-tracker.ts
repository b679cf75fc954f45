import type { Segment } from '../../maps/line-extraction.ts';
import { offsetFrom } from '../../math/line-fit.ts';
import { add3, diagonal, rotation3, sandwich, type Matrix3 } from '../../math/matrix3.ts';
import { compose, distance, IDENTITY, norm, transformPoint, wrapAngle, type Pose } from '../../math/pose.ts';
import type { Sweep } from '../../perception/sweep.ts';
import { correct, type Gaussian, type Reading } from '../fusion/kalman.ts';
import { stepNoise } from '../models/motion-noise.ts';
import type { PoseTracker } from './pose-tracker.ts';
import { sightWalls, type WallSighting } from '../models/wall-sighting.ts';

/** χ² with two degrees of freedom, at 99.9 %. */
const GATE = 13.8;
/** Metres by which a sighting may lie beyond the end of its wall. */
const EXTENT_SLACK = 0.3;

/** EKF localization against a map's straight walls (Leonard and Durrant-Whyte, 1991). */
export class LineTracker implements PoseTracker {
  readonly #walls: readonly Segment[];
  readonly #resolution: number;
  #belief: Gaussian;
  #sinceUpdate = IDENTITY;

  /** The walls are in the grid frame, and were drawn from cells of `resolution` metres. */
  constructor(walls: readonly Segment[], resolution: number, pose: Pose, sigma: number, yawSigma: number) {
    [this.#walls, this.#resolution] = [walls, resolution];
    const covariance = diagonal(sigma ** 2, sigma ** 2, yawSigma ** 2);
    this.#belief = { mean: [pose.x, pose.y, pose.yaw], covariance };
  }

  get pose(): Pose {
    const [x, y, yaw] = this.#belief.mean;
    return { x, y, yaw: wrapAngle(yaw) };
  }

  get covariance(): Matrix3 {
    return this.#belief.covariance;
  }

  update(step: Pose, sweep: Sweep, settling: number): void {
    this.#move(step);
    const motion = (this.#sinceUpdate = compose(this.#sinceUpdate, step));
    // The same view again is no new evidence.
    if (settling === 0 && norm(motion.x, motion.y) < 0.03 && Math.abs(motion.yaw) < 0.05) return;
    this.#sinceUpdate = IDENTITY;
    for (const sighting of sightWalls(sweep.outline, sweep.lidarInBase)) this.#observe(sighting);
  }

  #move(step: Pose): void {
    const before = this.pose;
    const { x, y, yaw } = compose(before, step);
    // Twice odometry's noise: one wrongly refused wall costs more than a little doubt does.
    const noise = stepNoise(step, 2);
    const added = diagonal(noise.along ** 2, noise.across ** 2, noise.yaw ** 2);
    const carried = sandwich([1, 0, before.y - y, 0, 1, x - before.x, 0, 0, 1], this.covariance);
    this.#belief = { mean: [x, y, yaw], covariance: add3(carried, sandwich(rotation3(before.yaw), added)) };
  }

  /** Takes the sighting to be of the wall that it fits best, if any fits. */
  #observe(sighting: WallSighting): void {
    const { pose } = this;
    const middle = transformPoint(pose, sighting.middle);
    let best = { belief: this.#belief, chiSquared: GATE };
    for (const { from, to, line } of this.#walls) {
      const length = distance(from, to);
      const along = ((middle.x - from.x) * (to.x - from.x) + (middle.y - from.y) * (to.y - from.y)) / length;
      const offset = offsetFrom(line, middle);
      if (Math.abs(offset) > 1.5 || along < -EXTENT_SLACK || along > length + EXTENT_SLACK) continue;
      // An outline runs with its free space on the left, so this is the side that can be seen.
      const facing = Math.atan2(to.x - from.x, from.y - to.y);
      const lever = line.normalY * (middle.x - pose.x) - line.normalX * (middle.y - pose.y);
      const readings: Reading[] = [
        {
          row: [0, 0, 1],
          innovation: wrapAngle(facing - pose.yaw - sighting.facing),
          variance: sighting.facingVariance + (this.#resolution / length) ** 2,
        },
        {
          row: [line.normalX, line.normalY, lever],
          innovation: -offset,
          variance: sighting.offsetVariance + (this.#resolution / 2) ** 2,
        },
      ];
      const trial = correct(this.#belief, readings);
      if (trial.chiSquared < best.chiSquared) best = trial;
    }
    this.#belief = best.belief;
  }
}
