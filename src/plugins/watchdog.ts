import { createContext, Script } from 'node:vm';
import type { Job } from '../math/job.ts';
import { PluginError, userFrames, type TimeLimits } from './plugin.ts';

const DEFAULT_LIMITS = { call: 2, job: 10, recovery: 120 };
/** Each timed call starts a thread, so a job's steps are run together for this many milliseconds. */
const BATCH = 1;

// A script's time-out is the only way to interrupt JavaScript that never returns.
const SCRIPT = new Script('call()');
const globals: { call?: () => unknown } = createContext({});

/** Runs one part of a plugin, and turns whatever goes wrong in it into a PluginError that names it. */
export class Watchdog {
  readonly limits: Required<TimeLimits>;
  readonly #title: string;

  /** `title` begins a sentence, as in `The planner "greedy"`. */
  constructor(title: string, limits: TimeLimits = {}) {
    this.#title = title;
    this.limits = { ...DEFAULT_LIMITS, ...limits };
  }

  /** `what` goes on from the title, as in `gave no number`. */
  failure(what: string, remedy = 'Correct the plugin, or start without it', cause?: unknown): PluginError {
    return new PluginError(`${this.#title} ${what}. ${remedy}.`, { cause });
  }

  failureFor(error: unknown): PluginError {
    if (error instanceof PluginError) return error;
    const { code, message } = (error ?? {}) as { code?: unknown; message?: unknown };
    if (code === 'ERR_SCRIPT_EXECUTION_TIMEOUT')
      return this.failure(
        `did not return within ${this.limits.call} s`,
        'Look for an endless loop. Long work must yield, or needs higher timeLimits',
      );
    const place = /([^/\\]+:\d+):\d+\)?$/.exec(userFrames(error).at(0) ?? '')?.[1];
    const what = `threw "${typeof message === 'string' ? message : String(error)}"${place ? ` at ${place}` : ''}`;
    return this.failure(what, undefined, error);
  }

  /** The result may be a promise. */
  start<T>(work: () => T): T {
    try {
      if (this.limits.call === Infinity) return work();
      globals.call = work;
      return SCRIPT.runInContext(globals, { timeout: Math.ceil(1000 * this.limits.call) }) as T;
    } catch (error) {
      throw this.failureFor(error);
    }
  }

  /** The result is needed now, so a promise is a failure. */
  call<T>(work: () => T): T {
    const result = this.start(work);
    if (!(result instanceof Promise)) return result;
    result.catch(() => undefined);
    throw this.failure('is async, but must give its result at once, or be a generator if it takes long');
  }

  /** Runs a generator to its end. A plain function serves too, for work that is quick. */
  *job<T>(begin: () => Job<T>): Job<T> {
    const job = this.call(begin);
    if (!isGenerator(job)) return job as T;
    for (let seconds = 0; seconds <= this.limits.job; yield) {
      const began = performance.now();
      const step = this.call(() => {
        for (;;) {
          const next = job.next();
          if (next instanceof Promise || next.done || performance.now() - began > BATCH) return next;
        }
      });
      if (step.done) return step.value;
      seconds += (performance.now() - began) / 1000;
    }
    throw this.failure(
      `did not finish within ${this.limits.job} s of computing`,
      'Look for an endless loop, or raise timeLimits.job',
    );
  }
}

export function isGenerator(value: unknown): boolean {
  return typeof (value as Partial<Job<unknown>> | null | undefined)?.next === 'function';
}
