import { resolve } from 'node:path';
import { readMap } from '../formats/map-file.ts';
import type { Pose } from '../math/pose.ts';
import { BODY_PARAMETERS } from '../nodes/shared/robot-parameters.ts';
import { resolveParameters } from '../ros/parameters.ts';
import { repairInstallation } from '../ros/rclnodejs/repair.ts';
import { NAVIGATION, type NodeName } from '../stack/nodes.ts';
import { initialPoseValues, overridesFor } from '../stack/settings.ts';
import { interruption } from './connect.ts';
import { loadSettings, mapPath, type SettingsFlags } from './inputs.ts';
import { BAD_INPUT, OK, say } from './output.ts';
import { toRosArguments } from './ros-arguments.ts';
import { chooseStart } from './scene.ts';
import { Supervisor } from './supervisor.ts';

interface Flags extends SettingsFlags {
  map: string;
  start?: Pose;
  namespace: string;
  useSimTime?: boolean;
  sim?: boolean;
}

export async function run(flags: Flags): Promise<number> {
  // Bad input is refused here, before anything starts. The nodes log any warnings.
  const map = resolve(mapPath(flags.map));
  const { grid } = readMap(map);
  const settings = await loadSettings(flags, () => undefined);
  const radius = resolveParameters(
    BODY_PARAMETERS,
    overridesFor(settings, flags.namespace, 'simulator'),
  ).robot_radius;
  const start = flags.sim ? chooseStart(grid, radius, flags.start) : flags.start;
  repairInstallation(say);

  const values: Partial<Record<NodeName, Record<string, unknown>>> = {
    map_server: { yaml_filename: map },
    amcl: start && initialPoseValues(start),
    simulator: start && { world: map, x_pose: start.x, y_pose: start.y, yaw_pose: start.yaw },
  };
  const commandLine = (names: readonly NodeName[]): string[] => [
    ...['node', ...names, ...(flags.robot ? ['--robot', flags.robot] : [])],
    ...[
      '--ros-args',
      '-r',
      `__ns:=${flags.namespace}`,
      ...(flags.params ? ['--params-file', flags.params] : []),
    ],
    // Stock Nav2 files are littered with use_sim_time, so the flag alone decides.
    ...toRosArguments({ use_sim_time: flags.useSimTime === true }),
    ...names.flatMap((name) => toRosArguments(values[name] ?? {})),
  ];
  const processes = [...NAVIGATION, ...(flags.sim ? (['simulator'] as const) : [])].map((name) => [name]);

  const supervisor = new Supervisor();
  const exitCode = await Promise.race([
    interruption().then(() => OK),
    ...processes.map((names) => supervisor.keep(names.join(', '), commandLine(names)).then(() => BAD_INPUT)),
  ]);
  await supervisor.stop();
  return exitCode;
}
