import type { NodeDefinition } from '../plugins/plugin.ts';
import { COMMON_PARAMETERS, type ParameterSpecs } from '../ros/parameters.ts';
import { suggest } from '../ros/suggest.ts';

/** Every node's parameters by its name, and all of them together under `*`. */
export type SpecsByNode = ReadonlyMap<string, ParameterSpecs>;

export function specsOf(nodes: ReadonlyMap<string, NodeDefinition>): SpecsByNode {
  const specs = [...nodes].map(
    ([name, { parameters }]) => [name, { ...COMMON_PARAMETERS, ...parameters }] as const,
  );
  return new Map<string, ParameterSpecs>([
    ...specs,
    ['*', Object.fromEntries(specs.toReversed().flatMap(([, own]) => Object.entries(own)))],
  ]);
}

export function unknownParameter(
  node: string,
  name: string,
  specs: SpecsByNode,
  fate = ', so it is ignored',
): string {
  const owners = [...specs]
    .filter(([owner, own]) => owner !== '*' && Object.hasOwn(own, name))
    .map(([owner]) => owner);
  const hint =
    owners.length > 0
      ? ` It belongs to ${owners.join(', ')}.`
      : suggest(name, Object.keys(specs.get(node) ?? {}));
  return `${node === '*' ? 'no node has a' : `${node} has no`} parameter "${name}"${fate}.${hint}`;
}
