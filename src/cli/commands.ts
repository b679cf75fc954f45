import { Option, type Command } from 'commander';
import { InputError } from '../formats/input-error.ts';
import { parseNumber, parsePose } from '../formats/numbers.ts';
import type { Pose } from '../math/pose.ts';
import { PLANNER_NAMES } from '../planning/planners.ts';
import { normalizeNamespace } from '../ros/node.ts';
import { NODE_NAMES } from '../stack/nodes.ts';
import { LINE_METHODS } from '../maps/map-lines.ts';
import { SCAN_TIMINGS } from '../sensing/sweep.ts';
import { SLAM_METHODS } from '../slam/method-names.ts';
import { TRACKING_METHODS } from '../localization/pose-tracker.ts';
import { isPlaceName } from '../formats/places-file.ts';
import { STEERING_NAMES } from '../control/steerings.ts';
import { COVER_METHODS } from '../exploration/cover-methods.ts';
import { REPLAY_METHODS } from '../fleet/replay.ts';

/** Each command's file exports this, and is loaded only when the command runs. It gives the exit code. */
interface CommandModule {
  run(flags: never, operands: string[], rosArguments: readonly string[]): number | Promise<number>;
}

const numberIn =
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

const json = (): Option => new Option('--json', 'print one JSON object');
const robot = (): Option =>
  new Option(
    '--robot <name>',
    'burger, waffle, waffle_pi, jackal or a preset file (default: $TURTLEBOT3_MODEL or burger)',
  );
const params = (): Option => new Option('--params <file>', 'a parameter file');
const planner = (): Option => new Option('--planner <name>', 'the global planner').choices(PLANNER_NAMES);
const listening = (): Option[] => [
  new Option(
    '--host <address>',
    "the console's address (default: 127.0.0.1; any other needs the token in the printed link)",
  ),
  new Option('--port <n>', "the console's port (default: 8642)").argParser(
    numberIn('--port', 0, 65_525, true),
  ),
];
const recording = (): Option[] => [
  new Option('--scan-topic <name>', 'where a bag has several'),
  new Option('--odom-topic <name>', 'likewise'),
  new Option('--scan-timing <kind>', 'when the beams were measured: see the parameter scan_timing').choices(
    SCAN_TIMINGS,
  ),
];
const keepout = (): Option =>
  new Option('--keepout <mask>', "a Nav2 keep-out mask's YAML file").conflicts('slam');
const masks = (): Option[] => [
  keepout(),
  new Option('--speed-mask <mask>', "a Nav2 speed mask's YAML file").conflicts('slam'),
];
const slam = (): Option => new Option('--slam', 'start with no map, and make one').conflicts('map');
const explore = (): Option =>
  new Option('--explore', 'with --slam: map everything, with nobody driving')
    .implies({ slam: true })
    .conflicts(['map', 'goal']);
const robots = (): Option =>
  new Option('--robots <n>', 'simulate a fleet: robot1, robot2, …')
    .argParser(numberIn('--robots', 1, 50, true))
    .conflicts(['slam', 'explore']);
const method = (): Option => new Option('--method <name>', 'the SLAM method').choices(SLAM_METHODS);
const seed = (): Option =>
  new Option('--seed <n>', 'seeds all randomness')
    .argParser(numberIn('--seed', 0, 2 ** 31 - 1, true))
    .default(1);
const namespace = (): Option =>
  new Option('--namespace <ns>', "the robot's namespace").argParser(parseNamespace).default('/');
const pose = (name: string, description: string): Option =>
  new Option(`--${name} <x,y,yaw>`, description).argParser(parsePose);

