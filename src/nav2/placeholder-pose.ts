import { toSeconds } from '../messages/convert.ts';
import type { PoseWithCovarianceStamped } from '../messages/standard.ts';
import type { RosNode } from '../ros/node.ts';

/** BasicNavigator sends its first pose 2 s after it has asked for amcl's state, and the next ones within 1 s. This allows for a busy computer. */
const PATIENCE = 10;

/**
 * Once amcl is active, `waitUntilNav2Active()` sends the script's initial pose until it hears `amcl_pose`. If the script has
 * set none, that is an empty message, which reads as the map's origin. This tells it from a pose that someone means.
 */
export class PlaceholderPoseFilter {
  readonly #node: RosNode;
  #waitingAt = -Infinity;
  #hasTold = false;

  constructor(node: RosNode) {
    this.#node = node;
  }

  /** A client has asked for amcl's state. */
  noteWaiting(): void {
    [this.#waitingAt, this.#hasTold] = [this.#node.uptime(), false];
  }

  drops(message: PoseWithCovarianceStamped): boolean {
    if (this.#node.uptime() - this.#waitingAt > PATIENCE || !isEmpty(message)) return false;
    if (!this.#hasTold)
      this.#node.log.warn(
        'Ignored the empty initial pose that waitUntilNav2Active() sends, because the robot finds its pose itself. ' +
          "If it really stands at the map's origin, send that pose with a time stamp.",
      );
    [this.#waitingAt, this.#hasTold] = [this.#node.uptime(), true];
    return true;
  }
}

function isEmpty({ header, pose: { pose, covariance } }: PoseWithCovarianceStamped): boolean {
  const numbers = [toSeconds(header.stamp), pose.position.x, pose.position.y, pose.orientation.z];
  return [...numbers, ...Array.from(covariance)].every((value) => value === 0);
}
