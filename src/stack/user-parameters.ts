import { InputError } from '../formats/input-error.ts';
import { readParameterFile, type ParameterSection } from '../formats/parameter-file.ts';
import { checkParameter, COMMON_PARAMETERS, type ParameterSpecs } from '../ros/parameters.ts';
import { loadNodes } from './nodes.ts';
import { overridesFor } from './settings.ts';

export async function readUserParameters(
  path: string,
  _preset: readonly ParameterSection[],
  _warn: (text: string) => void,
): Promise<ParameterSection[]> {
  return readParameterFile(path);
}

/** Throws for any value that a node would refuse. */
export async function checkSettings(settings: readonly ParameterSection[], namespace: string): Promise<void> {
  const problems = Object.entries(await loadNodes()).flatMap(([node, { parameters }]) => {
    const overrides = overridesFor(settings, namespace, node);
    const specs: ParameterSpecs = { ...COMMON_PARAMETERS, ...parameters };
    return Object.entries(specs).flatMap(
      ([name, spec]) => checkParameter(name, spec, overrides[name] ?? spec.initial) ?? [],
    );
  });
  if (problems.length > 0)
    throw new InputError(`${[...new Set(problems)].join(' ')} Correct the parameter file.`);
}
