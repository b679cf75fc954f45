import { existsSync } from 'node:fs';
import { readMap } from '../formats/map-file.ts';
import type { ParameterSection } from '../formats/parameter-file.ts';
import type { Grid } from '../maps/grid.ts';
import { loadPlugins } from './load-plugins.ts';
import { requireMasks, type ZoneFlags } from './required-zones.ts';
import { expandHome } from '../formats/substitutions.ts';
import { forNode, moveSections, overridesFor, readPreset, shippedFile } from './settings.ts';
import { once, warn } from './terminal.ts';
import { resolve } from 'node:path';

export const SHIPPED_MAPS = ['turtlebot3_world', 'house'];
/** Where Gazebo puts the robot in turtlebot3_world. It is open floor in the house too. */
export const SHIPPED_START = { x: -2, y: -0.5, yaw: 0 };

/** A path, or the name of a map that ships with Trundle. */
export function mapPath(name: string): string {
  return SHIPPED_MAPS.includes(name) && !existsSync(name)
    ? shippedFile(`maps/${name}.yaml`)
    : expandHome(name);
}

export function loadMap(name: string): Grid {
  const { grid, warnings } = readMap(mapPath(name));
  warnings.forEach(warn);
  return grid;
}

export interface SettingsFlags extends ZoneFlags {
  readonly robot?: string;
  readonly params?: string;
  readonly plugin?: readonly string[];
  readonly planner?: string;
  readonly localPlanner?: string;
  readonly keepout?: string;
  readonly speedMask?: string;
  readonly method?: string;
  readonly fault?: string;
}

interface LoadOptions {
  readonly onNote?: (text: string) => void;
  /** Where the masks are served: in this simulation (the default), on ROS, or by another computer. */
  readonly masks?: 'local' | 'ros' | 'elsewhere';
  /** Values that go on top of all others. */
  readonly given?: readonly ParameterSection[];
}

/** The preset, the user's file and the flags, in that order. A value that a node would refuse is an error, and so is a missing zone. */
export async function loadSettings(
  flags: SettingsFlags,
  { onNote = warn, masks = 'local', given = [] }: LoadOptions = {},
): Promise<ParameterSection[]> {
  const { robot, params, planner, localPlanner, keepout, speedMask, method, fault, namespace = '/' } = flags;
  const preset = readPreset(robot);
  const { extensions } = await loadPlugins(flags);
  // Reading and checking load every node, and Trundle's own presets need neither.
  const isUsers =
    (params ?? planner ?? localPlanner) !== undefined ||
    existsSync(robot ?? process.env.TURTLEBOT3_MODEL ?? '');
  const reader = isUsers ? await import('./user-parameters.ts') : undefined;
  const user =
    params && reader ? await reader.readUserParameters(params, preset, onNote, { ...flags, extensions }) : [];
  const settings = [
    ...preset,
    ...user,
    ...(planner ? [forNode('planner', { planner })] : []),
    ...(localPlanner ? [forNode('local_planner', { local_planner: localPlanner })] : []),
    forNode('map_server', maskValues({ keepout, speedMask })),
    ...(method ? [forNode('slam', { method })] : []),
    ...(fault ? [forNode('simulator', { fault })] : []),
  ];
  await reader?.checkSettings(settings, namespace, extensions);
  for (const [node, flag, parts] of [
    ['planner', '--planner', extensions.planners],
    ['local_planner', '--local-planner', extensions.controllers],
  ] as const) {
    const names = Object.keys(parts);
    if (names.length > 0 && overridesFor(settings, namespace, node)[node] === undefined)
      onNote(
        `A plugin offers ${names.join(', ')}, but Trundle's own ${node} is in use. Add ${flag} ${names[0]} to choose it.`,
      );
  }
  settings.push(...given);
  return masks === 'elsewhere'
    ? settings
    : [...settings, ...requireMasks(settings, flags, masks === 'ros', onNote)];
}

/** For a command without ROS, whose robot has no namespace. There, the flag only chooses among the file's sections. */
export async function loadLocalSettings(
  flags: SettingsFlags & { readonly robots?: number },
): Promise<ParameterSection[]> {
  const { namespace = '/', robots } = flags;
  if (!robots) return moveSections(await loadSettings(flags), namespace, '/');
  const settings: ParameterSection[] = [];
  const onNote = once(warn);
  for (let i = 1; i <= robots; i++) {
    const own = await loadSettings({ ...flags, namespace: `/robot${i}` }, { onNote });
    // The scene is laid out for the first robot.
    for (const to of i === 1 ? ['/', '/robot1'] : [`/robot${i}`])
      settings.push(...moveSections(own, `/robot${i}`, to));
  }
  return settings;
}

/** The map server's parameters for the masks that the flags give, which must be readable. */
function maskValues({ keepout, speedMask }: SettingsFlags): Record<string, string> {
  const given = Object.entries({ keepout_mask: keepout, speed_mask: speedMask });
  return Object.fromEntries(
    given.flatMap(([name, path]) => (path && readMap(path) ? [[name, resolve(path)]] : [])),
  );
}
