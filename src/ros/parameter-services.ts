import type { RosNode, ServiceType } from './node.ts';
import type { ParameterSpec, ParameterSpecs, ParameterValue } from './parameter-spec.ts';

// rclnodejs's own services throw on a value of the wrong type, and take 1 for the wrong type where 1.0 is meant.

export const TYPE_CODES = { bool: 1, integer: 2, double: 3, string: 4, double_array: 8 };

export interface ValueMessage {
  readonly type: number;
  readonly bool_value?: boolean;
  readonly integer_value?: bigint;
  readonly double_value?: number;
  readonly string_value?: string;
  readonly double_array_value?: ArrayLike<number>;
}
interface Names {
  readonly names: readonly string[];
}
interface Changes {
  readonly parameters: readonly { readonly name: string; readonly value: ValueMessage }[];
}
interface Outcome {
  readonly successful: boolean;
  readonly reason: string;
}

const service = <Q, R>(name: string): ServiceType<Q, R> => ({ name: `rcl_interfaces/srv/${name}` });
export const GetParameters = service<Names, { values: readonly ValueMessage[] }>('GetParameters');
export const SetParameters = service<Changes, { results: readonly Outcome[] }>('SetParameters');
const SetAtomically = service<Changes, { result: Outcome }>('SetParametersAtomically');
const GetTypes = service<Names, { types: readonly number[] }>('GetParameterTypes');
const Describe = service<Names, { descriptors: readonly object[] }>('DescribeParameters');
const List = service<{ prefixes: readonly string[] }, { result: Names & { prefixes: readonly string[] } }>(
  'ListParameters',
);

/** `apply` makes all of some changes, or none and says why. */
export function serveParameters(
  node: RosNode,
  specs: ParameterSpecs,
  values: Readonly<Record<string, ParameterValue>>,
  apply: (changes: [string, unknown][]) => string | undefined,
): void {
  const specOf = (name: string): ParameterSpec | undefined =>
    Object.hasOwn(specs, name) ? specs[name] : undefined;
  const read = (name: string): ValueMessage => toValueMessage(specOf(name)?.kind, values[name]);
  const set = (parameters: Changes['parameters']): Outcome => {
    const reason = apply(parameters.map(({ name, value }) => [name, fromValueMessage(value)]));
    return { successful: !reason, reason: reason ?? '' };
  };
  const answer = <Q, R>(type: ServiceType<Q, R>, name: string, handler: (request: Q) => R): void =>
    node.serve(type, `${node.name}/${name}`, (request, respond) => respond(handler(request)));

  answer(GetParameters, 'get_parameters', ({ names }) => ({ values: names.map(read) }));
  answer(GetTypes, 'get_parameter_types', ({ names }) => ({ types: names.map((name) => read(name).type) }));
  answer(Describe, 'describe_parameters', ({ names }) => ({
    descriptors: names.map((name) => describe(name, specOf(name))),
  }));
  answer(SetParameters, 'set_parameters', ({ parameters }) => ({
    results: parameters.map((one) => set([one])),
  }));
  answer(SetAtomically, 'set_parameters_atomically', ({ parameters }) => ({ result: set(parameters) }));
  answer(List, 'list_parameters', ({ prefixes }) => {
    const wanted = (name: string): boolean =>
      prefixes.length === 0 || prefixes.some((prefix) => `${name}.`.startsWith(`${prefix}.`));
    return { result: { names: Object.keys(specs).filter(wanted), prefixes: [] } };
  });
}

export function toValueMessage(kind: ParameterSpec['kind'] | undefined, value: ParameterValue): ValueMessage {
  if (!kind) return { type: 0 };
  return { type: TYPE_CODES[kind], [`${kind}_value`]: kind === 'integer' ? BigInt(value) : value };
}

/** Undefined for arrays and for "not set". */
function fromValueMessage(value: ValueMessage): ParameterValue | undefined {
  return [undefined, value.bool_value, Number(value.integer_value), value.double_value, value.string_value][
    value.type
  ];
}

function describe(name: string, spec: ParameterSpec | undefined): object {
  if (!spec) return { name };
  const [low, high] = spec.range ?? [0, 0];
  return {
    name,
    type: TYPE_CODES[spec.kind],
    description: spec.description,
    additional_constraints: spec.choices ? `One of: ${spec.choices.join(', ')}` : '',
    read_only: spec.fixed ?? false,
    floating_point_range: spec.kind === 'double' ? [{ from_value: low, to_value: high, step: 0 }] : [],
    integer_range:
      spec.kind === 'integer' ? [{ from_value: BigInt(low), to_value: BigInt(high), step: 1n }] : [],
  };
}
