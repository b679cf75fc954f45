import { InputError } from '../../formats/input-error.ts';
import { userFrames } from '../../plugins/plugin.ts';
import { connectOverRos, replaceConnect, type ConnectOptions } from '../../robot/connect.ts';
import { NavigationError } from '../../robot/navigation-error.ts';
import type { Mission, Robot } from '../../robot/robot.ts';
import { RosUnavailable } from '../../ros/rclnodejs/installation.ts';
import { findUserCode, importDefault } from '../../stack/user-code.ts';
import { interruption } from '../support/connect.ts';
import { FAILED, OK, say, warn } from '../support/output.ts';
import type { SimulationFlags } from '../support/mission-simulation.ts';

interface Flags extends SimulationFlags {
  sim?: boolean;
  namespace: string;
  json?: boolean;
}

interface Ending {
  readonly finished: boolean;
  readonly reason?: string;
  readonly message: string;
}

const SIMULATOR_FLAGS = [
  'map',
  'world',
  'slam',
  'keepout',
  'speedMask',
  'allowMissingZones',
  'robot',
  'start',
  'plugin',
  'planner',
  'localPlanner',
  'fault',
  'params',
  'web',
  'port',
  'out',
] as const;

export async function run(flags: Flags, [file, ...args]: string[]): Promise<number> {
  const path = findUserCode(file, 'mission');
  const misplaced = SIMULATOR_FLAGS.find((name) => flags[name] !== undefined);
  // On a real robot, a mask or a speed limit that was only meant for the simulator must not seem to apply.
  if (misplaced && !flags.sim) {
    const flag = misplaced.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    throw new InputError(
      `--${flag} is for the simulator. Add --sim, or give it to "trundle up" for a real robot.`,
    );
  }
  const simulated = flags.sim
    ? await (await import('../support/mission-simulation.ts')).simulate(flags)
    : undefined;
  const robots = new Map<string, Promise<Robot>>();
  const open = ({ namespace = flags.namespace, timeout }: ConnectOptions = {}): Promise<Robot> => {
    const key = simulated ? '' : namespace;
    const robot =
      robots.get(key) ??
      (simulated ? Promise.resolve(simulated.connect()) : connectOverRos({ namespace, timeout }));
    robots.set(key, robot);
    return robot;
  };
  replaceConnect(open);
  // With --json, standard output holds one object, so what the mission prints goes beside the messages.
  const print = console.log;
  if (flags.json) console.log = console.info = console.error;

  const play = async (): Promise<Ending> => {
    const mission = await importDefault(path).catch((error: unknown) => {
      if (robots.size > 0) throw error;
      throw new InputError(
        `${file} cannot be loaded: ${error instanceof Error ? error.message : String(error)}`,
      );
    });
    if (typeof mission === 'function') await (mission as Mission)(await open(), args);
    else if (robots.size === 0)
      throw new InputError(`${file} holds no mission. Write: export default async function (robot) { … }`);
    for (const robot of await Promise.all(robots.values()))
      if (robot.isBusy)
        warn(
          'The mission returned in the middle of a motion, which is now cancelled. Is an "await" missing?',
        );
    return { finished: true, message: 'The mission has finished.' };
  };
  // An error in a timer or in a promise that nobody awaits must stop the robot like any other.
  const strayError = new Promise<never>((_, reject) => process.on('uncaughtException', reject));
  const interrupted = interruption().then(() => ({
    finished: false,
    reason: 'cancelled',
    message: 'The mission was interrupted.',
  }));
  let ending: Ending;
  try {
    ending = await Promise.race([play(), strayError, interrupted]).catch(toEnding);
  } finally {
    await Promise.allSettled([...robots.values()].map(async (robot) => (await robot).close()));
    // Timers and servers that the mission has left open would keep the process alive.
    setTimeout(() => process.exit(), 1000).unref();
    console.log = print;
  }

  const truth = simulated?.finish();
  const summary = truth
    ? ` It took ${truth.seconds} simulated seconds, with ${truth.contacts} contacts.`
    : '';
  if (flags.json) print(JSON.stringify({ ...ending, ...truth }));
  else say(`${ending.message.replace(/[^.?!]$/, '$&.')}${summary}`);
  return ending.finished && !truth?.contacts ? OK : FAILED;
}

function toEnding(error: unknown): Ending {
  if (error instanceof RosUnavailable)
    throw new RosUnavailable(`${error.message} To run the mission without ROS, add --sim.`);
  if (error instanceof InputError) throw error;
  if (error instanceof NavigationError)
    return {
      finished: false,
      reason: error.reason,
      message: `The mission failed (${error.reason}): ${error.message}`,
    };
  if (error instanceof Error) say([String(error), ...userFrames(error)].join('\n'));
  return {
    finished: false,
    message: `The mission threw an error: ${error instanceof Error ? error.message : String(error)}`,
  };
}
