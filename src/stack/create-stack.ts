import type { ParameterSection } from '../formats/parameter-file.ts';
import { checkKeys } from './check-keys.ts';
import { extensionsOf } from './extensions.ts';
import { forNode } from './settings.ts';
import type { ParametersByNode, Stack, StackOptions } from './stack.ts';

/** Puts a stack together. It throws an InputError for a part of the wrong shape, or with a name that is taken. */
export function createStack(options: StackOptions = {}): Stack {
  checkKeys('The stack', options, [
    'planners',
    'controllers',
    'regulators',
    'recoveries',
    'costLayers',
    'nodes',
    'plugins',
    'planner',
    'controller',
    'robot',
    'parameters',
    'name',
    'timeLimits',
  ]);
  const { plugins = [], robot, planner, controller, parameters = {}, ...own } = options;
  const stack: Stack = {
    robot,
    extensions: extensionsOf([...plugins, own]),
    settings: [
      ...toSections(parameters),
      ...(planner === undefined ? [] : [forNode('planner', { planner })]),
      ...(controller === undefined ? [] : [forNode('local_planner', { local_planner: controller })]),
    ],
    start: async (flags) => (await import('./start-stack.ts')).startStack(stack, flags),
  };
  return stack;
}

/** The values for all nodes come first, so that a node's own win. */
export function toSections({ '*': forAll, ...byNode }: ParametersByNode): ParameterSection[] {
  return [
    ...(forAll ? [forNode('/**', forAll)] : []),
    ...Object.entries(byNode).map(([name, values]) => forNode(name, values)),
  ];
}
