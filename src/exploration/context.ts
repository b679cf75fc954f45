import type { Grid } from '../maps/grid.ts';
import type { Job } from '../math/job.ts';
import type { Pose } from '../math/pose.ts';
import type { Runtime } from '../math/runtime.ts';
import type { Sample } from './terrain.ts';

/** Part of an exploration. Each `yield` waits for the next tick. */
export type Routine<T> = Generator<void, T, void>;

export interface GoalEnd {
  readonly reached: boolean;
  /** Whether someone ended the goal, as opposed to its failing. */
  readonly wasInterrupted: boolean;
  readonly message: string;
}

/** All that exploration knows of the robot, and can ask of it. It holds no ROS. */
export interface ExplorationContext {
  readonly runtime: Runtime;
  readonly map: Grid | undefined;
  readonly mapFromBase: Pose | undefined;
  /** Whether the navigator would start on a goal now. */
  readonly isReady: boolean;
  /** The number of the navigator's latest goal, and the recoveries that it has needed. */
  readonly progress: { readonly number: number; readonly recoveries: number } | undefined;
  /** How much the pose's D-optimality grows for each metre without a loop closure. */
  readonly uncertaintyGrowth: number | undefined;

  /** Replaces the last goal, whose end is then never told. */
  sendGoal(goal: Pose, onEnd: (end: GoalEnd) => void): void;
  /** Stops following the goal. The robot drives on. */
  forgetGoal(): void;
  /** Reports the uncertainty of the pose graph's poses, until the function returned is called. */
  watchUncertainty(callback: (samples: Sample[]) => void): () => void;
  /** Saves the pose graph and the map, and gives a sentence about it, or none. */
  save(): Routine<string>;
}

export function* wait(runtime: Runtime, seconds: number): Routine<void> {
  for (const end = runtime.uptime() + seconds; runtime.uptime() < end;) yield;
}

/** Runs a job in the background and waits for its result. The job is cancelled if the routine is. */
export function* compute<T>(runtime: Runtime, job: Job<T>): Routine<T> {
  const results: T[] = [];
  const cancel = runtime.work(job, (result) => results.push(result));
  try {
    while (results.length === 0) yield;
    return results[0];
  } finally {
    cancel();
  }
}
