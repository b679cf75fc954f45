import { errorFields } from '../messages/nav2-error-codes.ts';
import * as nav2 from '../messages/nav2.ts';
import type { RosNode } from '../ros/node.ts';
import { offer } from '../ros/optional-service.ts';

// BasicNavigator waits for ever for a server that is absent, so what Trundle lacks gets one that says so.

const NO_DOCKING =
  'Trundle cannot dock or undock. Send a goal in front of the dock, and use drive_on_heading or backup.';
const NO_ROUTES = 'Trundle has no route graphs. Use navigate_through_poses or compute_path_through_poses.';
const NO_FOLLOWING =
  'Trundle cannot follow an object by this action. Publish its pose on goal_pose again and again.';

/** Each with its type's code for UNKNOWN. Docking results say `success: true` unless they are told otherwise. */
const REFUSALS = [
  { type: nav2.DockRobot, name: 'dock_robot', code: 999, message: NO_DOCKING, more: { success: false } },
  { type: nav2.UndockRobot, name: 'undock_robot', code: 999, message: NO_DOCKING, more: { success: false } },
  { type: nav2.ComputeRoute, name: 'compute_route', code: 400, message: NO_ROUTES },
  { type: nav2.ComputeAndTrackRoute, name: 'compute_and_track_route', code: 400, message: NO_ROUTES },
  { type: nav2.FollowObject, name: 'follow_object', code: 999, message: NO_FOLLOWING },
];

/** A refused goal leaves the running one alone. The log repeats the cause, since some results have no room for it. */
export function refuseUnsupported(node: RosNode): void {
  for (const { type, name, code, message, more } of REFUSALS) {
    if (!node.hasType(type)) continue;
    node.serveAction(type, name, (handle) => {
      node.log.warn(`Refused ${name}. ${message}`);
      handle.finish('aborted', {
        ...errorFields({ other: code }, { reason: 'unsupported', message }),
        ...more,
      });
    });
  }
  offer(node, nav2.Toggle, 'collision_monitor/toggle', ({ enable }) => {
    const message = "Trundle's guard is always on, and cannot be turned off.";
    if (!enable) node.log.warn(`Refused collision_monitor/toggle. ${message}`);
    return { success: enable, message };
  });
}
