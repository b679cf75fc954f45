import { setTimeout as sleep } from 'node:timers/promises';
import { until } from '../../src/cli/support/connect.ts';
import { NAVIGATION } from '../../src/stack/nodes.ts';
import { BaseListener, simulator, trundle } from './processes.ts';

/** A stack on real ROS 2, driving the length of the house. */
export async function startLongDrive() {
  simulator('house', { x_pose: -5, y_pose: -0.5 });
  const base = new BaseListener();
  const stack = trundle('up', '--map', 'house', '--start=-5,-0.5,0');
  await stack.logs(/Ready for a goal/);
  return { base, stack, goal: trundle('goal', '4.5,-0.5,0', '--json') };
}

/** Kills each process in turn, and gives the seconds until the base had zero. Each is judged before it is back. */
export async function killEach({ base, stack }) {
  const delays = {};
  for (const name of NAVIGATION) {
    const pid = stack.pidOf(name);
    delays[name] = await base.delayOf(
      () => process.kill(pid, 'SIGKILL'),
      () => until(() => stack.pidOf(name) !== pid),
    );
  }
  return delays;
}

/** Ways to end the whole stack. */
export const ENDINGS = {
  'Ctrl-C': (stack) => process.kill(-stack.child.pid, 'SIGINT'),
  'SIGTERM to "up"': (stack) => stack.child.kill('SIGTERM'),
  'SIGKILL to "up"': (stack) => stack.child.kill('SIGKILL'),
};

export function endStack({ base, stack }, ending) {
  return base.delayOf(
    () => ENDINGS[ending](stack),
    () => stack.exited.then(() => sleep(300)),
  );
}
