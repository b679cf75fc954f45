import { FAILED, type MissedWaypoint, type WaypointStatus } from '../messages/nav2.ts';
import type { PoseStamped } from '../messages/standard.ts';
import type { WaypointTour } from '../navigation/waypoints.ts';
import { errorFields, navigationCodes } from '../messages/nav2-error-codes.ts';

export function waypointStatus(state: number, index: number, pose: PoseStamped): WaypointStatus {
  return { waypoint_status: state, waypoint_index: index, waypoint_pose: pose, error_code: 0, error_msg: '' };
}

/** In a distribution's own layout. */
export function missedWaypoints(
  { misses }: WaypointTour,
  poses: readonly PoseStamped[],
  distro: string,
): (number | MissedWaypoint | WaypointStatus)[] {
  return misses.map(({ index, outcome }) => {
    const goal = poses[index];
    const error = errorFields(navigationCodes(distro, 9000), outcome);
    if (distro === 'humble') return index;
    return distro === 'jazzy'
      ? { index, goal, error_code: error.error_code }
      : { ...waypointStatus(FAILED, index, goal), ...error };
  });
}
