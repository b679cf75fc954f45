import { Option } from 'commander';
import { InputError } from '../../formats/input-error.ts';
import { parseNumber, parsePose } from '../../formats/numbers.ts';
import { normalizeNamespace } from '../../ros/node.ts';
import { SLAM_METHODS } from '../../slam/method-names.ts';

// The options that several commands have.

export const numberIn =
  (name: string, low: number, high: number, whole = false) =>
  (text: string) => {
    const value = parseNumber(text);
    if (value >= low && value <= high && (!whole || Number.isInteger(value))) return value;
    throw new InputError(
      `${name} is "${text}", but must be a ${whole ? 'whole ' : ''}number from ${low} to ${high}.`,
    );
  };

function parseNamespace(text: string): string {
  const namespace = normalizeNamespace(text);
  if (/^(\/|(\/[A-Za-z_]\w*)+)$/.test(namespace)) return namespace;
  throw new InputError(
    `"${text}" is not a ROS namespace. Use letters, digits and underscores, starting with a letter.`,
  );
}

export const json = (): Option => new Option('--json', 'print one JSON object');
export const robot = (): Option =>
  new Option(
    '--robot <name>',
    'burger, waffle, waffle_pi, jackal or a preset file (default: $TURTLEBOT3_MODEL or burger)',
  );
export const params = (): Option => new Option('--params <file>', 'a parameter file');
export const listening = (): Option[] => [
  new Option(
    '--host <address>',
    "the console's address (default: 127.0.0.1; any other needs the token in the printed link)",
  ),
  new Option('--port <n>', "the console's port (default: 8642)").argParser(
    numberIn('--port', 0, 65_525, true),
  ),
];
export const keepout = (): Option =>
  new Option('--keepout <mask>', "a Nav2 keep-out mask's YAML file").conflicts('slam');
export const allowMissingZones = (): Option =>
  new Option(
    '--allow-missing-zones',
    'start although a keep-out zone or stop zone in the parameter file cannot be honoured',
  );
/** For the commands without ROS. */
export const fileNamespace = (): Option =>
  new Option('--namespace <ns>', 'whose sections of the parameter file apply')
    .argParser(parseNamespace)
    .conflicts('robots');
export const masks = (): Option[] => [
  keepout(),
  new Option('--speed-mask <mask>', "a Nav2 speed mask's YAML file").conflicts('slam'),
  allowMissingZones(),
];
export const slam = (): Option => new Option('--slam', 'start with no map, and make one').conflicts('map');
export const explore = (): Option =>
  new Option('--explore', 'with --slam: map everything, with nobody driving')
    .implies({ slam: true })
    .conflicts(['map', 'goal']);
export const robots = (): Option =>
  new Option('--robots <n>', 'simulate a fleet: robot1, robot2, …')
    .argParser(numberIn('--robots', 1, 50, true))
    .conflicts(['slam', 'explore']);
export const method = (): Option => new Option('--method <name>', 'the SLAM method').choices(SLAM_METHODS);
export const seed = (): Option =>
  new Option('--seed <n>', 'seeds all randomness')
    .argParser(numberIn('--seed', 0, 2 ** 31 - 1, true))
    .default(1);
export const namespace = (): Option =>
  new Option('--namespace <ns>', "the robot's namespace").argParser(parseNamespace).default('/');
export const pose = (name: string, description: string): Option =>
  new Option(`--${name} <x,y,yaw>`, description).argParser(parsePose);
export const plugin = (): Option =>
  new Option(
    '--plugin <file>',
    'a plugin: a .ts or .js file, or an installed package; repeat for more',
  ).argParser((name, earlier: string[] = []) => [...earlier, name]);
/** A plugin can add names, so they are checked when it has been loaded. */
const openChoice = (flags: string, description: string, builtIn?: readonly string[]): Option =>
  (builtIn ? new Option(flags, description).choices(builtIn) : new Option(flags, description)).argParser(
    (name) => name,
  );
export const planner = (builtIn?: readonly string[]): Option =>
  openChoice('--planner <name>', "the global planner, which may be a plugin's", builtIn);
export const localPlanner = (builtIn?: readonly string[]): Option =>
  openChoice('--local-planner <name>', "the controller, which may be a plugin's", builtIn);
