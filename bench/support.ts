import { existsSync, readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { InputError } from '../src/formats/input-error.ts';
import { readRecording } from '../src/formats/recordings/open.ts';
import { between, type Pose } from '../src/math/pose.ts';
import type { Sweep } from '../src/perception/sweep.ts';
import { join } from 'node:path';
import { readMap } from '../src/formats/map-file.ts';
import type { Grid } from '../src/maps/grid.ts';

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

/** A whole recording, each scan with the odometry step that led to it. */
export async function readScans(path: string): Promise<{ step: Pose; sweep: Sweep }[]> {
  const scans = [];
  const ignore = (): void => undefined;
  let last: Pose | undefined;
  for await (const { odomFromBase, sweep } of readRecording(
    path,
    {},
    { progress: ignore, note: ignore, warn: ignore },
  )) {
    scans.push({ step: between(last ?? odomFromBase, odomFromBase), sweep });
    last = odomFromBase;
  }
  return scans;
}

/** Median milliseconds of each of some tasks, taken in turns so that they share the machine's moods. */
export function race(rounds: number, ...tasks: (() => unknown)[]): number[] {
  const times = tasks.map((): number[] => []);
  for (let round = 0; round < rounds; round++) tasks.forEach((task, i) => times[i].push(timed(task)[1]));
  return times.map((each) => quantile(each, 0.5));
}

export function timed<T>(task: () => T): [T, number] {
  const began = performance.now();
  return [task(), performance.now() - began];
}

/** The public maps that the benchmarks use, by name. */
export function publicMap(data: string | undefined, name: string): Grid {
  const folder = join(dataFolder(data), 'maps', name);
  return readMap(join(folder, readdirSync(folder).find((file) => file.endsWith('.yaml')) ?? '')).grid;
}
