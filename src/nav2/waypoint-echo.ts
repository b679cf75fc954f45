import { errorFields, goalStatusOf, navigationCodes } from '../messages/nav2-error-codes.ts';
import { NavigateToPose, type ErrorFields, type PoseGoal, type TripFeedback } from '../messages/nav2.ts';
import type { PoseStamped } from '../messages/standard.ts';
import type { Progress } from '../navigation/context.ts';
import type { Outcome } from '../navigation/outcome.ts';
import type { ActionClient, ServerGoal } from '../ros/node.ts';
import type { ActionHost } from './action-host.ts';
import { tripFeedback } from './feedback.ts';
import { nav2Release } from './release.ts';

/** In a goal's `behavior_tree`, followed by a number, this marks an echo. */
const MARK = 'trundle-waypoint-';

type Handle = ServerGoal<PoseGoal, ErrorFields, TripFeedback>;

interface Leg {
  readonly mark: string;
  readonly pose: PoseStamped;
  readonly startedAt: number;
  isSent?: boolean;
  handle?: Handle;
  outcome?: Outcome;
}

/**
 * RViz's panel reads a tour's progress from `navigate_to_pose`, to which Nav2's waypoint follower sends each waypoint. So the
 * navigator sends itself such a goal for each leg. It moves nothing, and only repeats the leg's feedback and outcome.
 */
export class WaypointEcho {
  readonly #host: ActionHost;
  #client: ActionClient<PoseGoal, ErrorFields, TripFeedback> | undefined;
  #leg: Leg | undefined;
  #legs = 0;

  constructor(host: ActionHost) {
    this.#host = host;
  }

  /** Whether someone has cancelled the echo, which is meant for the tour. */
  get isCancelled(): boolean {
    return !this.#leg?.outcome && this.#leg?.handle?.isCancelRequested() === true;
  }

  begin(pose: PoseStamped): void {
    this.#leg = { mark: `${MARK}${++this.#legs}`, pose, startedAt: this.#host.node.uptime() };
    this.#send(this.#leg);
  }

  show(progress: Progress): void {
    const { node } = this.#host;
    const leg = this.#leg;
    if (!leg || leg.outcome) return;
    this.#send(leg);
    leg.handle?.feedback(tripFeedback(this.#host, progress, node.uptime() - leg.startedAt));
  }

  /** Only the first outcome of a leg counts. */
  end(outcome: Outcome): void {
    const leg = this.#leg;
    if (!leg || leg.outcome) return;
    leg.outcome = outcome;
    if (leg.handle) this.#finish(leg.handle, outcome);
  }

  /** Takes over a goal of `navigate_to_pose` if it is an echo, and tells whether it is. */
  adopt(handle: Handle): boolean {
    const mark = handle.goal.behavior_tree;
    if (!mark?.startsWith(MARK)) return false;
    const leg = this.#leg?.mark === mark && !this.#leg.handle ? this.#leg : undefined;
    if (leg && !leg.outcome) leg.handle = handle;
    else this.#finish(handle, leg?.outcome ?? { reason: 'replaced', message: 'The tour has gone on.' });
    return true;
  }

  /** A new client needs a moment to find the server. */
  #send(leg: Leg): void {
    this.#client ??= this.#host.node.actionClient(NavigateToPose, 'navigate_to_pose');
    if (leg.isSent || !this.#client.isReady()) return;
    leg.isSent = true;
    this.#client.send({ pose: leg.pose, behavior_tree: leg.mark }, () => undefined);
  }

  #finish(handle: Handle, outcome: Outcome): void {
    const codes = navigationCodes(nav2Release(this.#host.node), 9000);
    handle.finish(goalStatusOf(outcome), errorFields(codes, outcome));
  }
}
