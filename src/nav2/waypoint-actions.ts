import { fromGeoPoses, toMapPoses } from '../messages/goals.ts';
import { ERROR_CODES, errorFields } from '../messages/nav2-error-codes.ts';
import * as nav2 from '../messages/nav2.ts';
import type { PoseStamped } from '../messages/standard.ts';
import { CANCELLED, type Outcome } from '../navigation/outcome.ts';
import { WaypointTour, type WaypointOptions } from '../navigation/waypoints.ts';
import type { ServerGoal } from '../ros/node.ts';
import { real, type ValuesOf } from '../ros/parameters.ts';
import { startGoal, type ActionHost } from './action-host.ts';
import { nav2Release } from './release.ts';
import type { WaypointEcho } from './waypoint-echo.ts';
import { missedWaypoints } from './waypoint-results.ts';

export const MAP_ORIGIN_PARAMETERS = {
  'map_origin.latitude': real(
    0,
    -90,
    90,
    "The latitude of the map's point (0, 0), in degrees. Set it, with the longitude and the yaw, to send " +
      'GPS waypoints. While it and the longitude are both 0, they are refused.',
  ),
  'map_origin.longitude': real(
    0,
    -180,
    180,
    "The longitude of the map's point (0, 0), in degrees. Set it together with map_origin.latitude.",
  ),
  'map_origin.yaw': real(
    0,
    -100,
    100,
    "The direction of the map's x axis, in rad, counterclockwise from east. Set it for GPS waypoints, " +
      'unless that axis points east.',
  ),
};

const NO_ORIGIN: Outcome = {
  reason: 'unsupported',
  message:
    "GPS waypoints need to know where the map lies on the Earth. Set the navigator's parameters map_origin.latitude, map_origin.longitude and map_origin.yaw.",
};

type Values = WaypointOptions & ValuesOf<typeof MAP_ORIGIN_PARAMETERS>;
type Handle = ServerGoal<nav2.TourGoal, nav2.TourResult, nav2.TourFeedback>;

/** Serves `follow_waypoints` and `follow_gps_waypoints`. */
export function serveWaypoints(host: ActionHost, values: Values, echo: WaypointEcho): void {
  const { node, context, runner, recoveries } = host;
  const release = nav2Release(node);
  const codes = release === 'jazzy' ? ERROR_CODES.jazzyWaypoints : ERROR_CODES.waypoints;

  function startTour(handle: Handle, poses: readonly PoseStamped[]): void {
    const tour = new WaypointTour(
      poses.map((pose) => () => toMapPoses(context.sensors.frames, [pose])),
      handle.goal.goal_index,
      handle.goal.number_of_loops,
      { onBegin: (index) => echo.begin(poses[index]), onEnd: (outcome) => echo.end(outcome) },
    );
    startGoal(runner, handle, {
      name: `${poses.length} waypoints`,
      work: (progress) => tour.run(context, values, progress, recoveries),
      check: () => (echo.isCancelled ? CANCELLED : undefined),
      feedback: (progress) => {
        echo.show(progress);
        return { current_waypoint: tour.current };
      },
      result: (outcome) => {
        echo.end(outcome);
        return { ...errorFields(codes, outcome), missed_waypoints: missedWaypoints(tour, poses, release) };
      },
    });
  }

  if (node.hasType(nav2.FollowWaypoints))
    node.serveAction(nav2.FollowWaypoints, 'follow_waypoints', (handle) =>
      startTour(handle, handle.goal.poses),
    );
  if (!node.hasType(nav2.FollowGPSWaypoints)) return;
  node.serveAction(nav2.FollowGPSWaypoints, 'follow_gps_waypoints', (handle) => {
    const origin = {
      latitude: values['map_origin.latitude'],
      longitude: values['map_origin.longitude'],
      yaw: values['map_origin.yaw'],
    };
    const isPlaced = origin.latitude !== 0 || origin.longitude !== 0;
    const poses = isPlaced ? fromGeoPoses(origin, handle.goal.gps_poses) : NO_ORIGIN;
    if (Array.isArray(poses)) return startTour(handle, poses);
    node.log.warn(poses.message);
    handle.finish('aborted', { ...errorFields(codes, poses), missed_waypoints: [] });
  });
}
