import type { Fix } from '../../localization/fusion/motion-filter.ts';
import type { GeoPoint } from '../../math/geodesy.ts';
import { frameName, toSeconds } from '../../messages/convert.ts';
import { fixFromGps, fixFromPose, isSoundGps } from '../../messages/fixes.ts';
import { NavSatFix, PoseWithCovarianceStamped } from '../../messages/standard.ts';
import { BEST_EFFORT, type RosNode } from '../../ros/node.ts';
import { fixed, real, text, type ValuesOf } from '../../ros/parameters.ts';

export const GPS_PARAMETERS = {
  gps_topic: fixed(
    text(
      '',
      'The topic on which a GPS receiver publishes NavSatFix messages. Set it to get a position estimate ' +
        'that uses GPS. Navigation does not drive by that estimate.',
    ),
  ),
  'datum.latitude': fixed(
    real(
      0,
      -90,
      90,
      'The latitude of the origin for GPS positions, in degrees. If it and the longitude are both 0, the ' +
        'first fix is the origin. Set both to share one origin between runs or robots.',
    ),
  ),
  'datum.longitude': fixed(
    real(
      0,
      -180,
      180,
      'The longitude of the origin for GPS positions, in degrees. Set it together with datum.latitude.',
    ),
  ),
};

export const GPS_FRAME = 'enu';

export type FixCallback = (time: number, fix: Fix, frame: string) => void;

export function subscribeToGps(
  node: RosNode,
  values: ValuesOf<typeof GPS_PARAMETERS>,
  callback: FixCallback,
): void {
  const given = { latitude: values['datum.latitude'], longitude: values['datum.longitude'] };
  let datum: GeoPoint | undefined = given.latitude === 0 && given.longitude === 0 ? undefined : given;
  node.subscribe(NavSatFix, values.gps_topic, BEST_EFFORT, (message) => {
    if (!isSoundGps(message)) return;
    datum ??= { latitude: message.latitude, longitude: message.longitude };
    callback(toSeconds(message.header.stamp), fixFromGps(message, datum), GPS_FRAME);
  });
}

export function subscribeToPoses(node: RosNode, topic: string, callback: FixCallback): void {
  node.subscribe(PoseWithCovarianceStamped, topic, BEST_EFFORT, (message) => {
    const fix = fixFromPose(message);
    if (fix) callback(toSeconds(message.header.stamp), fix, frameName(message.header.frame_id));
  });
}
