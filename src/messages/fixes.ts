import type { Fix } from '../localization/fusion/motion-filter.ts';
import { toEastNorth, type GeoPoint } from '../math/geodesy.ts';
import { fromPoseMessage } from './convert.ts';
import type { NavSatFix, PoseWithCovarianceStamped } from './standard.ts';

/** Variances for a receiver, and for a pose, that states none. */
const GPS_VARIANCE = 2.5 ** 2;
const POSE_VARIANCE = 0.05 ** 2;

export function isSoundGps({ status, latitude, longitude }: NavSatFix): boolean {
  return status.status >= 0 && Math.abs(latitude) <= 90 && Math.abs(longitude) <= 360;
}

/** In metres east and north of the datum. */
export function fixFromGps(message: NavSatFix, datum: GeoPoint): Fix {
  const stated = message.position_covariance;
  return { ...toEastNorth(datum, message), covariance: sound(stated[0], stated[1], stated[4], GPS_VARIANCE) };
}

/** Undefined for a pose that is not finite. */
export function fixFromPose({
  pose: { pose, covariance: stated },
}: PoseWithCovarianceStamped): Fix | undefined {
  const given = fromPoseMessage(pose);
  if (!given) return undefined;
  // A source of positions alone gives its heading a huge variance.
  const heading =
    stated[35] < 10 ? { yaw: given.yaw, variance: stated[35] > 0 ? stated[35] : POSE_VARIANCE } : undefined;
  const covariance = sound(stated[0], stated[1], stated[7], POSE_VARIANCE);
  return { x: given.x, y: given.y, covariance, heading };
}

function sound(xx: number, xy: number, yy: number, fallback: number): Fix['covariance'] {
  return xx > 0 && xx * yy > xy * xy && xx + yy < 1e12 ? [xx, xy, yy] : [fallback, 0, fallback];
}
