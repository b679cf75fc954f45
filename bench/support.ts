import { existsSync } from 'node:fs';
import { cpus } from 'node:os';
import { InputError } from '../src/formats/input-error.ts';

/** The folder of public data that a benchmark was given. */
export function dataFolder(path: string | undefined): string {
  if (path && existsSync(path)) return path;
  throw new InputError('Give the folder of test data as the first argument: see docs/benchmarks.md.');
}

export function quantile(values: readonly number[], share: number): number {
  const sorted = [...values].sort((a, b) => a - b);
  return sorted[Math.max(0, Math.ceil(share * sorted.length) - 1)] ?? NaN;
}

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function machine(): string {
  return `${cpus()[0].model.trim()}, ${cpus().length} cores, Node ${process.versions.node}`;
}
