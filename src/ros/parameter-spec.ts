export type ParameterValue = number | boolean | string;

export interface ParameterSpec<T extends ParameterValue = ParameterValue> {
  readonly kind: 'double' | 'integer' | 'bool' | 'string';
  readonly initial: T;
  readonly description: string;
  readonly range?: readonly [number, number];
  readonly choices?: readonly string[];
  /** For text of a certain form: a test, and the form in words. */
  readonly form?: { test(text: string): boolean; readonly wanted: string };
  /** It can be given at start, but not changed while running. */
  readonly fixed?: boolean;
}

export type ParameterSpecs = Readonly<Record<string, ParameterSpec>>;
export type ValuesOf<Specs extends ParameterSpecs> = {
  readonly [Name in keyof Specs]: Specs[Name]['initial'];
};
