import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

// What processes use, as Linux tells it.

const read = (pid: number, file: string): string => readFileSync(`/proc/${pid}/${file}`, 'utf8');

/** A process and its children. */
export function family(pid: number): number[] {
  return [pid, ...read(pid, `task/${pid}/children`).split(' ').filter(Boolean).map(Number)];
}

/** PSS: what is shared counts in proportion. */
export function megabytes(pids: readonly number[]): number {
  return pids.reduce(
    (sum, pid) => sum + Number(/^Pss:\s+(\d+)/m.exec(read(pid, 'smaps_rollup'))?.[1]) / 1024,
    0,
  );
}

function cpuSeconds(pids: readonly number[]): number {
  const threads = pids.flatMap((pid) =>
    readdirSync(`/proc/${pid}/task`).map((thread) => read(pid, `task/${thread}/schedstat`)),
  );
  return threads.reduce((sum, line) => sum + parseInt(line) / 1e9, 0);
}

/** The percent of one core that each group of processes uses over the same seconds. */
export async function cpuOver(seconds: number, ...groups: (readonly number[])[]): Promise<number[]> {
  const before = groups.map(cpuSeconds);
  await sleep(1000 * seconds);
  return groups.map((pids, i) => (100 * (cpuSeconds(pids) - before[i])) / seconds);
}
