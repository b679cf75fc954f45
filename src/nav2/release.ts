import { MISSED_WAYPOINT, WAYPOINT_STATUS } from '../messages/nav2.ts';
import type { RosNode } from '../ros/node.ts';

/**
 * The distribution whose results and error codes the installed nav2_msgs has. That is told by its types, since it may have
 * been built from another branch than the rest of ROS. Lyrical's are Kilted's.
 */
export function nav2Release(node: RosNode): string {
  const [isJazzy, isLater] = [node.hasType(MISSED_WAYPOINT), node.hasType(WAYPOINT_STATUS)];
  if (isJazzy && isLater) return node.distro;
  return isJazzy ? 'jazzy' : isLater ? 'kilted' : 'humble';
}
