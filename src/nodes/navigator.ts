import { parsePose } from '../formats/numbers.ts';
import { IDENTITY } from '../math/pose.ts';
import { MAP_FRAME, toHeader, toPoseMessage, toPoseStamped } from '../messages/convert.ts';
import { PoseStamped, PoseWithCovarianceStamped, Trigger } from '../messages/standard.ts';
import { NavigateToPose } from '../messages/nav2.ts';
import { LATCHED, RELIABLE, type RosNode } from '../ros/node.ts';
import { declareParameters, flag, real, whole } from '../ros/parameters.ts';
import { publishDiagnostics } from './doctor/diagnostics.ts';
import { Doctor } from './doctor/doctor.ts';
import { Actions } from './navigator/actions.ts';
import { Helm } from './navigator/helm.ts';
import { navigateTo } from './navigator/navigate.ts';
import { CANCELLED, TaskRunner } from './navigator/task-runner.ts';
import { TOPICS } from './shared/channels.ts';
import { Lifecycle } from './shared/lifecycle.ts';
import { nameGoal } from './shared/pose-goal.ts';
import { BODY_PARAMETERS, DRIVE_PARAMETERS, LIDAR_PARAMETERS } from './shared/robot-parameters.ts';
import { Senses } from './shared/senses.ts';

export const parameters = {
  ...LIDAR_PARAMETERS,
  max_vel_x: DRIVE_PARAMETERS.max_vel_x,
  ...BODY_PARAMETERS,
  settle_distance: real(
    50,
    0,
    1000,
    'Given a goal, a robot whose pose is ambiguous drives up to this far to settle it, in m.',
  ),
  wait_timeout: real(600, 1, 86_400, 'A goal fails when the robot could not move for this long, in s.'),
  stop_on_failure: flag(false, 'End a tour of waypoints at the first that is missed.'),
  waypoint_pause_duration: whole(200, 0, 86_400_000, 'The pause at each waypoint, in ms.'),
};

/** Takes goals, sees each through to success or a named reason, and reports what is wrong. */
export function start(node: RosNode): void {
  const { values } = declareParameters(node, parameters);
  const senses = new Senses(node, values);
  const helm = new Helm(node, senses);
  const isUp = (): boolean =>
    !helm.crew.faults(true).some(({ code }) => code === 'node_down' || code === 'no_map');
  // A pause holds the goal; any deeper state ends it.
  const lifecycle = new Lifecycle(
    node,
    'navigation',
    ['bt_navigator', 'planner_server', 'controller_server'],
    isUp,
    (state) => {
      if (state !== 'active' && state !== 'inactive')
        runner.end({ reason: 'shutdown', message: 'The navigation was shut down.' });
    },
  );
  const runner: TaskRunner = new TaskRunner(node, helm, values, () => lifecycle.fault());
  const doctor = new Doctor(node, senses, helm.crew);
  publishDiagnostics(node, () => [...doctor.examine(), lifecycle.fault() ?? []].flat());
  if (node.hasType(NavigateToPose)) new Actions(node, helm, runner, values);
  else
    node.log.warn(
      `nav2_msgs is not installed, so Nav2's actions, its services and particle_cloud are off; goal_pose works. Install ros-${node.distro}-nav2-msgs.`,
    );

  const goTo = (goal: PoseStamped): void => {
    const name = nameGoal(goal);
    runner.start({
      name,
      needsPose: true,
      resumable: !name.includes(' '),
      run: (progress) => navigateTo(helm, goal, progress),
    });
  };
  node.subscribe(PoseStamped, 'goal_pose', RELIABLE, goTo);
  node.serve(Trigger, 'navigator/cancel', (_, respond) => {
    runner.end(CANCELLED);
    respond({ success: true, message: '' });
  });
  helm.odometer.onReset(({ time, pose }) => {
    if (time && pose)
      runner.end({ reason: 'time_reset', message: 'The simulation was restarted. Send the goal again.' });
  });
  node.onShutdown(() => runner.end({ reason: 'shutdown', message: 'The navigator was shut down.' }));

  const lastPose = node.publisher(PoseWithCovarianceStamped, TOPICS.lastPose, LATCHED);
  const keep = (frame: string, pose = IDENTITY): void =>
    lastPose.publish({
      header: toHeader(helm.odometer.now(), frame),
      pose: { pose: toPoseMessage(pose), covariance: new Float64Array(36) },
    });
  keep('');
  node.every(0.25, () => {
    const pose = helm.frames.mapFromBase;
    const localizer = helm.crew.amcl.last?.state;
    if (localizer === 'lost' || localizer === 'ambiguous') keep('');
    else if (pose && localizer !== 'localizing') keep(MAP_FRAME, pose);
    const orphan = helm.crew.localPlanner.current?.orphaned_goal;
    if (orphan && !runner.hasHadTask) goTo(toPoseStamped(0, MAP_FRAME, parsePose(orphan)));
  });
}
