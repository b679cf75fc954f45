import { InputError } from '../../formats/input-error.ts';
import type { ParameterSection } from '../../formats/parameter-file.ts';
import { RosContext } from '../../ros/rclnodejs/context.ts';
import { NODE_NAMES, NODES, type NodeName } from '../../stack/nodes.ts';
import { forNode, overridesFor, readPreset, shippedFile } from '../../stack/settings.ts';
import { interruption } from '../support/connect.ts';
import { OK } from '../support/output.ts';
import { parseRosArguments } from '../support/ros-arguments.ts';
import { COMMON_PARAMETERS } from '../../ros/parameters.ts';
import { suggest } from '../../ros/suggest.ts';

export async function run(
  flags: { robot?: string },
  operands: string[],
  rosArguments: readonly string[],
): Promise<number> {
  const interrupted = interruption();
  const names = [...new Set(operands)].map(toNodeName);
  if (names.includes('guard') && names.length > 1) {
    throw new InputError(
      'The guard needs a process of its own, so that another can stop the robot if it dies. Start it apart.',
    );
  }
  const { parameters, namespace, rest } = parseRosArguments(rosArguments);
  const preset = readPreset(flags.robot);
  const settings: ParameterSection[] = [
    forNode('simulator', { world: shippedFile('maps/turtlebot3_world.yaml') }),
    ...preset,
  ];
  const notes: string[] = [];
  for (const source of parameters) {
    if (typeof source === 'string') {
      const { readUserParameters } = await import('../../stack/user-parameters.ts');
      settings.push(...(await readUserParameters(source, preset, (note) => notes.push(note))));
    } else settings.push(source);
  }

  const modules = await Promise.all(names.map((name) => NODES[name]()));
  const known = [COMMON_PARAMETERS, ...modules.map((module) => module.parameters)].flatMap(Object.keys);
  const context = await RosContext.open(rest, { isComposed: names.length > 1 });
  try {
    for (const [i, name] of names.entries()) {
      const node = context.createNode(name, namespace, overridesFor(settings, namespace, name));
      // Every process reads the same file, and one is enough to speak of it.
      if (name === 'navigator') notes.forEach(node.log.warn);
      for (const given of parameters.flatMap((source) =>
        typeof source === 'string' ? [] : Object.keys(source.values),
      )) {
        if (i === 0 && !known.includes(given))
          node.log.warn(`There is no parameter "${given}" here, so it is ignored.${suggest(given, known)}`);
      }
      await modules[i].start(node);
    }
    await interrupted;
  } finally {
    await context.close();
  }
  return OK;
}

function toNodeName(word: string): NodeName {
  const name = NODE_NAMES.find((known) => known === word);
  if (name) return name;
  throw new InputError(`There is no node "${word}". Choose from ${NODE_NAMES.join(', ')}.`);
}
