import { calibrated } from '../localization/calibration.ts';
import { FILTER_NAMES } from '../localization/fusion/kalman.ts';
import type { MotionFilter } from '../localization/fusion/motion-filter.ts';
import { OdometryFusion } from '../localization/fusion/odometry-fusion.ts';
import { fromPoseMessage, toHeader, toOdometry, toSeconds } from '../messages/convert.ts';
import { Imu, Odometry } from '../messages/standard.ts';
import { BEST_EFFORT, RELIABLE, resolveName, type RosNode } from '../ros/node.ts';
import { choice, declareParameters, fixed, flag, text } from '../ros/parameters.ts';
import { EKF_STATUS, GUARD_STATUS } from '../messages/channels.ts';
import { Frames } from './inputs/frames.ts';
import { Odometer } from './inputs/odometer.ts';
import { startReporting, StatusListener } from '../ros/status.ts';
import { GPS_PARAMETERS, subscribeToGps, subscribeToPoses, type FixCallback } from './inputs/fixes.ts';
import { CALIBRATION_PARAMETERS, wheelScalesOf, ODOMETRY_PARAMETERS } from './parameters/robot.ts';

export const parameters = {
  filter: fixed(
    choice(
      FILTER_NAMES,
      'The Kalman filter that fuses the wheels and the gyro: "ekf" is the extended one, and "ukf" the ' +
        'unscented one. Change it to compare them.',
    ),
  ),
  ...CALIBRATION_PARAMETERS,
  ...ODOMETRY_PARAMETERS,
  ...GPS_PARAMETERS,
  pose_topic: fixed(
    text(
      '',
      'A topic of PoseWithCovarianceStamped messages to fuse into odometry/global. Set it if you have ' +
        'motion capture or a similar source. It takes the place of gps_topic.',
    ),
  ),
  use_imu: flag(
    true,
    "Whether the filter uses the gyro's turn rate from the topic imu. Turn it off if the gyro is " +
      'unreliable.',
  ),
};

/** Fuses `odom` and `imu` into `odometry/filtered`, and with absolute fixes also into `odometry/global`. */
export function start(node: RosNode): void {
  const { values } = declareParameters(node, parameters);
  const odometer = new Odometer(node, values.odom_topic);
  const frames = new Frames(node, odometer);
  const guard = new StatusListener(node, GUARD_STATUS);
  // Where the user's own filter publishes that topic, this one would be fed its own output.
  const isReplaced =
    resolveName(node.namespace, values.odom_topic) === resolveName(node.namespace, 'odometry/filtered');
  const publisher = isReplaced ? undefined : node.publisher(Odometry, 'odometry/filtered', RELIABLE);
  const globalPublisher =
    values.gps_topic || values.pose_topic ? node.publisher(Odometry, 'odometry/global', RELIABLE) : undefined;
  const fusion = new OdometryFusion(values.filter, odometer.trail, (frame) => frames.mountOf(frame));
  let globalFrame = '';

  node.subscribe(Imu, 'imu', { ...BEST_EFFORT, depth: 20 }, (imu) => {
    const { header, orientation, angular_velocity } = imu;
    if (!values.use_imu || !(imu.angular_velocity_covariance[0] >= 0)) return;
    const yaw = fromPoseMessage({ position: { x: 0, y: 0, z: 0 }, orientation })?.yaw;
    fusion.addGyro({ time: toSeconds(header.stamp), frame: header.frame_id, rate: angular_velocity.z, yaw });
  });
  const takeFix: FixCallback = (time, fix, frame) => {
    if (!odometer.fault()) fusion.addFix(time, fix, odometer.now());
    globalFrame = frame;
  };
  if (values.pose_topic) subscribeToPoses(node, values.pose_topic, takeFix);
  else if (values.gps_topic) subscribeToGps(node, values, takeFix);

  const toMessage = ({ time, pose, velocity, covariance }: MotionFilter, frame: string): Odometry => {
    const ofVelocity = covariance.slice(3, 5).map((row) => row.slice(3, 5));
    return toOdometry(toHeader(time, frame), odometer.baseFrame, pose, velocity, covariance, ofVelocity);
  };
  odometer.onReset(() => fusion.reset());
  odometer.onUpdate(() => {
    const velocity = calibrated(odometer.trail.velocity, wheelScalesOf(values), values.wheel_separation);
    const local = fusion.update(velocity, guard.last?.warning !== 'gyro_fault');
    publisher?.publish(toMessage(local, odometer.odomFrame));
    if (fusion.global) globalPublisher?.publish(toMessage(fusion.global, globalFrame));
  });
  startReporting(node, EKF_STATUS, () => ({
    state: odometer.fault()?.code ?? 'fusing',
    gyro_bias: fusion.local?.gyroBias,
    outliers: (fusion.global ?? fusion.local)?.outliers,
  }));
}
