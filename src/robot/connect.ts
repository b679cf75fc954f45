import { setTimeout as sleep } from 'node:timers/promises';
import { GUARD_STATUS } from '../messages/channels.ts';
import { RosContext } from '../ros/rclnodejs/context.ts';
import { StatusListener } from '../ros/status.ts';
import { NavigationError } from './navigation-error.ts';
import { Robot } from './robot.ts';

export interface ConnectOptions {
  /** The robot's ROS namespace. The default is `/`. */
  readonly namespace?: string;
  /** Seconds to look for a running Trundle. The default is 15. */
  readonly timeout?: number;
}

/** `trundle run` puts its own robot here. It is global, because a mission may import another copy of this package. */
const RUNNER: unique symbol = Symbol.for('trundle-nav.runner');
const globals = globalThis as { [RUNNER]?: (options: ConnectOptions) => Promise<Robot> };

let connections = 0;

/**
 * Connects to a Trundle that runs on ROS 2. Call `close` on the robot when you are done.
 * Under `trundle run`, it gives the robot that the command's flags chose, which may be a simulated one.
 */
export function connect(options: ConnectOptions = {}): Promise<Robot> {
  return (globals[RUNNER] ?? connectOverRos)(options);
}

export function replaceConnect(open: (options: ConnectOptions) => Promise<Robot>): void {
  globals[RUNNER] = open;
}

export async function connectOverRos({ namespace = '/', timeout = 15 }: ConnectOptions): Promise<Robot> {
  const context = await RosContext.open();
  const end = performance.now() + 1000 * timeout;
  const until = async (condition: () => boolean): Promise<void> => {
    while (!condition() && performance.now() < end) await sleep(20);
  };
  let robot: Robot | undefined;
  try {
    const name = `trundle_mission_${process.pid}_${connections++}`;
    // The mission keeps the same time as the stack, which only the stack can tell.
    const probe = context.createNode(name, namespace);
    const guard = new StatusListener(probe, GUARD_STATUS);
    await until(() => guard.last !== undefined);
    const node = guard.last?.use_sim_time
      ? context.createNode(`${name}_sim`, namespace, { use_sim_time: true })
      : probe;
    const connected = (robot = new Robot(node, { onClose: () => context.close() }));
    await until(() => connected.status.reason !== 'no_navigator');
    if (connected.status.reason === 'no_navigator')
      throw new NavigationError('no_navigator', connected.status.message);
    return connected;
  } catch (error) {
    await (robot ?? context).close();
    throw error;
  }
}
