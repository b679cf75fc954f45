import { stepNoise } from '../localization/models/motion-noise.ts';
import { sightWalls } from '../localization/models/wall-sighting.ts';
import type { Job } from '../math/job.ts';
import { diagonal } from '../math/matrix3.ts';
import { between, compose, IDENTITY, norm, type Pose } from '../math/pose.ts';
import type { Sweep } from '../perception/sweep.ts';
import { toKeyScan, type PlacedScan } from '../perception/key-scan.ts';
import { usableReturns } from '../perception/surfels.ts';
import { isKeyframeApart } from '../perception/laser-odometry.ts';
import { LineEkf } from './line-ekf.ts';
import type { Mapper, MapperOptions } from './mapper.ts';

/** The filter is updated after this much motion, in metres or radians: the same view again is no new evidence. */
const UPDATE_DISTANCE = 0.08;
const UPDATE_ANGLE = 0.1;

/** EKF-SLAM on the straight walls in each scan. It suits small places with many of them, and never revises the past. */
export class EkfSlam implements Mapper {
  readonly hasWork = false;
  readonly #filter: LineEkf;
  readonly #keepTrajectory: boolean;
  readonly #keyframes: PlacedScan[] = [];
  readonly #trajectory: Pose[] = [];
  #sinceUpdate = IDENTITY;

  constructor({ start, keepTrajectory }: MapperOptions) {
    this.#filter = new LineEkf(start);
    this.#keepTrajectory = keepTrajectory;
  }

  get pose(): Pose {
    return compose(this.#filter.pose, this.#sinceUpdate);
  }

  add(step: Pose, sweep: Sweep): void {
    const motion = (this.#sinceUpdate = compose(this.#sinceUpdate, step));
    const last = this.#keyframes.at(-1);
    if (!last || norm(motion.x, motion.y) >= UPDATE_DISTANCE || Math.abs(motion.yaw) >= UPDATE_ANGLE) {
      const { along, across, yaw } = stepNoise(motion);
      // Twice AMCL's noise: one wrongly refused wall costs this filter more than a little doubt does.
      this.#filter.move(motion, diagonal(4 * along ** 2, 4 * across ** 2, 4 * yaw ** 2));
      this.#sinceUpdate = IDENTITY;
      for (const sighting of sightWalls(usableReturns(sweep), sweep.lidarInBase))
        this.#filter.observe(sighting);
      if (!last || isKeyframeApart(between(last.pose, this.pose)))
        this.#keyframes.push({ pose: this.pose, scan: toKeyScan(sweep) });
    }
    if (this.#keepTrajectory) this.#trajectory.push(this.pose);
  }

  *work(): Job<void> {}

  *conclude(): Job<void> {}

  keyframes(): readonly PlacedScan[] {
    return this.#keyframes;
  }

  trajectory(): Pose[] {
    return this.#trajectory;
  }
}
