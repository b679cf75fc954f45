import { serveParameters } from './parameter-services.ts';
import type { RosNode } from './node.ts';
import type { ParameterSpec, ParameterSpecs, ParameterValue, ValuesOf } from './parameter-spec.ts';
import { suggest } from './suggest.ts';

export type { ParameterSpec, ParameterSpecs, ParameterValue, ValuesOf };

export function real(initial: number, low: number, high: number, description: string): ParameterSpec<number> {
  return { kind: 'double', initial, range: [low, high], description };
}

export function whole(
  initial: number,
  low: number,
  high: number,
  description: string,
): ParameterSpec<number> {
  return { kind: 'integer', initial, range: [low, high], description };
}

export function flag(initial: boolean, description: string): ParameterSpec<boolean> {
  return { kind: 'bool', initial, description };
}

export function text(initial: string, description: string): ParameterSpec<string> {
  return { kind: 'string', initial, description };
}

/** The first choice is the default. */
export function choice<const T extends string>(choices: readonly T[], description: string): ParameterSpec<T> {
  return { kind: 'string', initial: choices[0], choices, description };
}

/** The same choice, with more to choose from. */
export function withChoices(spec: ParameterSpec<string>, more: readonly string[]): ParameterSpec<string> {
  return { ...spec, choices: [...(spec.choices ?? []), ...more] };
}

export function fixed<T extends ParameterValue>(spec: ParameterSpec<T>): ParameterSpec<T> {
  return { ...spec, fixed: true };
}

/** Parameters that every node has. */
export const COMMON_PARAMETERS = {
  use_sim_time: fixed(
    flag(
      false,
      'Whether the node takes its time from /clock. Turn it on for Gazebo, or for a bag that is played ' +
        'with its clock.',
    ),
  ),
};

/** What is wrong with a value, if anything. A whole number serves for a real one. */
export function checkParameter(name: string, spec: ParameterSpec, value: unknown): string | undefined {
  const refuse = (wanted: string): string =>
    `${name} is ${typeof value === 'number' ? value : JSON.stringify(value)}, but must be ${wanted}.`;
  if (spec.range) {
    const [low, high] = spec.range;
    const fits =
      typeof value === 'number' &&
      value >= low &&
      value <= high &&
      (spec.kind === 'double' || Number.isInteger(value));
    return fits
      ? undefined
      : refuse(`a ${spec.kind === 'double' ? '' : 'whole '}number from ${low} to ${high}`);
  }
  if (spec.kind === 'bool') return typeof value === 'boolean' ? undefined : refuse('true or false');
  if (spec.choices)
    return spec.choices.some((name) => name === value)
      ? undefined
      : refuse(`one of ${spec.choices.join(', ')}`);
  return typeof value === 'string' && spec.form?.test(value) !== false
    ? undefined
    : refuse(spec.form?.wanted ?? 'text');
}

/** The defaults, overlaid with whichever overrides are sound. */
export function resolveParameters<Specs extends ParameterSpecs>(
  specs: Specs,
  overrides: Readonly<Record<string, unknown>>,
  onProblem: (problem: string) => void = () => undefined,
): ValuesOf<Specs> {
  const entries = Object.entries(specs).map(([name, spec]) => {
    const value = overrides[name] ?? spec.initial;
    const problem = checkParameter(name, spec, value);
    if (problem) onProblem(`${problem} Using ${JSON.stringify(spec.initial)}.`);
    return [name, problem ? spec.initial : value];
  });
  return Object.fromEntries(entries) as ValuesOf<Specs>;
}

export interface Parameters<Specs extends ParameterSpecs> {
  /** One object for the node's life, always holding the current values. */
  readonly values: ValuesOf<Specs>;
  onChange(callback: (names: readonly string[]) => void): void;
}

/** Declares a node's parameters, and serves them to `ros2 param` and the like. */
export function declareParameters<Specs extends ParameterSpecs>(
  node: RosNode,
  specs: Specs,
): Parameters<Specs> {
  const all = { ...COMMON_PARAMETERS, ...specs };
  const values = resolveParameters(all, node.overrides, node.log.error);
  const callbacks: ((names: readonly string[]) => void)[] = [];
  const refusal = (name: string, value: unknown): string | undefined => {
    if (!Object.hasOwn(all, name))
      return `${node.name} has no parameter ${name}.${suggest(name, Object.keys(all))}`;
    if (all[name].fixed && value !== values[name]) return `${name} can be set only at start.`;
    return checkParameter(name, all[name], value);
  };
  serveParameters(node, all, values, (changes) => {
    const problem = changes.map(([name, value]) => refusal(name, value)).find(Boolean);
    if (problem) return problem;
    Object.assign(values, Object.fromEntries(changes));
    for (const callback of callbacks) callback(changes.map(([name]) => name));
    return undefined;
  });
  return { values, onChange: (callback) => callbacks.push(callback) };
}
