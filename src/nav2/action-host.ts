import type { Pose } from '../math/pose.ts';
import type { GoalFrames } from '../messages/goals.ts';
import { goalStatusOf } from '../messages/nav2-error-codes.ts';
import type { NavigationContext, Progress } from '../navigation/context.ts';
import type { Outcome } from '../navigation/outcome.ts';
import type { RecoveryTable } from '../navigation/recovery.ts';
import type { Task, TaskRunner } from '../navigation/task-runner.ts';
import type { RosNode, ServerGoal } from '../ros/node.ts';

/** Seconds between feedback messages. */
const FEEDBACK_PERIOD = 0.1;

/** A node's knowledge of the robot's frames and clock. */
export interface Whereabouts {
  readonly frames: GoalFrames & { readonly mapFromBase: Pose | undefined };
  readonly odometer: { now(): number };
}

/** What the actions that move the robot need of the navigator. They share one runner, so any goal pre-empts any other. */
export interface ActionHost {
  readonly node: RosNode;
  readonly context: NavigationContext & { readonly sensors: Whereabouts; assistDriver(): void };
  readonly runner: TaskRunner;
  readonly recoveries: RecoveryTable;
  readonly controllers: readonly string[];
  /** In m/s. */
  topSpeed(): number;
}

export interface ActionTask<R, F> extends Pick<Task, 'name' | 'work' | 'check'> {
  readonly needsPose?: boolean;
  feedback(progress: Progress, seconds: number): F;
  result(outcome: Outcome, seconds: number): R;
}

/** Runs an action's goal as the navigator's task. */
export function startGoal<G, R, F>(
  runner: TaskRunner,
  handle: ServerGoal<G, R, F>,
  task: ActionTask<R, F>,
): void {
  let feedbackAt = -Infinity;
  runner.start({
    name: task.name,
    needsPose: task.needsPose ?? true,
    work: task.work,
    check: task.check,
    isCancelled: () => handle.isCancelRequested(),
    onTick: (progress, seconds) => {
      if (seconds - feedbackAt < 0.9 * FEEDBACK_PERIOD) return;
      feedbackAt = seconds;
      handle.feedback(task.feedback(progress, seconds));
    },
    onEnd: (outcome, seconds) => handle.finish(goalStatusOf(outcome), task.result(outcome, seconds)),
  });
}
