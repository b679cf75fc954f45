import { upwardShareOf, type Mount } from './beams.ts';
import { wrapAngle } from '../math/pose.ts';
import type { PoseTrail } from './pose-trail.ts';

/** What an IMU says about the vertical, in rad/s and radians. One that gives no orientation has no `yaw`. */
export interface GyroSample {
  readonly time: number;
  readonly rate: number;
  readonly yaw: number | undefined;
}

/** Two turns that differ by less than this, in radians, come from one source. */
const SAME_TURN = 1e-4;

/**
 * The turn rate to integrate for a sample. A TurtleBot3 sends only a few of its gyro's samples, so their sum
 * wanders with every jolt that they catch or miss. Its orientation sums them all; but that of another IMU may follow a
 * compass, or be a constant. So the orientation counts only where the base's own odometry turns by just as much.
 */
export function turnRateOf(sample: GyroSample, before: GyroSample | undefined, odometry: PoseTrail): number {
  if (sample.yaw === undefined || before?.yaw === undefined || sample.time <= before.time) return sample.rate;
  const turn = wrapAngle(sample.yaw - before.yaw);
  const byBase = odometry.at(sample.time).yaw - odometry.at(before.time).yaw;
  if (turn === 0 || !(Math.abs(wrapAngle(turn - byBase)) < SAME_TURN)) return sample.rate;
  // The mean holds for the middle of the interval. The samples carry it to the end, and their noise cancels in the sum.
  return turn / (sample.time - before.time) + (sample.rate - before.rate) / 2;
}

/** How much of an IMU's z axis points up: −1 when it is upside down. NaN if it lies on its side, or its place is not known. */
export function uprightnessOf(mount: Mount | undefined): number {
  const upright = mount ? upwardShareOf(mount) : 0;
  return Math.abs(upright) > 0.7 ? upright : NaN;
}
