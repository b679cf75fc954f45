import type { Fix } from '../../localization/fusion/motion-filter.ts';
import { toEastNorth, type GeoPoint } from '../../math/geodesy.ts';
import { frameName, fromPoseMessage, toSeconds } from '../../messages/convert.ts';
import { NavSatFix, PoseWithCovarianceStamped } from '../../messages/standard.ts';
import { BEST_EFFORT, type RosNode } from '../../ros/node.ts';
import { fixed, real, text, type ValuesOf } from '../../ros/parameters.ts';

export const GPS_PARAMETERS = {
  gps_topic: fixed(text('', 'A NavSatFix topic to fuse.')),
  'datum.latitude': fixed(
    real(0, -90, 90, 'GPS positions are metres east and north of here. With both 0, of the first fix.'),
  ),
  'datum.longitude': fixed(real(0, -180, 180, 'In degrees.')),
};

export const GPS_FRAME = 'enu';
/** Variances for a receiver, and for a pose, that states none. */
const GPS_VARIANCE = 2.5 ** 2;
const POSE_VARIANCE = 0.05 ** 2;

export type FixCallback = (time: number, fix: Fix, frame: string) => void;

export function subscribeToGps(
  node: RosNode,
  values: ValuesOf<typeof GPS_PARAMETERS>,
  callback: FixCallback,
): void {
  const given = { latitude: values['datum.latitude'], longitude: values['datum.longitude'] };
  let datum: GeoPoint | undefined = given.latitude === 0 && given.longitude === 0 ? undefined : given;
  node.subscribe(NavSatFix, values.gps_topic, BEST_EFFORT, (message) => {
    const { header, status, latitude, longitude, position_covariance: stated } = message;
    if (status.status < 0 || !(Math.abs(latitude) <= 90 && Math.abs(longitude) <= 360)) return;
    const position = toEastNorth((datum ??= { latitude, longitude }), message);
    callback(
      toSeconds(header.stamp),
      { ...position, covariance: sound(stated[0], stated[1], stated[4], GPS_VARIANCE) },
      GPS_FRAME,
    );
  });
}

export function subscribeToPoses(node: RosNode, topic: string, callback: FixCallback): void {
  node.subscribe(
    PoseWithCovarianceStamped,
    topic,
    BEST_EFFORT,
    ({ header, pose: { pose, covariance: stated } }) => {
      const given = fromPoseMessage(pose);
      if (!given) return;
      // A source of positions alone gives its heading a huge variance.
      const heading =
        stated[35] < 10
          ? { yaw: given.yaw, variance: stated[35] > 0 ? stated[35] : POSE_VARIANCE }
          : undefined;
      const covariance = sound(stated[0], stated[1], stated[7], POSE_VARIANCE);
      callback(
        toSeconds(header.stamp),
        { x: given.x, y: given.y, covariance, heading },
        frameName(header.frame_id),
      );
    },
  );
}

function sound(xx: number, xy: number, yy: number, fallback: number): Fix['covariance'] {
  return xx > 0 && xx * yy > xy * xy && xx + yy < 1e12 ? [xx, xy, yy] : [fallback, 0, fallback];
}
