import { MAP_FRAME, toHeader, toPoseMessage } from '../messages/convert.ts';
import { LoadMap } from '../messages/nav2.ts';
import { PoseWithCovarianceStamped } from '../messages/standard.ts';
import { LATCHED, type RosNode } from '../ros/node.ts';
import { offer } from '../ros/optional-service.ts';
import type { Whereabouts } from './action-host.ts';
import { serveState } from './lifecycle.ts';

/** LoadMap's RESULT_UNDEFINED_FAILURE. */
const UNDEFINED_FAILURE = 255;
/** Seconds between poses. */
const PERIOD = 0.5;

/** While the robot maps, there is no amcl and no map server. This answers what a script would wait for ever to hear from them. */
export function standInForLocalization(node: RosNode, sensors: Whereabouts, isMapping: () => boolean): void {
  for (const name of ['slam', 'slam_toolbox', 'amcl'])
    serveState(node, name, () => (isMapping() ? 'active' : 'activating'));
  const poses = node.publisher(PoseWithCovarianceStamped, 'amcl_pose', LATCHED);
  node.every(PERIOD, () => {
    const pose = isMapping() && sensors.frames.mapFromBase;
    if (!pose) return;
    // All zeros stand for a covariance that is not known.
    poses.publish({
      header: toHeader(sensors.odometer.now(), MAP_FRAME),
      pose: { pose: toPoseMessage(pose), covariance: new Float64Array(36) },
    });
  });
  offer(node, LoadMap, 'map_server/load_map', () => {
    node.log.warn(
      'Refused map_server/load_map, because the robot is mapping. Start Trundle with --map instead.',
    );
    return { result: UNDEFINED_FAILURE };
  });
}
