import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { InputError } from '../formats/input-error.ts';
import { readMap } from '../formats/map-file.ts';
import type { ParameterSection } from '../formats/parameter-file.ts';
import type { Pose } from '../math/pose.ts';
import { EXTENSIBLE, isNodeName, MAPPING, NAVIGATION, type NodeName } from './nodes.ts';
import { initialPoseValues, moveSections, overridesFor } from './settings.ts';
import { once, warn } from './terminal.ts';
import { loadPlugins } from './load-plugins.ts';
import { loadSettings, mapPath, type SettingsFlags } from './inputs.ts';
import { toRosArguments } from './ros-arguments.ts';
import { readPlaces } from '../formats/places-file.ts';

export interface UpFlags extends SettingsFlags {
  map?: string;
  slam?: boolean;
  explore?: boolean;
  fleet?: boolean;
  robots?: number;
  graph?: string;
  world?: string;
  start?: Pose;
  namespace: string;
  useSimTime?: boolean;
  composed?: boolean;
  guard: 'here' | 'elsewhere' | 'only';
  sim?: boolean;
  web?: boolean;
  host?: string;
  port?: number;
}

/** One process: its name, its nodes, and its words after `trundle`. */
export interface PlannedProcess {
  readonly name: string;
  readonly nodes: readonly string[];
  readonly commandLine: string[];
}

type ValuesByNode = Partial<Record<NodeName, Record<string, unknown>>>;

/** The processes that `trundle up` and the launch files run. Bad input is refused here, before anything starts. */
export async function planProcesses(
  flags: UpFlags,
  given: readonly ParameterSection[] = [],
  onNote = once(warn),
): Promise<PlannedProcess[]> {
  const masks = flags.guard === 'only' ? 'elsewhere' : 'ros';
  const settings = await loadSettings(flags.robots ? { ...flags, namespace: '/robot1' } : flags, {
    onNote,
    masks,
    given,
  });
  const { extensions, paths } = await loadPlugins(flags);
  const pluginNodes = flags.guard === 'only' ? [] : Object.keys(extensions.nodes);
  if (flags.robots) return planFleet(flags, flags.robots, moveSections(settings, '/robot1', '/'), onNote);
  if (flags.fleet && flags.namespace === '/')
    throw new InputError('Each robot of a fleet needs a name. Give --namespace.');
  const values = flags.guard === 'only' ? {} : await valuesByNode(flags, settings);
  const others =
    flags.guard === 'only'
      ? []
      : [
          ...(flags.slam ? MAPPING : NAVIGATION),
          ...(flags.fleet ? (['fleet_localizer'] as const) : []),
        ].filter((name) => name !== 'guard');
  const groups: string[][] = [
    flags.guard === 'elsewhere' ? [] : ['guard'],
    ...(flags.composed ? [others] : others.map((name) => [name])),
    // Never with the rest: neither a plugin's node nor a viewer must be able to hold up the robot.
    ...pluginNodes.map((name) => [name]),
    flags.web ? ['console'] : [],
    values.simulator ? ['simulator'] : [],
  ];
  return groups
    .filter((names) => names.length > 0)
    .map((names) => ({
      name: names.length > 1 ? 'stack' : names[0],
      nodes: names,
      commandLine: [
        ...['node', ...names, ...(flags.robot ? ['--robot', flags.robot] : [])],
        // What there is to say about the file has been said.
        ...(flags.params ? ['--quiet'] : []),
        ...(flags.allowMissingZones ? ['--allow-missing-zones'] : []),
        ...(names.some((name) => EXTENSIBLE.includes(name) || pluginNodes.includes(name))
          ? paths.flatMap((path) => ['--plugin', path])
          : []),
        ...[
          '--ros-args',
          '-r',
          `__ns:=${flags.namespace}`,
          ...(flags.params ? ['--params-file', resolve(flags.params)] : []),
        ],
        ...(flags.useSimTime ? toRosArguments('', { use_sim_time: true }) : []),
        ...names.flatMap((name) => toRosArguments(name, (isNodeName(name) && values[name]) || {})),
      ],
    }));
}

