import { nameGoal } from '../messages/goal-name.ts';
import { listOfGoals, toMapPoses } from '../messages/goals.ts';
import { ERROR_CODES, errorFields, navigationCodes } from '../messages/nav2-error-codes.ts';
import * as nav2 from '../messages/nav2.ts';
import type { Routine } from '../navigation/context.ts';
import { Itinerary } from '../navigation/itinerary.ts';
import { followPath } from '../navigation/motions.ts';
import { navigate } from '../navigation/navigate.ts';
import type { Outcome } from '../navigation/outcome.ts';
import { startGoal, type ActionHost } from './action-host.ts';
import { trackingFeedback, tripFeedback } from './feedback.ts';
import { nav2Release } from './release.ts';
import type { WaypointEcho } from './waypoint-echo.ts';
import { waypointStatus } from './waypoint-results.ts';

/** Serves `navigate_to_pose`, `navigate_through_poses` and `follow_path`. */
export function serveNavigation(host: ActionHost, echo: WaypointEcho): void {
  serveNavigateToPose(host, echo);
  if (host.node.hasType(nav2.NavigateThroughPoses)) serveNavigateThroughPoses(host);
  if (host.node.hasType(nav2.FollowPath)) serveFollowPath(host);
}

function serveNavigateToPose(host: ActionHost, echo: WaypointEcho): void {
  const { node, context, runner } = host;
  const codes = navigationCodes(nav2Release(node), 9000);
  node.serveAction(nav2.NavigateToPose, 'navigate_to_pose', (handle) => {
    if (echo.adopt(handle)) return;
    noteTree(host, handle.goal.behavior_tree);
    startGoal(runner, handle, {
      name: nameGoal(handle.goal.pose),
      work: { destination: () => toMapPoses(context.sensors.frames, [handle.goal.pose]) },
      feedback: (progress, seconds) => tripFeedback(host, progress, seconds),
      result: (outcome) => errorFields(codes, outcome),
    });
  });
}

function serveNavigateThroughPoses(host: ActionHost): void {
  const { node, context, runner, recoveries } = host;
  const codes = navigationCodes(nav2Release(node), 9100);
  node.serveAction(nav2.NavigateThroughPoses, 'navigate_through_poses', (handle) => {
    const { poses, behavior_tree } = handle.goal;
    const [given, frame] = listOfGoals(poses);
    const itinerary = new Itinerary(() => toMapPoses(context.sensors.frames, given, frame));
    const passed = (): number => (itinerary.trips > 0 ? given.length - itinerary.goals.length : 0);
    // They came with Kilted, and are slow to send.
    const statuses = (stateOf: (index: number) => number): nav2.WaypointStatus[] =>
      'goals' in poses ? given.map((pose, i) => waypointStatus(stateOf(i), i, pose)) : [];
    noteTree(host, behavior_tree);
    startGoal(runner, handle, {
      name: `through ${given.length} poses`,
      work: (progress) => navigate(context, itinerary, progress, recoveries),
      feedback: (progress, seconds) => ({
        ...tripFeedback(host, progress, seconds),
        number_of_poses_remaining: given.length - passed(),
        waypoint_statuses: statuses((i) => (i < passed() ? nav2.COMPLETED : nav2.PENDING)),
      }),
      result: (outcome) => ({
        ...errorFields(codes, outcome),
        waypoint_statuses: statuses((i) =>
          i < passed() || outcome.reason === 'reached' ? nav2.COMPLETED : nav2.FAILED,
        ),
      }),
    });
  });
}

function serveFollowPath(host: ActionHost): void {
  const { node, context, runner, controllers } = host;
  node.serveAction(nav2.FollowPath, 'follow_path', (handle) => {
    const { path, controller_id } = handle.goal;
    startGoal(runner, handle, {
      name: `a path of ${path.poses.length} poses`,
      *work(progress): Routine<Outcome> {
        if (!['', 'FollowPath', ...controllers].includes(controller_id)) {
          const message = `There is no controller "${controller_id}". Choose ${controllers.join(', ')}.`;
          return { reason: 'unknown_controller', message };
        }
        const poses = toMapPoses(context.sensors.frames, path.poses, path.header.frame_id);
        return Array.isArray(poses) ? yield* followPath(context, poses, controller_id, progress) : poses;
      },
      feedback: (progress) => {
        const tracking = trackingFeedback(host, progress);
        return {
          distance_to_goal: tracking.distance_to_goal,
          speed: tracking.speed,
          tracking_feedback: tracking,
        };
      },
      result: (outcome) => errorFields(ERROR_CODES.followPath, outcome),
    });
  });
}

function noteTree({ node }: ActionHost, tree: string | undefined): void {
  if (tree) node.log.warn('Trundle has no behaviour trees, so the one in this goal is ignored.');
}
