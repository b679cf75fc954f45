import { declareMapCommands } from './maps.ts';
import { Option, type Command } from 'commander';
import { parsePose } from '../../formats/numbers.ts';
import type { Pose } from '../../math/pose.ts';
import { PLANNER_NAMES } from '../../planning/planners.ts';
import { SCAN_TIMINGS } from '../../perception/beams.ts';
import { TRACKING_METHODS } from '../../localization/tracking/pose-tracker.ts';
import { isPlaceName } from '../../formats/places-file.ts';
import { FAULT_NAMES } from '../../sim/faults.ts';
import { CONTROLLER_NAMES } from '../../control/controllers/controllers.ts';
import { COVER_METHODS } from '../../exploration/cover-methods.ts';
import { REPLAY_METHODS } from '../../fleet/replay.ts';
import type { Define } from './define.ts';
import {
  allowMissingZones,
  explore,
  fileNamespace,
  json,
  keepout,
  listening,
  localPlanner,
  masks,
  method,
  namespace,
  numberIn,
  params,
  planner,
  plugin,
  pose,
  robot,
  robots,
  seed,
  slam,
} from './options.ts';

const recording = (): Option[] => [
  new Option('--scan-topic <name>', "the lidar's topic, where a bag has several"),
  new Option('--odom-topic <name>', "the odometry's topic, where a bag has several"),
  new Option('--scan-timing <kind>', 'when the beams were measured: see the parameter scan_timing').choices(
    SCAN_TIMINGS,
  ),
];

/** The commands that need no ROS. */
export function declare(program: Command, define: Define): void {
  program.commandsGroup('Anywhere:');
  define(program, 'sim', 'drive a simulated robot to goals', () => import('../commands/sim.ts'), [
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
    plugin(),
    planner(PLANNER_NAMES),
    localPlanner(CONTROLLER_NAMES),
    new Option('--fault <name>', 'something that is wrong with the robot').choices(FAULT_NAMES),
    new Option('--barn <file>', 'run every world of a BARN file instead, with no map').conflicts([
      'map',
      'world',
      'goal',
      'start',
    ]),
    params(),
    fileNamespace(),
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
  const forSimulator = [
    new Option('--map <map>', 'a YAML file, "house" or "turtlebot3_world" (default)'),
    new Option('--world <map>', 'the truth, where it differs from that map'),
    slam(),
    ...masks(),
    robot(),
    pose('start', 'where the robot starts'),
    plugin(),
    planner(PLANNER_NAMES),
    localPlanner(CONTROLLER_NAMES),
    new Option('--fault <name>', 'something that is wrong with the robot').choices(FAULT_NAMES),
    params(),
    seed(),
    new Option('--web', 'show the run in the console, at --speed'),
    new Option('--speed <n>', 'times faster than life').argParser(numberIn('--speed', 0.1, 20)).default(2),
    listening()[1],
    new Option('--out <prefix>', 'draw the run in PREFIX.png'),
  ];
  define(
    program,
    'run <file> [args...]',
    'run a mission, on ROS 2 or with --sim in the simulator',
    () => import('../commands/run.ts'),
    [
      namespace(),
      new Option('--sim', 'drive a simulated robot, with no ROS'),
      json(),
      ...forSimulator.map((option) => option.helpGroup('With --sim:')),
    ],
  );
  define(program, 'plan', 'plan a path on a map', () => import('../commands/plan.ts'), [
    new Option('--map <map>', 'a map YAML file').makeOptionMandatory(),
    keepout(),
    allowMissingZones(),
    pose('from', 'the start'),
    pose('to', 'the goal'),
    new Option('--queries <file>', 'many plans: two poses a line').conflicts(['from', 'to']),
    plugin(),
    planner(PLANNER_NAMES),
    robot(),
    params(),
    fileNamespace(),
    seed(),
    new Option('--out <prefix>', 'draw the paths in PREFIX.png'),
    json(),
  ]);
  define(
    program,
    'params <file>',
    'show what applies from a parameter file, and what does not',
    () => import('../commands/params.ts'),
    [robot(), namespace(), plugin(), json()],
  );
  define(
    program,
    'slam <log>',
    'make a map from a ROS 2 bag, a ROS 1 bag or a CARMEN log',
    () => import('../commands/slam.ts'),
    [
      new Option('--out <prefix>', 'write PREFIX.yaml, .pgm, .tum, .png and .graph').makeOptionMandatory(),
      method().default('graph'),
      new Option('--resolution <m>', "the map's cells")
        .argParser(numberIn('--resolution', 0.01, 1))
        .default(0.05),
      ...recording(),
      seed(),
      json(),
    ],
  );
  define(
    program,
    'localize <log>',
    'find and follow a recorded robot on a map',
    () => import('../commands/localize.ts'),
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
    () => import('../commands/calibrate.ts'),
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
    () => import('../commands/tune.ts'),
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

  define(
    program,
    'cover',
    'plan a route through what was mapped badly',
    () => import('../commands/cover.ts'),
    [
      new Option('--map <map>', 'a map YAML file').makeOptionMandatory(),
      new Option('--graph <file>', "the map's pose graph").conflicts('terrain'),
      new Option('--terrain <image>', "an image of the map's size, in which bright is uncertain"),
      new Option('--range <m>', 'how far a viewpoint sees')
        .argParser(numberIn('--range', 0.1, 100))
        .default(3),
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
    ],
  );

  declareMapCommands(program, define);
  const fleet = program.command('fleet').description('work with several robots');
  define(
    fleet,
    'replay <folder>',
    'localize the robots of an MRCLAM dataset together',
    () => import('../commands/fleet-replay.ts'),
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
}
