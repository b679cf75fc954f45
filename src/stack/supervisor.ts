import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { shippedFile } from './settings.ts';
import { BAD_INPUT, say } from './terminal.ts';

/** Seconds before a restart: the first, and the most for a process that keeps dying. */
const FIRST_DELAY = 1;
const MAX_DELAY = 10;
/** Seconds that a process gets to end by itself. */
const GRACE = 5;

/**
 * For a small computer. By default V8 would take 48 MB for short-lived objects, wake four threads to sweep them, and
 * let old garbage grow to the size of all that is live.
 */
export const NODE_FLAGS = [
  '--max-semi-space-size=1',
  '--no-parallel-scavenge',
  '--v8-pool-size=2',
  '--heap-growing-percent=20',
  '--incremental-marking-soft-trigger=35',
];

/** glibc would give each of the middleware's threads a heap of its own, which wastes about 5 MB. */
export const NODE_ENVIRONMENT = { MALLOC_ARENA_MAX: process.env.MALLOC_ARENA_MAX ?? '1' };

/** Keeps `trundle node` processes running. They end by themselves if this process dies. */
export class Supervisor {
  readonly #children = new Set<ChildProcess>();
  readonly #stopping = new AbortController();
  readonly #nodeFlags: readonly string[];

  /** `nodeFlags` are more flags for Node itself. */
  constructor(nodeFlags: readonly string[] = []) {
    this.#nodeFlags = nodeFlags;
  }

  /** Restarts the process whenever it ends. Resolves only if it refuses its input, or after `stop`. */
  async keep(label: string, commandLine: readonly string[]): Promise<void> {
    const { signal } = this.#stopping;
    for (let delay = FIRST_DELAY; !signal.aborted; delay = Math.min(MAX_DELAY, 2 * delay)) {
      const began = performance.now();
      const child = fork(shippedFile('bin/trundle.js'), commandLine, {
        execArgv: [...this.#nodeFlags, ...NODE_FLAGS],
        env: { ...process.env, ...NODE_ENVIRONMENT },
        stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
      });
      this.#children.add(child);
      say(`Started ${label} (pid ${child.pid}).`);
      const [code, killedBy] = (await once(child, 'exit')) as [number | null, string | null];
      this.#children.delete(child);
      if (signal.aborted || code === BAD_INPUT) return;
      if (performance.now() - began > 1000 * MAX_DELAY || killedBy === 'SIGKILL') delay = FIRST_DELAY;
      say(`${label} ended (${killedBy ?? `exit code ${code}`}). Restarting it in ${delay} s.`);
      await sleep(1000 * delay, undefined, { signal }).catch(() => undefined);
    }
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    const children = [...this.#children];
    const deadline = setTimeout(() => children.forEach((child) => child.kill('SIGKILL')), 1000 * GRACE);
    await Promise.all(children.filter((child) => child.kill('SIGINT')).map((child) => once(child, 'exit')));
    clearTimeout(deadline);
  }
}
