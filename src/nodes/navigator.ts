import { CANCELLED } from '../navigation/outcome.ts';
import { TaskRunner } from '../navigation/task-runner.ts';
import { describeFailure } from '../ros/boundary.ts';
import { IDENTITY } from '../math/pose.ts';
import {
  frameName,
  fromPoseMessage,
  MAP_FRAME,
  toHeader,
  toPoseMessage,
  toPoseStamped,
} from '../messages/convert.ts';
import { PoseStamped, PoseWithCovarianceStamped, Trigger } from '../messages/standard.ts';
import { LATCHED, RELIABLE, type RosNode } from '../ros/node.ts';
import { declareParameters, flag, real, whole } from '../ros/parameters.ts';
import { publishDiagnostics } from './doctor/diagnostics.ts';
import { Doctor } from './doctor/doctor.ts';
import { ACTION_PARAMETERS, serveActions } from '../nav2/actions.ts';
import { CONTROLLER_NAMES } from '../control/controllers/controllers.ts';
import { PLUGIN_FAILURE } from '../messages/commands.ts';
import { recoveriesWith } from '../navigation/recoveries.ts';
import {
  NO_EXTENSIONS,
  notePluginFailure,
  PluginError,
  type Extensions,
  type NodeDefinition,
} from '../plugins/plugin.ts';
import { subscribeToRecords } from '../ros/records.ts';
import { serveMissions } from './navigator/missions.ts';
import { RosNavigationContext } from './navigator/ros-context.ts';
import { NAVIGATOR_STATUS, TOPICS } from '../messages/channels.ts';
import { Lifecycle } from '../nav2/lifecycle.ts';
import { nameGoal } from '../messages/goal-name.ts';
import { toMapPoses } from '../messages/goals.ts';
import { BODY_PARAMETERS, DRIVE_PARAMETERS, LIDAR_PARAMETERS } from './parameters/robot.ts';
import { startReporting } from '../ros/status.ts';

export const parameters = {
  ...LIDAR_PARAMETERS,
  max_vel_x: DRIVE_PARAMETERS.max_vel_x,
  ...BODY_PARAMETERS,
  settle_distance: real(
    50,
    0,
    1000,
    'How far a robot with a goal may drive to find out which of several similar places it is in, in m. ' +
      'Set it to 0 if the robot must not drive until it knows its pose.',
  ),
  wait_timeout: real(
    600,
    1,
    86_400,
    'How long a goal waits while the robot cannot move, in s. After that, the goal fails. Lower it if ' +
      'your program should hear of trouble sooner.',
  ),
  stop_on_failure: flag(
    false,
    'Whether a tour of waypoints ends at the first one that is missed. Otherwise the robot goes on to ' +
      'the next. Turn it on if every waypoint matters.',
  ),
  waypoint_pause_duration: whole(
    200,
    0,
    86_400_000,
    'How long the robot waits at each waypoint, in ms. Raise it if something has to happen there, such ' +
      'as taking a picture.',
  ),
  ...ACTION_PARAMETERS,
};

const TICK = 0.05;

export function withExtensions(extensions: Extensions): NodeDefinition {
  return { parameters, start: (node) => start(node, extensions) };
}

