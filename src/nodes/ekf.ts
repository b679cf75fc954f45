import { calibrated } from '../localization/calibration.ts';
import { GlobalFilter } from '../localization/fusion/global-filter.ts';
import { FILTER_NAMES } from '../localization/fusion/kalman.ts';
import { MotionFilter } from '../localization/fusion/motion-filter.ts';
import {
  fromPoseMessage,
  toCovariance,
  toHeader,
  toPoseWithCovariance,
  toSeconds,
  toTwist,
} from '../messages/convert.ts';
import { Imu, Odometry } from '../messages/standard.ts';
import { BEST_EFFORT, RELIABLE, type RosNode } from '../ros/node.ts';
import { choice, declareParameters, fixed, flag, text } from '../ros/parameters.ts';
import { turnRateOf, uprightnessOf, type GyroSample } from '../perception/gyro.ts';
import { EKF_STATUS, GUARD_STATUS } from '../messages/channels.ts';
import { Frames } from './inputs/frames.ts';
import { Odometer } from './inputs/odometer.ts';
import { startReporting, StatusListener } from '../ros/status.ts';
import { GPS_PARAMETERS, subscribeToGps, subscribeToPoses, type FixCallback } from './inputs/fixes.ts';
import { CALIBRATION_PARAMETERS, wheelScalesOf } from './parameters/robot.ts';

export const parameters = {
  filter: fixed(choice(FILTER_NAMES, 'The extended or the unscented Kalman filter.')),
  ...CALIBRATION_PARAMETERS,
  ...GPS_PARAMETERS,
  pose_topic: fixed(text('', 'A PoseWithCovarianceStamped topic to fuse, in place of GPS.')),
  use_imu: flag(true, "Fuse the gyro's turn rate."),
};

/** Gyro samples wait for the odometry of their time, but no more of them than this. */
const MAX_HELD = 200;

/** Fuses `odom` and `imu` into `odometry/filtered`, and with absolute fixes also into `odometry/global`. */
export function start(node: RosNode): void {
  const { values } = declareParameters(node, parameters);
  const odometer = new Odometer(node);
  const frames = new Frames(node, odometer);
  const guard = new StatusListener(node, GUARD_STATUS);
  const publisher = node.publisher(Odometry, 'odometry/filtered', RELIABLE);
  const globalPublisher =
    values.gps_topic || values.pose_topic ? node.publisher(Odometry, 'odometry/global', RELIABLE) : undefined;
  let filter: MotionFilter | undefined;
  let global = new GlobalFilter(values.filter);
  let globalFrame = '';
  let held: Imu[] = [];
  let lastSample: GyroSample | undefined;

  const fuseGyro = (filters: readonly MotionFilter[], until: number): void => {
    const due = held.filter(({ header }) => toSeconds(header.stamp) <= until + 0.005);
    held = held.filter(
      ({ header }) => toSeconds(header.stamp) > until + 0.005 && toSeconds(header.stamp) < until + 1,
    );
    const upright = uprightnessOf(due.length > 0 ? frames.mountOf(due[0].header.frame_id) : undefined);
    if (Number.isNaN(upright) || guard.last?.warning === 'gyro_fault') return;
    for (const { header, angular_velocity, orientation } of due) {
      const time = toSeconds(header.stamp);
      const yaw = fromPoseMessage({ position: { x: 0, y: 0, z: 0 }, orientation })?.yaw;
      const sample = { time, rate: angular_velocity.z / upright, yaw };
      const rate = turnRateOf(sample, lastSample, odometer.trail);
      lastSample = sample;
      if (time > until - 0.5) for (const each of filters) each.addGyro(time, rate);
    }
  };

  node.subscribe(Imu, 'imu', { ...BEST_EFFORT, depth: 20 }, (imu) => {
    if (values.use_imu && imu.angular_velocity_covariance[0] >= 0 && held.push(imu) > MAX_HELD) held.shift();
  });
  const takeFix: FixCallback = (time, fix, frame) => {
    // A fix from the future, or with no stamp, is on another clock.
    const stamp =
      Math.abs(time - odometer.now()) < 10
        ? Math.min(time, odometer.trail.latestTime)
        : odometer.trail.latestTime;
    if (!odometer.fault()) global.addFix(stamp, fix, odometer.trail.at(stamp));
    globalFrame = frame;
  };
  if (values.pose_topic) subscribeToPoses(node, values.pose_topic, takeFix);
  else if (values.gps_topic) subscribeToGps(node, values, takeFix);

  const toOdometry = ({ time, pose, velocity, covariance }: MotionFilter, frame: string): Odometry => ({
    ...toPoseWithCovariance(toHeader(time, frame), pose, covariance),
    child_frame_id: odometer.baseFrame,
    twist: {
      twist: toTwist(velocity),
      covariance: toCovariance(
        covariance.slice(3, 5).map((row) => row.slice(3, 5)),
        [0, 5],
      ),
    },
  });
  odometer.onReset(() => ([filter, global] = [undefined, new GlobalFilter(values.filter)]));
  odometer.onUpdate(() => {
    const { latestTime, latest, velocity } = odometer.trail;
    // Velocities cannot bridge a gap in the messages; the base's own pose can.
    if (!filter || latestTime - filter.time > 0.5)
      filter = new MotionFilter(latestTime, latest, { filter: values.filter });
    const filters = global.filter ? [filter, global.filter] : [filter];
    fuseGyro(filters, latestTime);
    for (const each of filters)
      each.addWheels(latestTime, calibrated(velocity, wheelScalesOf(values), values.wheel_separation));
    publisher.publish(toOdometry(filter, odometer.odomFrame));
    if (global.filter) globalPublisher?.publish(toOdometry(global.filter, globalFrame));
  });
  startReporting(node, EKF_STATUS, () => ({
    state: odometer.fault()?.code ?? 'fusing',
    gyro_bias: filter?.gyroBias,
    outliers: (global.filter ?? filter)?.outliers,
  }));
}
