import { InputError } from '../formats/input-error.ts';
import type { ParameterSection } from '../formats/parameter-file.ts';
import { unresolvedIn } from '../formats/substitutions.ts';
import type { Extensions, NodeDefinition } from '../plugins/plugin.ts';
import { checkParameter } from '../ros/parameters.ts';
import { suggest } from '../ros/suggest.ts';
import { extendNodes, loadNodes } from './nodes.ts';
import { reportOn, type ParameterReport } from './parameter-report.ts';
import { specsOf, unknownParameter, type SpecsByNode } from './parameter-specs.ts';
import { refusalsOf, summaryOf, warningsOf } from './parameter-warnings.ts';
import { refuseOrWarn, type ZoneFlags } from './required-zones.ts';
import { overridesFor } from './settings.ts';

interface ReadOptions extends ZoneFlags {
  readonly extensions?: Extensions;
}

export async function reportOnFile(
  path: string,
  preset: readonly ParameterSection[],
  { namespace = '/', extensions }: ReadOptions,
): Promise<ParameterReport> {
  return reportOn(path, preset, namespace, specsOf(extendNodes(await loadNodes(), extensions)));
}

/** Reads a Trundle or Nav2 parameter file, or a mix. `warn` hears of each setting that is not applied as it stands. */
export async function readUserParameters(
  path: string,
  preset: readonly ParameterSection[],
  warn: (text: string) => void,
  options: ReadOptions = {},
): Promise<ParameterSection[]> {
  const report = await reportOnFile(path, preset, options);
  const summary = summaryOf(report, path);
  for (const text of [...(summary ? [summary] : []), ...warningsOf(report, path)]) warn(text);
  refuseOrWarn(refusalsOf(report, path), options, warn);
  return report.sections;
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
  specs: SpecsByNode,
): string[] {
  const problems = [...specs].flatMap(([node, own]) => {
    const overrides = node === '*' ? {} : overridesFor(settings, namespace, node);
    return Object.entries(own).flatMap(([name, spec]) => {
      const problem = checkParameter(name, spec, overrides[name] ?? spec.initial);
      return problem ? [problem, unresolvedIn(overrides[name]) ?? []].flat() : [];
    });
  });
  return [...new Set(problems)];
}