async function planFleet(
  flags: UpFlags,
  count: number,
  settings: readonly ParameterSection[],
  onNote: (text: string) => void,
): ReturnType<typeof planProcesses> {
  if (!flags.sim || !flags.map)
    throw new InputError(
      '--robots needs --sim and --map. On each real robot, run "up --fleet --namespace NAME".',
    );
  const starts = await simulatedStarts(flags.world ?? flags.map, settings, flags.start, count);
  const plans = starts.map(async (start, i) => {
    const own = await planProcesses(
      {
        ...flags,
        robots: undefined,
        fleet: true,
        start,
        namespace: `/robot${i + 1}`,
        web: flags.web && i === 0,
      },
      [],
      onNote,
    );
    return own.map((process) => ({ ...process, name: `robot${i + 1}_${process.name}` }));
  });
  return (await Promise.all(plans)).flat();
}

/** Loaded on demand, like the reader of graphs: "up" stays in memory for as long as the robot runs. */
async function simulatedStarts(
  world: string,
  settings: readonly ParameterSection[],
  first: Pose | undefined,
  count: number,
): Promise<Pose[]> {
  const { chooseStarts, simulatedRadius, startFromSettings } = await import('./scene.ts');
  const { grid } = readMap(mapPath(world));
  return chooseStarts(grid, simulatedRadius(settings), first ?? startFromSettings(grid, settings), count);
}

async function valuesByNode(flags: UpFlags, settings: readonly ParameterSection[]): Promise<ValuesByNode> {
  if (!flags.map && !flags.slam)
    throw new InputError(
      'There is no map to navigate on. Give --map (map:= in a launch file), or --slam to make one.',
    );
  const map = flags.map && resolve(mapPath(flags.map));
  const world = flags.sim && resolve(mapPath(flags.world ?? flags.map ?? 'turtlebot3_world'));
  if (map) readPlaces(map, readMap(map).grid);
  if (flags.graph && existsSync(flags.graph))
    (await import('../formats/graph-file.ts')).readGraph(flags.graph);
  const [start] = world
    ? await simulatedStarts(world, moveSections(settings, flags.namespace, '/'), flags.start, 1)
    : [flags.start];
  const clock = { use_sim_time: false, publish_clock: flags.useSimTime === true };
  const graphFile = flags.graph ?? overridesFor(settings, flags.namespace, 'slam').graph_file;
  const { keepout_mask, speed_mask } = overridesFor(settings, flags.namespace, 'map_server');
  const masks = Object.entries({ keepout_mask, speed_mask }).filter(([, path]) => typeof path === 'string');
  return {
    map_server: { yaml_filename: map, ...Object.fromEntries(masks) },
    amcl: {
      ...(start && initialPoseValues(start)),
      // A simulated robot starts afresh each time.
      ...(!flags.sim &&
        !overridesFor(settings, flags.namespace, 'amcl').pose_file && {
          pose_file: ownFile('last', flags.namespace, 'pose'),
        }),
    },
    slam: {
      ...(start && initialPoseValues(start)),
      ...(flags.method && { method: flags.method }),
      graph_file: resolve(
        typeof graphFile === 'string' && graphFile ? graphFile : newGraphFile(flags.namespace),
      ),
    },
    explorer: {
      ...(flags.explore && { autostart: true }),
      ...(!overridesFor(settings, flags.namespace, 'explorer').map_prefix && {
        map_prefix: resolve(`trundle-map-${timeOfDay()}`),
      }),
    },
    fleet_localizer: start && initialPoseValues(start),
    console: {
      ...(flags.host && { host: flags.host }),
      ...(flags.port !== undefined && { port: flags.port }),
    },
    planner: { ...(flags.slam && { growing_map: true }), ...(flags.planner && { planner: flags.planner }) },
    local_planner: flags.localPlanner ? { local_planner: flags.localPlanner } : {},
    simulator:
      world && start
        ? {
            world,
            x_pose: start.x,
            y_pose: start.y,
            yaw_pose: start.yaw,
            ...(flags.fleet && { share_world: true }),
            ...clock,
          }
        : undefined,
  };
}

/** A name of its own for each run: no old map is overwritten, and a slam node that restarts finds its work. */
function newGraphFile(namespace: string): string {
  return ownFile(timeOfDay(), namespace, 'graph');
}

function ownFile(stem: string, namespace: string, kind: string): string {
  const name = `${stem}${namespace.replace(/^\/$/, '').replaceAll('/', '_')}.${kind}`;
  return join(process.env.ROS_HOME || join(homedir(), '.ros'), 'trundle', name);
}

function timeOfDay(): string {
  return new Date().toISOString().slice(0, 19).replaceAll(':', '-');
}
