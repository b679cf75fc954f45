import { TOPICS } from '../../messages/channels.ts';
import { MISSION_COMMAND, MISSION_REPLY } from '../../messages/commands.ts';
import { MAP_FRAME, toPoseStamped } from '../../messages/convert.ts';
import { PoseStamped } from '../../messages/standard.ts';
import { MissionServer } from '../../navigation/mission-server.ts';
import type { TaskRunner } from '../../navigation/task-runner.ts';
import { NEWEST, RELIABLE, type RosNode } from '../../ros/node.ts';
import { recordPublisher, subscribeToRecords } from '../../ros/records.ts';
import type { RosNavigationContext } from './ros-context.ts';

/** The navigator's end of `trundle-nav/robot`. */
export function serveMissions(node: RosNode, context: RosNavigationContext, runner: TaskRunner): void {
  const server = new MissionServer(context, runner, () => node.uptime());
  const reply = recordPublisher(node, MISSION_REPLY, RELIABLE);
  subscribeToRecords(node, MISSION_COMMAND, RELIABLE, (command) => {
    const progress = server.handle(command);
    if (!progress) return;
    const { outcome = { message: runner.status.message }, remaining, seconds, recoveries } = progress;
    reply({ mission: command.mission, number: command.number, ...outcome, remaining, seconds, recoveries });
  });
  const poses = node.publisher(PoseStamped, TOPICS.pose, NEWEST);
  node.every(0.1, () => {
    server.tick();
    const { frames, odometer } = context.sensors;
    const isKnown =
      poses.subscriberCount() > 0 && context.health.amcl.last?.ready !== false && !odometer.fault();
    const pose = isKnown && frames.mapFromBase;
    if (pose) poses.publish(toPoseStamped(odometer.trail.latestTime, MAP_FRAME, pose));
  });
}
