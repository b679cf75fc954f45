import { NavigateToPose } from '../messages/nav2.ts';
import type { WaypointOptions } from '../navigation/waypoints.ts';
import { fixed, flag, type ValuesOf } from '../ros/parameters.ts';
import type { ActionHost } from './action-host.ts';
import { serveBehaviors } from './behavior-actions.ts';
import { serveNavigation } from './navigation-actions.ts';
import { refuseUnsupported } from './unsupported.ts';
import { MAP_ORIGIN_PARAMETERS, serveWaypoints } from './waypoint-actions.ts';
import { WaypointEcho } from './waypoint-echo.ts';

export const ACTION_PARAMETERS = {
  ...MAP_ORIGIN_PARAMETERS,
  refuse_unsupported: fixed(
    flag(
      true,
      'Whether requests for the parts of Nav2 that Trundle lacks, such as docking, fail at once. Turn it off ' +
        "if you run Nav2's own servers for them beside Trundle.",
    ),
  ),
};

/** Serves all of Nav2's actions that the navigator answers for, as far as their types are installed. */
export function serveActions(
  host: ActionHost,
  values: WaypointOptions & ValuesOf<typeof ACTION_PARAMETERS>,
): void {
  const { node } = host;
  if (!node.hasType(NavigateToPose))
    return node.log.warn(
      `nav2_msgs is not installed, so Nav2's actions, its services and particle_cloud are off; goal_pose works. Install ros-${node.distro}-nav2-msgs.`,
    );
  const echo = new WaypointEcho(host);
  serveNavigation(host, echo);
  serveWaypoints(host, values, echo);
  serveBehaviors(host);
  if (values.refuse_unsupported) refuseUnsupported(node);
}
