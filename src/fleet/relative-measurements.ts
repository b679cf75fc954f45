import { compose, norm, type Pose } from '../math/pose.ts';
import type { Random } from '../math/random.ts';
import type { RelativeMeasurement } from './events.ts';

/** A variance from this up means "not measured". */
const UNMEASURED = 100;

/** What a detector's pose says. `covariance` is over ROS's six axes; a huge variance leaves that part out. */
export function toRelativeMeasurement(
  { x, y, yaw }: Pose,
  covariance: ArrayLike<number>,
): RelativeMeasurement {
  const sigmaOf = (variance: number): number => (variance > 0 ? Math.sqrt(variance) : 0.1);
  const range = Math.max(0.01, norm(x, y));
  const hasBearing = !(covariance[7] >= UNMEASURED);
  const sigma = sigmaOf(hasBearing ? Math.max(covariance[0], covariance[7]) : covariance[0]);
  return {
    range: [range, sigma],
    bearing: hasBearing ? [Math.atan2(y, x), sigma / range] : undefined,
    yaw: covariance[35] >= UNMEASURED ? undefined : [yaw, sigmaOf(covariance[35])],
  };
}

/** One particle of where the robot that was seen may be, to the millimetre. The observer's own pose has `sigma` and `yawSigma`. */
export function sampleSeenPose(
  observer: Pose & { sigma: number; yawSigma: number },
  { range = [0, 0], bearing, yaw }: RelativeMeasurement,
  random: Random,
): Pose {
  const draw = (measured: RelativeMeasurement['yaw']): number =>
    measured ? measured[0] + random.gaussian(measured[1]) : random.uniform(-Math.PI, Math.PI);
  const [metres, direction] = [draw(range), draw(bearing) + random.gaussian(observer.yawSigma)];
  const {
    x,
    y,
    yaw: heading,
  } = compose(observer, { x: metres * Math.cos(direction), y: metres * Math.sin(direction), yaw: draw(yaw) });
  const [roundX, roundY, roundYaw] = [
    x + random.gaussian(observer.sigma),
    y + random.gaussian(observer.sigma),
    heading,
  ].map((value) => Math.round(1000 * value) / 1000);
  return { x: roundX, y: roundY, yaw: roundYaw };
}
