import type { AsyncJob } from '../math/job.ts';
import type { Cancel, RosNode } from './node.ts';

/** Runs a node's jobs one after another, for jobs that share something. */
export class JobQueue {
  readonly #node: RosNode;
  readonly #waiting: { job: AsyncJob<void>; cancel?: Cancel }[] = [];

  constructor(node: RosNode) {
    this.#node = node;
  }

  get isIdle(): boolean {
    return this.#waiting.length === 0;
  }

  add(job: AsyncJob<void>): Cancel {
    const entry: { job: AsyncJob<void>; cancel?: Cancel } = { job: this.#thenNext(job, () => remove()) };
    const remove = (): void => {
      entry.cancel?.();
      if (this.#waiting.includes(entry)) this.#waiting.splice(this.#waiting.indexOf(entry), 1);
      this.#startFirst();
    };
    this.#waiting.push(entry);
    this.#startFirst();
    return remove;
  }

  /** A job that throws must not hold up the rest. */
  *#thenNext(job: AsyncJob<void>, next: () => void): AsyncJob<void> {
    try {
      yield* job;
    } finally {
      next();
    }
  }

  #startFirst(): void {
    const first = this.#waiting.at(0);
    if (first) first.cancel ??= this.#node.work(first.job, () => undefined);
  }
}
