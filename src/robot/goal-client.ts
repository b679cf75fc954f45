import type { Pose } from '../math/pose.ts';
import { MAP_FRAME, toPoseStamped } from '../messages/convert.ts';
import { PoseStamped } from '../messages/standard.ts';
import { RELIABLE, type Publisher, type RosNode } from '../ros/node.ts';
import { NAVIGATOR_STATUS } from '../messages/channels.ts';
import { StatusListener, type Report } from '../ros/status.ts';
import { nameGoal } from '../messages/goal-name.ts';
import { toReason, type Reason } from '../navigation/reasons.ts';
import { isInterruption } from './navigation-error.ts';

export interface GoalResult {
  readonly reached: boolean;
  readonly reason: Reason;
  readonly message: string;
  readonly seconds: number;
  /** Metres from the goal, if the robot has no room there and the planner's `tolerance` let it stop nearby. */
  readonly offset?: number;
}

/** Whether someone ended the goal, as opposed to its failing. No further goal of the same tour may follow. */
export function wasInterrupted({ reason }: GoalResult): boolean {
  return isInterruption(reason);
}

export type NavigatorStatus = Report<typeof NAVIGATOR_STATUS.blank>;

interface Pending {
  readonly message: PoseStamped;
  readonly startedAt: number;
  readonly onEnd: (result: GoalResult) => void;
  /** How many goals the navigator had counted before this one. */
  after: number;
  /** Undefined once the navigator has taken it. */
  sentAt: number | undefined;
}

/** A new publisher's first message can be lost, so a goal not taken within this many seconds is sent again. */
const RESEND = 2;

/** Sends goals on `goal_pose` and follows them in the navigator's status, so it needs no nav2_msgs. */
export class GoalClient {
  readonly watch: StatusListener<typeof NAVIGATOR_STATUS.blank>;
  readonly #node: RosNode;
  readonly #publisher: Publisher<PoseStamped>;
  #pending: Pending | undefined;

  constructor(node: RosNode) {
    this.#node = node;
    this.#publisher = node.publisher(PoseStamped, 'goal_pose', RELIABLE);
    this.watch = new StatusListener(node, NAVIGATOR_STATUS, (status) => this.#follow(status));
  }

  get status(): NavigatorStatus | undefined {
    return this.watch.current;
  }

  get isConnected(): boolean {
    return this.status !== undefined && this.#publisher.subscriberCount() > 0;
  }

  send(goal: Pose, onEnd: (result: GoalResult) => void): void {
    const message = toPoseStamped(0, MAP_FRAME, goal);
    const now = this.#node.uptime();
    this.#pending = { message, startedAt: now, sentAt: now, after: this.status?.number ?? 0, onEnd };
    this.#publisher.publish(message);
  }

  #follow(status: NavigatorStatus): void {
    const pending = this.#pending;
    if (!pending) return;
    const now = this.#node.uptime();
    // A restarted navigator counts its goals from the beginning.
    if (status.number < pending.after || (pending.sentAt === undefined && status.number === pending.after))
      pending.after = 0;
    if (status.number > pending.after) pending.sentAt = undefined;
    if (pending.sentAt !== undefined && now - pending.sentAt > RESEND) {
      pending.sentAt = now;
      this.#publisher.publish(pending.message);
    }
    if (status.ended_number <= pending.after || status.ended_goal !== nameGoal(pending.message)) return;
    this.#pending = undefined;
    const [reason, message] = [toReason(status.ended_reason), status.ended_message];
    pending.onEnd({
      reached: reason === 'reached',
      reason,
      message,
      seconds: now - pending.startedAt,
      ...(status.ended_offset > 0 && { offset: status.ended_offset }),
    });
  }

  /** Stops following the goal, and never sends it again. */
  forget(): void {
    this.#pending = undefined;
  }
}