/** Takes goals, sees each through to success or a named reason, and reports what is wrong. */
export function start(node: RosNode, extensions = NO_EXTENSIONS): void {
  const { values } = declareParameters(node, parameters);
  const context = new RosNavigationContext(node, values);
  const { health, sensors } = context;
  const { odometer, frames } = sensors;
  const isUp = (): boolean =>
    !health.faults(true).some(({ code }) => code === 'node_down' || code === 'no_map');
  // A pause holds the goal; any deeper state ends it.
  const lifecycle = new Lifecycle(
    node,
    'navigation',
    [
      'bt_navigator',
      'planner_server',
      'controller_server',
      'smoother_server',
      'behavior_server',
      'waypoint_follower',
    ],
    isUp,
    (state) => {
      if (state !== 'active' && state !== 'inactive')
        runner.end({ reason: 'shutdown', message: 'The navigation was shut down.' });
    },
  );
  const recoveries = recoveriesWith(Object.values(extensions.recoveries));
  const controllers = [...CONTROLLER_NAMES, ...Object.keys(extensions.controllers)];
  const runner: TaskRunner = new TaskRunner(context, {
    uptime: () => node.uptime(),
    hold: () => lifecycle.fault(),
    log: node.log,
    onError: (error) =>
      error instanceof PluginError
        ? notePluginFailure(error, node.log)
        : void node.log.error(describeFailure(error)),
    recoveries,
    onChange: () => report(),
  });
  const report = startReporting(node, NAVIGATOR_STATUS, () => {
    const { fault, state, message, task } = runner.status;
    const { ended } = runner;
    const destination = task?.progress.destination;
    return {
      ready: !fault,
      state,
      message,
      reason: fault?.code,
      number: runner.started,
      goal: task?.name,
      destination: destination && `${destination.x},${destination.y}`,
      destination_x: destination?.x,
      destination_y: destination?.y,
      remaining: task?.progress.remaining,
      seconds: task?.seconds,
      recoveries: task?.progress.recoveries,
      slowed_by: task && context.guard.zone ? 'collision_zone' : context.motion?.slowedBy,
      ended_number: ended.number,
      ended_goal: ended.name,
      ended_reason: ended.reason,
      ended_message: ended.message,
      ended_offset: ended.offset,
    };
  });
  node.every(TICK, () => runner.tick());
  const doctor = new Doctor(node, sensors, health);
  publishDiagnostics(node, () => [...doctor.examine(), lifecycle.fault() ?? []].flat());
  serveActions({ node, context, runner, recoveries, controllers, topSpeed: () => values.max_vel_x }, values);

  const goTo = (goal: PoseStamped): void => {
    const isInMap = ['', MAP_FRAME].includes(frameName(goal.header.frame_id));
    runner.start({
      name: nameGoal(goal),
      needsPose: true,
      resumable: isInMap ? fromPoseMessage(goal.pose) : undefined,
      work: { destination: () => toMapPoses(frames, [goal]) },
    });
  };
  node.subscribe(PoseStamped, 'goal_pose', RELIABLE, goTo);
  serveMissions(node, context, runner);
  subscribeToRecords(node, PLUGIN_FAILURE, RELIABLE, ({ message }) =>
    runner.end({ reason: 'plugin_failed', message }),
  );
  node.serve(Trigger, 'navigator/cancel', (_, respond) => {
    runner.end(CANCELLED);
    respond({ success: true, message: '' });
  });
  odometer.onReset(({ time, pose }) => {
    if (time && pose)
      runner.end({ reason: 'time_reset', message: 'The simulation was restarted. Send the goal again.' });
  });
  node.onShutdown(() => runner.end({ reason: 'shutdown', message: 'The navigator was shut down.' }));

  const lastPose = node.publisher(PoseWithCovarianceStamped, TOPICS.lastPose, LATCHED);
  const keep = (frame: string, pose = IDENTITY): void =>
    lastPose.publish({
      header: toHeader(odometer.now(), frame),
      pose: { pose: toPoseMessage(pose), covariance: new Float64Array(36) },
    });
  keep('');
  node.every(0.25, () => {
    const pose = frames.mapFromBase;
    const localizer = health.amcl.last?.state;
    if (localizer === 'lost' || localizer === 'ambiguous') keep('');
    else if (pose && localizer !== 'localizing') keep(MAP_FRAME, pose);
    const {
      orphaned_x: x = NaN,
      orphaned_y: y = NaN,
      orphaned_yaw: yaw = NaN,
    } = health.localPlanner.current ?? {};
    if (Number.isFinite(x + y + yaw) && runner.started === 0)
      goTo(toPoseStamped(0, MAP_FRAME, { x, y, yaw }));
  });
}
