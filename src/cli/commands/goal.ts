import { parsePose } from '../../formats/numbers.ts';
import { GoalClient, type GoalResult } from '../../robot/goal-client.ts';
import { Trigger } from '../../messages/standard.ts';
import { interruption, notFound, until, withNode } from '../support/connect.ts';
import { FAILED, OK, printResult, round, say, showProgress } from '../support/output.ts';
import { findPlace, isPlaceName } from '../../formats/places-file.ts';
import type { Pose } from '../../math/pose.ts';
import { subscribeToPlaces } from '../../robot/places.ts';
import type { RosNode } from '../../ros/node.ts';

/** Seconds that a silent navigator gets to restart and take the goal up again. */
const RESTART_TIME = 30;

export async function run(flags: { namespace: string; json?: boolean }, [text]: string[]): Promise<number> {
  const given = isPlaceName(text) ? undefined : parsePose(text);
  const result = await withNode('goal', flags.namespace, async (node): Promise<GoalResult> => {
    const client = new GoalClient(node);
    const canceller = node.client(Trigger, 'navigator/cancel');
    const gone: GoalResult = {
      reached: false,
      reason: 'no_navigator',
      message: notFound('navigator', node),
      seconds: 0,
    };
    if (!(await until(() => client.isConnected))) return gone;

    const goal = given ?? findPlace(await placesOf(node), text);
    let ended: GoalResult | undefined;
    let said = '';
    client.send(goal, (result) => (ended = result));
    // Leaving must not leave the robot driving.
    void interruption().then(() => canceller.call({}, () => undefined));
    node.every(0.25, () => {
      const { message = said, remaining = 0, goal: name } = client.status ?? {};
      if (name && message !== said) say((said = message));
      showProgress(`${remaining.toFixed(2)} m to go. Ctrl-C cancels.`);
    });
    await until(() => ended !== undefined || client.watch.silence > RESTART_TIME, Infinity);
    return ended ?? gone;
  });
  const seconds = round(result.seconds, 1);
  printResult(
    flags,
    { ...result, seconds },
    result.reached
      ? `Reached the goal in ${seconds} s.${result.offset ? ` ${result.message}` : ''}`
      : `Not reached (${result.reason}): ${result.message}`,
  );
  return result.reached ? OK : FAILED;
}

async function placesOf(node: RosNode): Promise<Map<string, Pose>> {
  let places: Map<string, Pose> | undefined;
  subscribeToPlaces(node, (heard) => (places = heard));
  await until(() => places !== undefined, 5);
  return places ?? new Map();
}
