import type { Pose } from '../../math/pose.ts';
import { MAP_FRAME, toPoseStamped } from '../../messages/convert.ts';
import { PoseStamped } from '../../messages/standard.ts';
import { RELIABLE, type Publisher, type RosNode } from '../../ros/node.ts';
import { NAVIGATOR_STATUS } from './channels.ts';
import { Watch, type Report } from './report.ts';
import { nameGoal } from './pose-goal.ts';

export interface GoalResult {
  readonly reached: boolean;
  readonly reason: string;
  readonly message: string;
  readonly seconds: number;
}

export type NavigatorStatus = Report<typeof NAVIGATOR_STATUS.blank>;

/** Sends goals on `goal_pose` and follows them in the navigator's status, so it needs no nav2_msgs. */
export class GoalClient {
  readonly watch: Watch<typeof NAVIGATOR_STATUS.blank>;
  readonly #node: RosNode;
  readonly #publisher: Publisher<PoseStamped>;
  #pending: { name: string; sentAt: number; after: number; onEnd: (result: GoalResult) => void } | undefined;

  constructor(node: RosNode) {
    this.#node = node;
    this.#publisher = node.publisher(PoseStamped, 'goal_pose', RELIABLE);
    this.watch = new Watch(node, NAVIGATOR_STATUS, (status) => this.#follow(status));
  }

  get status(): NavigatorStatus | undefined {
    return this.watch.current;
  }

  get isConnected(): boolean {
    return this.status !== undefined && this.#publisher.subscriberCount() > 0;
  }

  send(goal: Pose, onEnd: (result: GoalResult) => void): void {
    const message = toPoseStamped(0, MAP_FRAME, goal);
    const name = nameGoal(message);
    this.#pending = { name, sentAt: this.#node.uptime(), after: this.status?.number ?? 0, onEnd };
    this.#publisher.publish(message);
  }

  #follow(status: NavigatorStatus): void {
    const pending = this.#pending;
    if (!pending) return;
    // A restarted navigator counts its goals from the beginning.
    if (
      status.ended_number === 0 &&
      status.number <= pending.after &&
      this.#node.uptime() - pending.sentAt > 1
    )
      pending.after = 0;
    if (status.ended_number <= pending.after || status.ended_goal !== pending.name) return;
    this.#pending = undefined;
    const { ended_reason: reason, ended_message: message } = status;
    pending.onEnd({
      reached: reason === 'reached',
      reason,
      message,
      seconds: this.#node.uptime() - pending.sentAt,
    });
  }
}
