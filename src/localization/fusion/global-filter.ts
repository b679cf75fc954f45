import { diagonal } from '../../math/matrix3.ts';
import { bearing, distance, type Pose } from '../../math/pose.ts';
import type { FilterName } from './kalman.ts';
import { MotionFilter, type Fix } from './motion-filter.ts';

/** Fixes without a heading give one once the robot has moved this many times their error. */
const BASELINE = 6;

/** Starts a filter in the frame of absolute fixes, as soon as they give a heading. */
export class GlobalFilter {
  filter: MotionFilter | undefined;
  readonly #name: FilterName;
  #first: { fix: Fix; odomFromBase: Pose } | undefined;

  constructor(name: FilterName) {
    this.#name = name;
  }

  addFix(time: number, fix: Fix, odomFromBase: Pose): void {
    if (this.filter) return this.filter.addFix(time, fix);
    const [xx, xy, yy] = fix.covariance;
    const heading = fix.heading ?? this.#headingFromMotion(fix, odomFromBase);
    if (!heading) return;
    const covariance = diagonal(xx, yy, heading.variance).with(1, xy).with(3, xy);
    this.filter = new MotionFilter(time, { ...fix, yaw: heading.yaw }, { filter: this.#name, covariance });
  }

  #headingFromMotion(fix: Fix, odomFromBase: Pose): Fix['heading'] {
    const first = (this.#first ??= { fix, odomFromBase });
    const sigma = Math.sqrt(
      (first.fix.covariance[0] + first.fix.covariance[2] + fix.covariance[0] + fix.covariance[2]) / 2,
    );
    const driven = distance(first.odomFromBase, odomFromBase);
    if (driven < Math.max(0.3, BASELINE * sigma)) return undefined;
    return {
      yaw: odomFromBase.yaw + bearing(first.fix, fix) - bearing(first.odomFromBase, odomFromBase),
      variance: 2 * (sigma / driven) ** 2,
    };
  }
}
