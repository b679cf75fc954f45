import { InputError } from '../formats/input-error.ts';
import type { ParameterSection } from '../formats/parameter-file.ts';
import type { Extensions } from '../plugins/plugin.ts';
import { COMMON_PARAMETERS } from '../ros/parameters.ts';
import { RosContext } from '../ros/rclnodejs/context.ts';
import { suggest } from '../ros/suggest.ts';
import { extendNodes, isNodeName, NODE_NAMES, NODES } from './nodes.ts';
import { parseRosArguments } from './ros-arguments.ts';
import { forNode, overridesFor, readPreset, shippedFile } from './settings.ts';

export interface NodeOptions {
  readonly robot?: string;
  readonly extensions: Extensions;
  readonly allowMissingZones?: boolean;
  /** Whether to leave out the warnings about parameter files. */
  readonly quiet?: boolean;
  /** The words after `--ros-args`. */
  readonly rosArguments: readonly string[];
  /** Values that go on top of all others. */
  readonly given?: readonly ParameterSection[];
}

/** Starts some nodes in this process, on ROS 2. They run until the context is closed. */
export async function startNodes(names: readonly string[], options: NodeOptions): Promise<RosContext> {
  const { extensions } = options;
  const all = [...NODE_NAMES, ...Object.keys(extensions.nodes)];
  const unknown = names.find((name) => !all.includes(name));
  if (unknown !== undefined)
    throw new InputError(`There is no node "${unknown}". Choose from ${all.join(', ')}.`);
  const { parameters, namespace, rest } = parseRosArguments(options.rosArguments);
  const preset = readPreset(options.robot);
  const settings = [forNode('simulator', { world: shippedFile('maps/turtlebot3_world.yaml') }), ...preset];
  const notes: string[] = [];
  const onNote = (note: string): unknown => options.quiet || notes.push(note);
  const flags = { namespace, extensions, allowMissingZones: options.allowMissingZones };
  for (const source of parameters) {
    if (typeof source === 'string') {
      const { readUserParameters } = await import('./user-parameters.ts');
      settings.push(...(await readUserParameters(source, settings, onNote, flags)));
    } else settings.push(source);
  }
  settings.push(...(options.given ?? []));
  // Only the map server reads the masks' files, and the other nodes may run on a computer that lacks them.
  if (names.includes('map_server'))
    settings.push(...(await import('./required-zones.ts')).requireMasks(settings, flags, true, onNote));
  else if (options.allowMissingZones) settings.push(...(await import('./required-zones.ts')).waiver(flags));

  const modules = await Promise.all(
    names.filter(isNodeName).map(async (name) => [name, await NODES[name]()] as const),
  );
  const definitions = [...extendNodes(Object.fromEntries(modules), extensions)].filter(([name]) =>
    names.includes(name),
  );
  const known = [COMMON_PARAMETERS, ...definitions.map(([, { parameters: own = {} }]) => own)].flatMap(
    Object.keys,
  );
  const ignored = parameters
    .flatMap((source) => (typeof source === 'string' ? [] : Object.keys(source.values)))
    .filter((name) => !known.includes(name));
  const context = await RosContext.open(rest, { isComposed: names.length > 1 });
  try {
    for (const [i, [name, definition]] of definitions.entries()) {
      const node = context.createNode(name, namespace, overridesFor(settings, namespace, name));
      if (i === 0) notes.forEach(node.log.warn);
      for (const given of i === 0 ? ignored : [])
        node.log.warn(`There is no parameter "${given}" here, so it is ignored.${suggest(given, known)}`);
      await definition.start(node);
    }
    return context;
  } catch (error) {
    await context.close();
    throw error;
  }
}
