import type { PoseHypotheses } from '../../control/behaviors/local-map.ts';
import { compose, invert, type Pose } from '../../math/pose.ts';
import { fromPoseMessage, toSeconds } from '../../messages/convert.ts';
import { PoseArray } from '../../messages/standard.ts';
import { LATCHED, type RosNode } from '../../ros/node.ts';
import { AMCL_STATUS, SLAM_STATUS, TOPICS } from '../../messages/channels.ts';
import { StatusListener } from '../../ros/status.ts';
import type { ScanSynchronizer } from './scan-synchronizer.ts';

const MAX_HYPOTHESES = 64;

/** Follows where the robot may be. Any other localizer than ours is taken at its word. */
export function watchPoseHypotheses(
  node: RosNode,
  { odometer, frames }: ScanSynchronizer,
): () => PoseHypotheses {
  const [amcl, slam] = [new StatusListener(node, AMCL_STATUS), new StatusListener(node, SLAM_STATUS)];
  let possible: Pose[] = [];
  node.subscribe(PoseArray, TOPICS.hypotheses, LATCHED, ({ header, poses }) => {
    if (odometer.trail.isEmpty) return;
    const baseFromOdom = invert(odometer.trail.at(toSeconds(header.stamp)));
    possible = poses
      .slice(0, MAX_HYPOTHESES)
      .flatMap((pose) => fromPoseMessage(pose) ?? [])
      .map((pose) => compose(pose, baseFromOdom));
  });
  odometer.onReset(() => (possible = []));
  return () => {
    const { mapFromOdom } = frames;
    if (mapFromOdom && amcl.last?.ready !== false && slam.last?.ready !== false)
      return { mapFromOdom: [mapFromOdom], isSure: true, isComplete: true };
    return {
      mapFromOdom: possible,
      isSure: false,
      isComplete: amcl.last?.all_listed === true && possible.length > 0,
    };
  };
}