export function defineCommands(
  program: Command,
  rosArguments: readonly string[],
  onExit: (code: number) => void,
): void {
  const define = (
    parent: Command,
    usage: string,
    description: string,
    load: () => Promise<CommandModule>,
    options: Option[],
  ): void => {
    const command = parent.command(usage).description(description);
    for (const option of options) command.addOption(option);
    command.action(async () =>
      onExit(await (await load()).run(command.opts<never>(), command.args, rosArguments)),
    );
  };

  program.commandsGroup('Anywhere:');
  define(program, 'sim', 'drive a simulated robot to goals', () => import('./sim.ts'), [
    new Option(
      '--map <map>',
      'the map that the robot holds: a YAML file, "house" or "turtlebot3_world" (default)',
    ),
    slam(),
    explore(),
    robots(),
    method(),
    ...masks(),
    new Option('--world <map>', 'the truth, where it differs from that map'),
    robot(),
    pose('start', 'where the robot starts'),
    new Option(
      '--goal <x,y,yaw>',
      'a goal or a named place; repeat for more (default: a tour of five)',
    ).argParser((text, earlier: (Pose | string)[] = []) => [
      ...earlier,
      isPlaceName(text) ? text : parsePose(text),
    ]),
    planner(),
    new Option('--local-planner <name>', 'the local planner').choices(STEERING_NAMES),
    new Option('--barn <file>', 'run every world of a BARN file instead, with no map').conflicts([
      'map',
      'world',
      'goal',
      'start',
    ]),
    params(),
    seed(),
    new Option('--headless', 'no console: run as fast as possible (as with --json)'),
    new Option('--speed <n>', 'times faster than life, in the console')
      .argParser(numberIn('--speed', 0.1, 20))
      .default(2),
    new Option('--no-open', 'do not open a browser'),
    ...listening(),
    new Option(
      '--out <prefix>',
      'write PREFIX.png and the true trajectory, PREFIX.tum; with --slam also the map, PREFIX.yaml',
    ),
    json(),
  ]);
  define(program, 'plan', 'plan a path on a map', () => import('./plan.ts'), [
    new Option('--map <map>', 'a map YAML file').makeOptionMandatory(),
    keepout(),
    pose('from', 'the start'),
    pose('to', 'the goal'),
    new Option('--queries <file>', 'many plans: two poses a line').conflicts(['from', 'to']),
    planner(),
    robot(),
    params(),
    seed(),
    new Option('--out <prefix>', 'draw the paths in PREFIX.png'),
    json(),
  ]);
  define(program, 'slam <log>', 'make a map from a ROS 2 bag or a CARMEN log', () => import('./slam.ts'), [
    new Option('--out <prefix>', 'write PREFIX.yaml, .pgm, .tum, .png and .graph').makeOptionMandatory(),
    method().default('graph'),
    new Option('--resolution <m>', "the map's cells")
      .argParser(numberIn('--resolution', 0.01, 1))
      .default(0.05),
    ...recording(),
    seed(),
    json(),
  ]);
  define(
    program,
    'localize <log>',
    'find and follow a recorded robot on a map',
    () => import('./localize.ts'),
    [
      new Option('--map <map>', 'a map YAML file').makeOptionMandatory(),
      pose('start', 'where the robot starts (default: search the map)'),
      new Option('--out <prefix>', 'write PREFIX.tum and PREFIX.png').makeOptionMandatory(),
      new Option('--method <name>', "particles, or an EKF on the map's lines").choices(TRACKING_METHODS),
      robot(),
      params(),
      ...recording(),
      seed(),
      json(),
    ],
  );
  define(
    program,
    'calibrate <log>',
    "measure the wheels' sizes from a recorded drive",
    () => import('./calibrate.ts'),
    [
      new Option('--out <file>', 'the parameter file to write').default('trundle-calibration.yaml'),
      robot(),
      new Option('--wheel-diameter <m>', 'what the base assumes')
        .argParser(numberIn('--wheel-diameter', 0.005, 2))
        .default(0.066),
      new Option(
        '--wheelbase <m>',
        "what the base assumes (default: the robot's wheel_separation)",
      ).argParser(numberIn('--wheelbase', 0.02, 3)),
      ...recording(),
      json(),
    ],
  );

  define(
    program,
    'tune',
    "find the tracker's gains by the Ziegler–Nichols method",
    () => import('./tune.ts'),
    [
      new Option(
        '--on-robot',
        'rock the real robot, within 15 cm, through a running guard (needs ROS 2; default: the simulator)',
      ),
      new Option('--out <file>', 'the parameter file to write').default('trundle-gains.yaml'),
      robot(),
      params(),
      namespace(),
      seed(),
      json(),
    ],
  );

  define(program, 'cover', 'plan a route through what was mapped badly', () => import('./cover.ts'), [
    new Option('--map <map>', 'a map YAML file').makeOptionMandatory(),
    new Option('--graph <file>', "the map's pose graph").conflicts('terrain'),
    new Option('--terrain <image>', "an image of the map's size, in which bright is uncertain"),
    new Option('--range <m>', 'how far a viewpoint sees').argParser(numberIn('--range', 0.1, 100)).default(3),
    new Option('--limit <c>', 'the uncertainty to stay under (default: a little over the least)').argParser(
      numberIn('--limit', 0, 1e12),
    ),
    new Option('--method <name>', 'how order and revisits are chosen')
      .choices(COVER_METHODS)
      .default(COVER_METHODS[0]),
    pose('start', "where the route starts (default: the graph's last pose, or the most certain place)"),
    robot(),
    seed(),
    new Option('--out <prefix>', 'draw terrain and route in PREFIX.png').default('trundle-cover'),
    json(),
  ]);

  const map = program.command('map').description('work with maps');
  define(map, 'info <map>', "report a map's size and cells", () => import('./map-info.ts'), [json()]);

  define(map, 'lines <map>', "find a map's straight walls", () => import('./map-lines.ts'), [
    new Option('--method <name>', 'split-and-merge or RANSAC').choices(LINE_METHODS).default('split'),
    new Option('--out <prefix>', 'draw them in PREFIX.png').default('trundle-lines'),
    seed(),
    json(),
  ]);
  define(
    map,
    'regions <map>',
    "find a map's rooms, doorways and Voronoi graph",
    () => import('./map-regions.ts'),
    [
      new Option('--out <prefix>', 'draw them in PREFIX.png').default('trundle-regions'),
      new Option('--at <x,y>', 'also name the cell, line, region and node of a position').argParser((text) =>
        parsePose(text.split(',').length === 2 ? `${text},0` : text),
      ),
      json(),
    ],
  );
  define(map, 'merge <map> <other>', 'align and join two maps of one place', () => import('./map-merge.ts'), [
    new Option(
      '--out <prefix>',
      "write PREFIX.yaml, .pgm and .png, in the first map's frame",
    ).makeOptionMandatory(),
    json(),
  ]);
  define(
    map,
    'save <prefix>',
    "save a running stack's map and pose graph (needs ROS 2)",
    () => import('./map-save.ts'),
    [namespace(), json()],
  );

  const fleet = program.command('fleet').description('work with several robots');
  define(
    fleet,
    'replay <folder>',
    'localize the robots of an MRCLAM dataset together',
    () => import('./fleet-replay.ts'),
    [
      new Option('--method <name>', 'the joint filter, or each robot by itself')
        .choices(REPLAY_METHODS)
        .default(REPLAY_METHODS[0]),
      new Option('--landmarks <robots>', 'who may use landmarks: "all" (default), "none", or such as 1,2'),
      new Option('--loss <share>', 'of the messages').argParser(numberIn('--loss', 0, 1)).default(0),
      new Option('--delay <s>', 'of each message').argParser(numberIn('--delay', 0, 60)).default(0),
      seed(),
      new Option('--out <prefix>', 'write PREFIX1.tum, PREFIX1.cov, …').makeOptionMandatory(),
      json(),
    ],
  );

  program.commandsGroup('On ROS 2:');
  define(program, 'up', 'run the whole stack', () => import('./up.ts'), [
    new Option('--map <map>', 'a map YAML file'),
    robot(),
    pose('start', 'where the robot is; otherwise it finds itself'),
    namespace(),
    ...masks(),
    new Option('--use-sim-time', 'take the time from /clock'),
    params(),
    slam(),
    explore(),
    robots(),
    method(),
    new Option(
      '--graph <file>',
      'with --slam: resume from this pose graph if it exists, and save to it',
    ).conflicts('map'),
    new Option('--fleet', 'cooperate with the robots in other namespaces'),
    new Option('--web', 'also serve the browser console'),
    ...listening(),
    new Option('--composed', 'run all but the guard in one process, for a small computer'),
    new Option('--guard <where>', 'run the guard "here", leave it to "elsewhere", or run "only" it')
      .choices(['here', 'elsewhere', 'only'])
      .default('here'),
    new Option('--dry-run', 'check everything and print the processes as JSON, without starting them'),
    new Option('--sim', 'also run the built-in simulator'),
    new Option('--world <map>', "the simulator's world (default: the map, or turtlebot3_world)"),
  ]);
  define(
    program,
    'node <name...>',
    `run a node, with any --ros-args after it: ${NODE_NAMES.join(', ')}`,
    () => import('./node.ts'),
    [robot()],
  );
  define(program, 'goal <x,y,yaw|place>', 'send a goal and wait for the result', () => import('./goal.ts'), [
    namespace(),
    json(),
  ]);
  define(
    program,
    'setup',
    'build what connects Trundle to the sourced ROS 2; "up" does this by itself',
    () => import('./setup.ts'),
    [],
  );
  define(program, 'teleop', 'drive by keyboard, overriding navigation', () => import('./teleop.ts'), [
    namespace(),
    robot(),
  ]);
  define(program, 'doctor', 'say why the robot is not moving', () => import('./doctor.ts'), [
    namespace(),
    json(),
  ]);
  define(program, 'stop', 'engage the emergency stop', () => import('./stop.ts'), [
    new Option('--release', 'release it instead'),
    namespace(),
    json(),
  ]);
}
