import { Option, type Command } from 'commander';
import { NODE_NAMES } from '../../stack/nodes.ts';
import type { Define } from './define.ts';
import {
  allowMissingZones,
  explore,
  json,
  listening,
  localPlanner,
  masks,
  method,
  namespace,
  params,
  planner,
  plugin,
  pose,
  robot,
  robots,
  slam,
} from './options.ts';

/** The commands that need ROS 2. */
export function declare(program: Command, define: Define): void {
  program.commandsGroup('On ROS 2:');
  define(program, 'up', 'run the whole stack', () => import('../commands/up.ts'), [
    new Option('--map <map>', 'a map YAML file'),
    robot(),
    pose('start', 'where the robot is; otherwise it finds itself'),
    namespace(),
    ...masks(),
    new Option('--use-sim-time', 'take the time from /clock'),
    params(),
    plugin(),
    planner(),
    localPlanner(),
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
    new Option(
      '--composed',
      'run the navigation nodes in one process, for a small computer; the guard keeps its own',
    ),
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
    () => import('../commands/node.ts'),
    [
      robot(),
      plugin(),
      allowMissingZones(),
      new Option('--quiet', 'leave out the warnings about parameter files'),
    ],
  );
  define(
    program,
    'goal <x,y,yaw|place>',
    'send a goal and wait for the result',
    () => import('../commands/goal.ts'),
    [namespace(), json()],
  );
  define(
    program,
    'setup',
    'build what connects Trundle to the sourced ROS 2; "up" does this by itself',
    () => import('../commands/setup.ts'),
    [],
  );
  define(
    program,
    'teleop',
    'drive by keyboard, overriding navigation',
    () => import('../commands/teleop.ts'),
    [namespace(), robot()],
  );
  define(program, 'doctor', 'say why the robot is not moving', () => import('../commands/doctor.ts'), [
    namespace(),
    json(),
  ]);
  define(program, 'stop', 'engage the emergency stop', () => import('../commands/stop.ts'), [
    new Option('--release', 'release it instead'),
    namespace(),
    json(),
  ]);
}
