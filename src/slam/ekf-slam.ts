import { stepNoise } from '../localization/motion-noise.ts';
import { splitAndMerge, type Segment } from '../maps/line-extraction.ts';
import type { Job } from '../math/job.ts';
import { offsetFrom } from '../math/line-fit.ts';
import { diagonal } from '../math/matrix3.ts';
import {
  between,
  compose,
  distance,
  IDENTITY,
  interpolatePoints,
  norm,
  type Point,
  type Pose,
} from '../math/pose.ts';
import type { Sweep } from '../sensing/sweep.ts';
import { toKeyScan, usableReturns, type PlacedScan } from './key-scan.ts';
import { isKeyframeApart } from './laser-odometry.ts';
import { LineEkf, type WallSighting } from './line-ekf.ts';
import type { Mapper, MapperOptions } from './mapper.ts';

const LINES = { tolerance: 0.06, maxGap: 0.25, minLength: 0.5 };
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
      // Long walls first: they are the surest, and narrow the gate for the rest.
      const sightings = splitAndMerge(usableReturns(sweep), LINES).map((segment) =>
        toSighting(segment, sweep.lidarInBase),
      );
      for (const sighting of sightings.sort((a, b) => b.halfLength - a.halfLength))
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

function toSighting({ from, to, line, points }: Segment, lidar: Point): WallSighting {
  const side = Math.sign(offsetFrom(line, lidar));
  const halfLength = distance(from, to) / 2;
  // The fit's own variances, and a share for walls that are not quite straight.
  const variance = Math.max(0.01, line.thickness) ** 2 / points.length;
  return {
    middle: interpolatePoints(from, to, 0.5),
    facing: Math.atan2(side * line.normalY, side * line.normalX),
    halfLength,
    facingVariance: variance / line.spread ** 2 + (0.01 / halfLength) ** 2 + 0.005 ** 2,
    offsetVariance: variance + 0.012 ** 2,
  };
}
