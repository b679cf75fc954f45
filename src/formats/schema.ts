import { createRequire } from 'node:module';
import type * as Zod from 'zod';
import { InputError } from './input-error.ts';
import { parseNumber } from './numbers.ts';

export type Z = typeof Zod.z;
export type Issue = Zod.core.$ZodIssue;
/** What a schema gives for a sound file. */
export type Parsed<Schema extends () => Zod.ZodType> = Zod.output<ReturnType<Schema>>;

/** Builds a schema on first use. Zod takes megabytes, so a process that only writes a format never loads it. */
export function lazySchema<Schema extends Zod.ZodType>(build: (z: Z) => Schema): () => Schema {
  let schema: Schema | undefined;
  return () => (schema ??= build((createRequire(import.meta.url)('zod') as typeof Zod).z));
}

/** A finite number, which a person may have written as text. */
export function decimal(z: Z, low = -Infinity, high = Infinity): Zod.ZodType<number> {
  return z.preprocess(parseNumber, z.number().min(low).max(high));
}

/** Gives the parsed value, or throws the first issue in the words of `explain`: the file, the cause and the remedy. */
export function validate<T>(
  schema: () => Zod.ZodType<T>,
  value: unknown,
  explain: (issue: Issue) => string,
): T {
  const result = schema().safeParse(value);
  if (result.success) return result.data;
  throw new InputError(explain(result.error.issues[0]));
}

/** What a file holds at a path, as in `is missing` or `is "0,05"`. */
export function describeValueAt(file: unknown, path: readonly PropertyKey[]): string {
  const value = path.reduce((inner, key) => (inner as Record<PropertyKey, unknown> | undefined)?.[key], file);
  if (value == null) return 'is missing';
  try {
    return `is ${typeof value === 'number' ? value : JSON.stringify(value).slice(0, 60)}`;
  } catch {
    // A YAML alias can do this.
    return 'contains itself';
  }
}
