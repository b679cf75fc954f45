import { OdometryEkf } from '../localization/odometry-ekf.ts';
import { toCovariance, toHeader, toPoseWithCovariance, toSeconds, toTwist } from '../messages/convert.ts';
import { Imu, Odometry } from '../messages/standard.ts';
import { BEST_EFFORT, RELIABLE, type RosNode } from '../ros/node.ts';
import { declareParameters, flag } from '../ros/parameters.ts';
import { statusOf } from './shared/channels.ts';
import { Frames } from './shared/frames.ts';
import { Odometer } from './shared/odometer.ts';
import { startReporting } from './shared/report.ts';

export const parameters = {
  use_imu: flag(true, "Fuse the gyro's turn rate."),
};

/** Gyro samples wait for the odometry of their time, but no more of them than this. */
const MAX_HELD = 200;

/** Fuses `odom` and `imu` into `odometry/filtered`. */
export function start(node: RosNode): void {
  const { values } = declareParameters(node, parameters);
  const odometer = new Odometer(node);
  const frames = new Frames(node, odometer);
  const publisher = node.publisher(Odometry, 'odometry/filtered', RELIABLE);
  let filter: OdometryEkf | undefined;
  let held: Imu[] = [];

  const fuseGyro = (ekf: OdometryEkf, until: number): void => {
    const due = held.filter(({ header }) => toSeconds(header.stamp) <= until + 0.005);
    held = held.filter(
      ({ header }) => toSeconds(header.stamp) > until + 0.005 && toSeconds(header.stamp) < until + 1,
    );
    const mount = due.length > 0 ? frames.mountOf(due[0].header.frame_id) : undefined;
    if (!mount) return;
    // How much of the IMU's z axis points up: −1 when it is upside down. One on its side is of no use here.
    const upright = mount.xAxis.x * mount.yAxis.y - mount.xAxis.y * mount.yAxis.x;
    for (const { header, angular_velocity } of Math.abs(upright) > 0.7 ? due : []) {
      const stamp = toSeconds(header.stamp);
      if (stamp > until - 0.5) ekf.addGyro(stamp, angular_velocity.z / upright);
    }
  };

  node.subscribe(Imu, 'imu', { ...BEST_EFFORT, depth: 20 }, (imu) => {
    if (values.use_imu && imu.angular_velocity_covariance[0] >= 0 && held.push(imu) > MAX_HELD) held.shift();
  });
  odometer.onReset(() => (filter = undefined));
  odometer.onUpdate(() => {
    const { latestTime, latest, velocity } = odometer.trail;
    // Velocities cannot bridge a gap in the messages; the base's own pose can.
    if (!filter || latestTime - filter.time > 0.5) filter = new OdometryEkf(latestTime, latest);
    fuseGyro(filter, latestTime);
    filter.addWheels(latestTime, velocity);
    const { covariance } = filter;
    const ofVelocity = covariance.slice(3, 5).map((row) => row.slice(3, 5));
    publisher.publish({
      ...toPoseWithCovariance(toHeader(latestTime, odometer.odomFrame), filter.pose, covariance),
      child_frame_id: odometer.baseFrame,
      twist: { twist: toTwist(filter.velocity), covariance: toCovariance(ofVelocity, [0, 5]) },
    });
  });
  startReporting(node, statusOf('ekf'), () => ({ state: odometer.fault()?.code ?? 'fusing' }));
}
