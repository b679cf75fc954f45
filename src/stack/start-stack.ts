import { normalizeNamespace } from '../ros/node.ts';
import { repairInstallation } from '../ros/rclnodejs/repair.ts';
import { checkKeys } from './check-keys.ts';
import { extendNodes, loadNodes } from './nodes.ts';
import { planProcesses } from './processes.ts';
import { toRosArguments } from './ros-arguments.ts';
import { overridesFor } from './settings.ts';
import type { RunningStack, Stack, StartOptions } from './stack.ts';
import { startNodes } from './start-nodes.ts';
import { Supervisor } from './supervisor.ts';
import { say } from './terminal.ts';
import { checkGivenValues } from './user-parameters.ts';
import { expandHome } from '../formats/substitutions.ts';

/** Does what `trundle up --composed` does, with the composed nodes in this process, where the user's parts are. */
export async function startStack(
  { robot, extensions, settings }: Stack,
  options: StartOptions,
): Promise<RunningStack> {
  checkKeys('The start', options, [
    'map',
    'slam',
    'start',
    'namespace',
    'params',
    'keepout',
    'speedMask',
    'useSimTime',
    'sim',
    'web',
    'guard',
  ]);
  const namespace = normalizeNamespace(options.namespace ?? '/');
  const definitions = extendNodes(await loadNodes(), extensions);
  checkGivenValues(settings, definitions);
  const paths = (['params', 'keepout', 'speedMask'] as const).map(
    (name) => [name, options[name] && expandHome(options[name])] as const,
  );
  const flags = {
    ...options,
    ...Object.fromEntries(paths),
    robot,
    namespace,
    guard: options.guard ?? 'here',
    composed: true,
  };
  const processes = await planProcesses(flags, settings);
  repairInstallation(say);

  const [{ nodes, commandLine }] = processes.filter(({ name }) => name === 'stack');
  const context = await startNodes([...nodes, ...Object.keys(extensions.nodes)], {
    robot,
    extensions,
    rosArguments: commandLine.slice(commandLine.indexOf('--ros-args')),
    given: settings,
    allowMissingZones: options.allowMissingZones,
    quiet: true,
  });
  const supervisor = new Supervisor();
  for (const { name, commandLine: words } of processes.filter((each) => each.name !== 'stack')) {
    const { parameters = {} } = definitions.get(name) ?? {};
    const given = Object.entries(overridesFor(settings, namespace, name));
    const own = given.filter(([key]) => key === 'use_sim_time' || Object.hasOwn(parameters, key));
    void supervisor.keep(name, [...words, ...toRosArguments(name, Object.fromEntries(own))]);
  }
  let stopping: Promise<void> | undefined;
  // The guard goes last, so that it can pass on the final zero.
  return { stop: () => (stopping ??= context.close().then(() => supervisor.stop())) };
}
