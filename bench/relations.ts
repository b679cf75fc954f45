import { existsSync, readFileSync } from 'node:fs';
import type { TimedPose } from '../src/formats/tum.ts';
import { between, norm } from '../src/math/pose.ts';
import { mean } from './support.ts';

export function readRows(path: string): number[][] {
  const lines = readFileSync(path, 'utf8').split('\n');
  return lines
    .filter((line) => line.trim() && !line.startsWith('#'))
    .map((line) => line.trim().split(/\s+/).map(Number));
}

export function readTum(path: string): TimedPose[] {
  return readRows(path).map(([time, x, y, , , , qz, qw]) => ({ time, x, y, yaw: 2 * Math.atan2(qz, qw) }));
}

/**
 * The mean error of a trajectory on checked relative poses (Kümmerle et al., 2009), in metres and degrees.
 * `log` is the path of the log without its extension.
 */
export function relationErrors(log: string, trajectory: readonly TimedPose[]) {
  const key = (time: number): number => Math.round(time * 1e4);
  const byStamp = new Map(trajectory.map((pose) => [key(pose.time), pose]));
  const at = (time: number) =>
    [0, -1, 1]
      .map((k) => byStamp.get(key(time) + k))
      .find((pose) => pose && Math.abs(pose.time - time) <= 1e-4);
  const doubtful = new Set(
    existsSync(`${log}.inferred-stamps.txt`) ? readRows(`${log}.inferred-stamps.txt`).flat() : [],
  );
  const relations = readRows(`${log}.relations`).filter(
    ([first, second]) => !doubtful.has(first) && !doubtful.has(second),
  );
  const errors = relations.flatMap(([first, second, x, y, , , , yaw]) => {
    const [from, to] = [at(first), at(second)];
    return from && to ? [{ first, second, ...between({ x, y, yaw }, between(from, to)) }] : [];
  });
  return {
    metres: mean(errors.map(({ x, y }) => norm(x, y))),
    degrees: mean(errors.map(({ yaw }) => (Math.abs(yaw) * 180) / Math.PI)),
    unmatched: relations.length - errors.length,
    errors,
  };
}
