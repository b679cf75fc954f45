import { parsePose } from '../formats/numbers.ts';
import { IDENTITY } from '../math/pose.ts';
import {
  frameName,
  fromPoseMessage,
  MAP_FRAME,
  toHeader,
  toPoseMessage,
  toPoseStamped,
} from '../ros/convert.ts';
import { PoseStamped, PoseWithCovarianceStamped, Trigger } from '../ros/messages.ts';
import { LATCHED, RELIABLE, type RosNode } from '../ros/node.ts';
import { declareParameters, real } from '../ros/parameters.ts';
import { Helm } from './navigator/helm.ts';
import { navigate } from './navigator/navigate.ts';
import { toMapPoses } from './navigator/pose-goal.ts';
import { CANCELLED, TaskRunner } from './navigator/task-runner.ts';
import { TOPICS } from './shared/channels.ts';
import { goalName } from './shared/goal-client.ts';

export const parameters = {
  wait_timeout: real(600, 1, 86_400, 'A goal fails when the robot could not move for this long, in s.'),
};

/** Takes goals, and sees each through to success or a named reason. */
export function start(node: RosNode): void {
  const { values } = declareParameters(node, parameters);
  const helm = new Helm(node);
  const runner = new TaskRunner(node, helm, () => values.wait_timeout);

  const goTo = (goal: PoseStamped): void => {
    const pose = fromPoseMessage(goal.pose);
    const frame = frameName(goal.header.frame_id) || MAP_FRAME;
    runner.start({
      name: `${pose ? goalName(pose) : 'a pose'}${frame === MAP_FRAME ? '' : ` in ${frame}`}`,
      needsPose: true,
      resumable: pose && frame === MAP_FRAME,
      *run(progress) {
        const goals = toMapPoses(helm, [goal]);
        return Array.isArray(goals) ? yield* navigate(helm, goals, progress) : goals;
      },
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
    if (pose) keep(MAP_FRAME, pose);
    const orphan = helm.crew.localPlanner.current?.orphaned_goal;
    if (orphan && !runner.hasHadTask) goTo(toPoseStamped(0, MAP_FRAME, parsePose(orphan)));
  });
}
