import { resolve } from 'node:path';
import { InputError } from '../formats/input-error.ts';
import { readMap } from '../formats/map-file.ts';
import type { ParameterSection } from '../formats/parameter-file.ts';
import type { Pose } from '../math/pose.ts';
import { NAVIGATION, type NodeName } from '../stack/nodes.ts';
import { initialPoseValues } from '../stack/settings.ts';
import { loadSettings, mapPath, type SettingsFlags } from './inputs.ts';
import { toRosArguments } from './ros-arguments.ts';
import { chooseStart, simulatedRadius } from './scene.ts';

export interface UpFlags extends SettingsFlags {
  map?: string;
  start?: Pose;
  namespace: string;
  useSimTime?: boolean;
  composed?: boolean;
  guard: 'here' | 'elsewhere' | 'only';
  sim?: boolean;
}

type ValuesByNode = Partial<Record<NodeName, Record<string, unknown>>>;

/** The processes that `trundle up` and the launch files run. Bad input is refused here, before anything starts. */
export async function planProcesses(flags: UpFlags): Promise<{ name: string; commandLine: string[] }[]> {
  // The nodes log any warnings.
  const settings = await loadSettings(flags, () => undefined);
  const values = flags.guard === 'only' ? {} : valuesByNode(flags, settings);
  const others = flags.guard === 'only' ? [] : NAVIGATION.filter((name) => name !== 'guard');
  const groups: NodeName[][] = [
    flags.guard === 'elsewhere' ? [] : ['guard'],
    ...(flags.composed ? [others] : others.map((name) => [name])),
    values.simulator ? ['simulator'] : [],
  ];
  return groups
    .filter((names) => names.length > 0)
    .map((names) => ({
      name: names.length > 1 ? 'stack' : names[0],
      commandLine: [
        ...['node', ...names, ...(flags.robot ? ['--robot', flags.robot] : [])],
        ...[
          '--ros-args',
          '-r',
          `__ns:=${flags.namespace}`,
          ...(flags.params ? ['--params-file', resolve(flags.params)] : []),
        ],
        ...(flags.useSimTime ? toRosArguments('', { use_sim_time: true }) : []),
        ...names.flatMap((name) => toRosArguments(name, values[name] ?? {})),
      ],
    }));
}

function valuesByNode(flags: UpFlags, settings: readonly ParameterSection[]): ValuesByNode {
  if (!flags.map)
    throw new InputError('There is no map to navigate on. Give --map (map:= in a launch file).');
  const map = resolve(mapPath(flags.map));
  const { grid } = readMap(map);
  const start = flags.sim ? chooseStart(grid, simulatedRadius(settings), flags.start) : flags.start;
  const clock = { use_sim_time: false, publish_clock: flags.useSimTime === true };
  return {
    map_server: { yaml_filename: map },
    amcl: start && initialPoseValues(start),
    simulator:
      flags.sim && start
        ? { world: map, x_pose: start.x, y_pose: start.y, yaw_pose: start.yaw, ...clock }
        : undefined,
  };
}
