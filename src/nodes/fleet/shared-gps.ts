import { SharedGps, UNKNOWN_VARIANCE } from '../../fleet/shared-gps.ts';
import { diagonal, rowsOf } from '../../math/matrix3.ts';
import { toHeader, toPoseWithCovariance } from '../../messages/convert.ts';
import { PoseWithCovarianceStamped } from '../../messages/standard.ts';
import { RELIABLE, type RosNode } from '../../ros/node.ts';
import { real, type ValuesOf } from '../../ros/parameters.ts';
import { GPS_FRAME, GPS_PARAMETERS, subscribeToGps } from '../inputs/fixes.ts';
import { INITIAL_POSE_PARAMETERS, initialPoseOf } from '../inputs/initial-pose.ts';
import type { Odometer } from '../inputs/odometer.ts';
import type { FleetLink } from './link.ts';

export const SHARED_GPS_PARAMETERS = {
  ...GPS_PARAMETERS,
  ...INITIAL_POSE_PARAMETERS,
  gps_correlation: real(
    0.9,
    0,
    0.9999,
    'The correlation between the GPS errors of two robots, where 0 means independent. Lower it if the ' +
      'robots are far apart or have different receivers.',
  ),
  odometry_drift: real(
    0.03,
    0.0001,
    1,
    "The odometry's error as a share of the distance driven. It weighs odometry against GPS in " +
      'fleet/gps_pose. Raise it on slippery ground.',
  ),
};

/** Corrects GPS by the whole fleet's odometry, which starts from `initial_pose`, east and north of the datum. */
export function shareGps(
  node: RosNode,
  link: FleetLink,
  odometer: Odometer,
  values: ValuesOf<typeof SHARED_GPS_PARAMETERS>,
): void {
  const publisher = node.publisher(PoseWithCovarianceStamped, 'fleet/gps_pose', RELIABLE);
  const gps = new SharedGps(initialPoseOf(values));
  odometer.onReset(() => gps.resetOdometry());
  odometer.onUpdate(() => gps.addOdometry(odometer.trail.latest));
  link.on(['gps'], (report, name) => gps.receive(name, report));
  subscribeToGps(node, values, (stamp, { x, y, covariance: [xx, , yy] }) => {
    const own = gps.report(node.now(), { x, y }, (xx + yy) / 2, values.odometry_drift);
    link.send({ kind: 'gps', ...own });
    const { pose, variance } = gps.fuse(own, values.gps_correlation);
    const covariance = rowsOf(diagonal(variance, variance, UNKNOWN_VARIANCE));
    publisher.publish(toPoseWithCovariance(toHeader(stamp, GPS_FRAME), pose, covariance));
  });
}
