import { wait, type ExplorationContext } from '../../exploration/context.ts';
import { InputError } from '../../formats/input-error.ts';
import { writeMap } from '../../formats/map-file.ts';
import type { Grid } from '../../maps/grid.ts';
import { SLAM_STATUS, TOPICS } from '../../messages/channels.ts';
import { MarkerArray, Trigger } from '../../messages/standard.ts';
import { GoalClient, wasInterrupted } from '../../robot/goal-client.ts';
import { LATCHED, type RosNode } from '../../ros/node.ts';
import { StatusListener } from '../../ros/status.ts';
import type { Frames } from '../inputs/frames.ts';
import { subscribeToMap } from '../inputs/map-topic.ts';

/** Seconds to wait for the pose graph to be saved. */
const SAVE_TIMEOUT = 30;

/** Exploration's view of the robot, over ROS. With an empty `mapPrefix` no map is saved. */
export function rosExplorationContext(
  node: RosNode,
  frames: Frames,
  mapPrefix: () => string,
): ExplorationContext {
  const goals = new GoalClient(node);
  let map: Grid | undefined;
  subscribeToMap(node, (latest) => (map = latest));
  const slam = new StatusListener(node, SLAM_STATUS);
  const saver = node.client(Trigger, 'slam/save_graph');
  return {
    runtime: node,
    get map() {
      return map;
    },
    get mapFromBase() {
      return frames.mapFromBase;
    },
    get isReady() {
      return goals.isConnected && goals.status?.ready === true;
    },
    get progress() {
      return goals.status;
    },
    get uncertaintyGrowth() {
      return slam.last?.growth;
    },
    sendGoal: (goal, onEnd) =>
      goals.send(goal, (result) => onEnd({ ...result, wasInterrupted: wasInterrupted(result) })),
    forgetGoal: () => goals.forget(),
    watchUncertainty: (callback) =>
      node.subscribe(MarkerArray, TOPICS.uncertainty, { ...LATCHED, latched: false }, ({ markers }) =>
        callback((markers.at(0)?.points ?? []).map(({ x, y, z }) => ({ x, y, uncertainty: z }))),
      ),
    *save() {
      let saved = !saver.isReady();
      if (!saved) saver.call({}, () => (saved = true));
      for (let waited = 0; waited < 1 || (!saved && waited < SAVE_TIMEOUT); waited++) yield* wait(node, 1);
      try {
        return mapPrefix() && map ? `Saved ${writeMap(mapPrefix(), map).join(' and ')}.` : '';
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return `The map was not saved. ${error.message}`;
      }
    },
  };
}
