import type { AsyncJob } from '../../math/job.ts';
import type { Cancel } from '../node.ts';
import { untilNextTimer } from './timebase.ts';

/** Milliseconds of long work between chances for other callbacks. */
const SLICE = 1;
/** Work rests for this many milliseconds before a timer: a step, with the collection that it sets off, can take as long. */
const CLEARANCE = 7;

/** Runs long work between a process's other callbacks. `shield` calls each slice, unless the node has stopped. */
export function runInSlices<T>(
  job: AsyncJob<T>,
  onDone: (result: T) => void,
  shield: (slice: () => void) => void,
): Cancel {
  const began = performance.now();
  let rested = 0;
  let isCancelled = false;
  const resume = (): void => {
    const rest = Math.ceil(untilNextTimer()) + 1;
    // However dense the timers are, the work gets about half of the time.
    if (rest > CLEARANCE || rested > (performance.now() - began) / 2 + CLEARANCE)
      return void setImmediate(shield, slice);
    rested += Math.max(1, rest);
    setTimeout(resume, Math.max(1, rest));
  };
  const slice = (): void => {
    for (const end = performance.now() + SLICE; !isCancelled;) {
      const step = job.next();
      if (step.done) return onDone(step.value);
      if (step.value) return step.value(resume);
      if (performance.now() >= end) return resume();
    }
  };
  resume();
  return () => (isCancelled = true);
}
