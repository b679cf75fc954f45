import { InputError } from '../formats/input-error.ts';
import { readParameterFile, type ParameterSection } from '../formats/parameter-file.ts';
import { DRIVE_PARAMETERS } from '../nodes/parameters/robot.ts';
import {
  checkParameter,
  COMMON_PARAMETERS,
  resolveParameters,
  type ParameterSpecs,
} from '../ros/parameters.ts';
import type { Extensions, NodeDefinition } from '../plugins/plugin.ts';
import { suggest } from '../ros/suggest.ts';
import { isNav2Only, Nav2Translation } from './nav2-parameters.ts';
import { extendNodes, loadNodes } from './nodes.ts';
import { overridesFor } from './settings.ts';

/** Every node's parameters by its name, and all of them together under `*`. */
function specsOf(nodes: ReadonlyMap<string, NodeDefinition>): Map<string, ParameterSpecs> {
  const specs = [...nodes].map(
    ([name, { parameters }]) => [name, { ...COMMON_PARAMETERS, ...parameters }] as const,
  );
  return new Map<string, ParameterSpecs>([
    ...specs,
    ['*', Object.fromEntries(specs.toReversed().flatMap(([, own]) => Object.entries(own)))],
  ]);
}

/** Reads a Trundle or Nav2 parameter file, or a mix. `warn` hears of each misspelling, and once of all that Nav2 alone knows. */
export async function readUserParameters(
  path: string,
  preset: readonly ParameterSection[],
  warn: (text: string) => void,
  extensions?: Extensions,
): Promise<ParameterSection[]> {
  const specs = specsOf(extendNodes(await loadNodes(), extensions));
  const robot = resolveParameters(DRIVE_PARAMETERS, overridesFor(preset, '/', 'guard'));
  const translation = new Nav2Translation(robot, (name) => specs.get('*')?.[name].range);
  const unused = new Map<string, Set<string>>();

  const sections = readParameterFile(path).map(({ pattern, values }) => {
    const node = (pattern.split('/').pop() ?? '').replace('**', '*');
    const own = specs.get(node);
    const kept = Object.entries(values).filter(([name, value]) => {
      if (translation.take(node, name, value)) return false;
      // Nav2's files carry stray use_sim_time entries, and the nodes must not run on different clocks.
      if (isNav2Only(node, name) || (name === 'use_sim_time' && node !== '*')) {
        unused.set(node, (unused.get(node) ?? new Set<string>()).add(name.replace(/\..*/, '.*')));
        return false;
      }
      if (own && !Object.hasOwn(own, name)) warn(`${path}: ${unknownParameter(node, name, specs)}`);
      else if (own && value === null)
        warn(`${path}: "${name}" has no value, so its default is used. Give it one, or remove it.`);
      return true;
    });
    if (!own && kept.length > 0)
      warn(
        `${path}: there is no node "${node}", so its parameters are ignored.${suggest(node, [...specs.keys()])}`,
      );
    return { pattern, values: Object.fromEntries(kept) };
  });

  const notes = [
    translation.clamped.size > 0 &&
      `Limited to what the robot can do: ${[...translation.clamped].join(', ')}.`,
    unused.size > 0 &&
      `Ignored, having no equivalent: ${[...unused].map(([node, names]) => `${node} (${[...names].join(', ')})`).join('; ')}.`,
  ].filter(Boolean);
  if (notes.length > 0) warn(`${path} holds Nav2 parameters. ${notes.join(' ')}`);
  return [translation.section, ...sections];
}

function unknownParameter(
  node: string,
  name: string,
  specs: ReadonlyMap<string, ParameterSpecs>,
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

/** Throws for any value that a node would refuse. */
export async function checkSettings(
  settings: readonly ParameterSection[],
  namespace: string,
  extensions?: Extensions,
): Promise<void> {
  const problems = refusedValues(settings, namespace, specsOf(extendNodes(await loadNodes(), extensions)));
  const hint = problems.some((problem) => /^(local_)?planner is/.test(problem))
    ? ', or add the --plugin that has it'
    : '';
  if (problems.length > 0)
    throw new InputError(`${problems.join(' ')} Correct the parameter file or the flag${hint}.`);
}

/** For values that a program gives. There, a name that no node knows is an error too. */
export function checkGivenValues(
  given: readonly ParameterSection[],
  nodes: ReadonlyMap<string, NodeDefinition>,
): void {
  const specs = specsOf(nodes);
  const unknown = given.flatMap(({ pattern, values }) => {
    const node = pattern === '/**' ? '*' : pattern;
    const own = specs.get(node);
    if (!own) return `There is no node "${node}".${suggest(node, [...specs.keys()])}`;
    const names = Object.keys(values).filter((name) => !Object.hasOwn(own, name));
    return names.map((name) => unknownParameter(node, name, specs, ''));
  });
  const problems = [...unknown, ...refusedValues(given, '/', specs)];
  if (problems.length > 0) throw new InputError(problems.join(' '));
}

function refusedValues(
  settings: readonly ParameterSection[],
  namespace: string,
  specs: ReadonlyMap<string, ParameterSpecs>,
): string[] {
  const problems = [...specs].flatMap(([node, own]) => {
    const overrides = node === '*' ? {} : overridesFor(settings, namespace, node);
    return Object.entries(own).flatMap(
      ([name, spec]) => checkParameter(name, spec, overrides[name] ?? spec.initial) ?? [],
    );
  });
  return [...new Set(problems)];
}
