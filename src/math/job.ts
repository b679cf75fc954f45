/**
 * Long work that yields every millisecond or so. Whoever runs it may do other things between the steps,
 * or cancel it by never resuming.
 */
export type Job<T> = Generator<void, T, void>;

/** Runs a job to its end. */
export function finish<T>(job: Job<T>): T {
  for (;;) {
    const step = job.next();
    if (step.done) return step.value;
  }
}
