/**
 * Long work that yields every millisecond or so. Whoever runs it may do other things between the steps,
 * or cancel it by never resuming.
 */
export type Job<T> = Generator<void, T, void>;

/** Begins something that would block, such as flushing a file, and calls back when it is over. */
export type Wait = (resume: () => void) => void;

/** A job that may also yield waits. Whoever runs it may skip them, and the job then blocks instead. */
// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- a plain Job's steps must fit
export type AsyncJob<T> = Generator<Wait | void, T, void>;

/** Runs a job to its end. */
export function finish<T>(job: AsyncJob<T>): T {
  for (;;) {
    const step = job.next();
    if (step.done) return step.value;
  }
}
