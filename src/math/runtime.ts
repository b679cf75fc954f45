import type { Job } from './job.ts';

/** What a long-running algorithm needs from the program around it. A ROS node is one, and a test can write its own. */
export interface Runtime {
  readonly log: Record<'info' | 'warn', (text: string) => void>;
  /** Seconds since the start. They never run backwards. */
  uptime(): number;
  /** Runs a job in the background, and gives a function that cancels it. */
  work<T>(job: Job<T>, onDone: (result: T) => void): () => void;
}
