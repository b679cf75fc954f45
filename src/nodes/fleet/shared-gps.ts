import { fuseGps, type GpsReport } from '../../fleet/correlated-gps.ts';
import { diagonal, rowsOf } from '../../math/matrix3.ts';
import { between, compose, distance, type Pose } from '../../math/pose.ts';
import { toHeader, toPoseWithCovariance } from '../../messages/convert.ts';
import { PoseWithCovarianceStamped } from '../../messages/standard.ts';
import { RELIABLE, type RosNode } from '../../ros/node.ts';
import { real, type ValuesOf } from '../../ros/parameters.ts';
import { GPS_FRAME, GPS_PARAMETERS, subscribeToGps } from '../inputs/fixes.ts';
import { INITIAL_POSE_PARAMETERS, initialPoseOf } from '../inputs/initial-pose.ts';
import type { Odometer } from '../inputs/odometer.ts';
import type { Radio } from './radio.ts';

export const SHARED_GPS_PARAMETERS = {
  ...GPS_PARAMETERS,
  ...INITIAL_POSE_PARAMETERS,
  gps_correlation: real(0.9, 0, 0.9999, "How alike two robots' GPS errors are."),
  odometry_drift: real(0.03, 0.0001, 1, "Odometry's error, as a share of the distance driven."),
};

/** A teammate's report counts for this many seconds. */
const LIFETIME = 1.5;
/** The variance of a position that nobody gave. */
const UNKNOWN = 1e6;

/** Corrects GPS by the whole fleet's odometry, which starts from `initial_pose`, east and north of the datum. */
export function shareGps(
  node: RosNode,
  radio: Radio,
  odometer: Odometer,
  values: ValuesOf<typeof SHARED_GPS_PARAMETERS>,
): void {
  const publisher = node.publisher(PoseWithCovarianceStamped, 'fleet/gps_pose', RELIABLE);
  const reports = new Map<string, GpsReport & { time: number }>();
  let [pose, metres] = [initialPoseOf(values), 0];
  let last: Pose | undefined;
  odometer.onReset(() => (last = undefined));
  odometer.onUpdate(() => {
    const { latest } = odometer.trail;
    metres += distance(last ?? latest, latest);
    pose &&= compose(pose, between(last ?? latest, latest));
    last = latest;
  });
  radio.on(['gps'], (report, name) => reports.set(name, report));
  subscribeToGps(node, values, (stamp, { x, y, covariance }) => {
    const odometryVariance = pose ? 0.01 ** 2 + (values.odometry_drift * metres) ** 2 : UNKNOWN;
    const own = {
      time: node.now(),
      gps: { x, y },
      gpsVariance: (covariance[0] + covariance[2]) / 2,
      odometry: pose ?? { x, y },
      odometryVariance,
    };
    radio.send({ kind: 'gps', ...own });
    for (const [name, { time }] of reports) if (Math.abs(own.time - time) > LIFETIME) reports.delete(name);
    const [{ variance, ...position }] = fuseGps([own, ...reports.values()], values.gps_correlation);
    publisher.publish(
      toPoseWithCovariance(
        toHeader(stamp, GPS_FRAME),
        { ...position, yaw: pose?.yaw ?? 0 },
        rowsOf(diagonal(variance, variance, UNKNOWN)),
      ),
    );
  });
}
