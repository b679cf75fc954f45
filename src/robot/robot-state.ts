import type { Pose } from '../math/pose.ts';
import { NAVIGATOR_STATUS, TOPICS } from '../messages/channels.ts';
import { fromPoseMessage } from '../messages/convert.ts';
import { PoseStamped } from '../messages/standard.ts';
import { toReason } from '../navigation/reasons.ts';
import { NEWEST, type RosNode } from '../ros/node.ts';
import { StatusListener } from '../ros/status.ts';
import { subscribeToPlaces } from './places.ts';
import type { RobotStatus } from './types.ts';

/** A pose or a status is out of date after this many seconds. */
const LIFETIME = 1;

/** What a mission has last heard of its robot. */
export class RobotState {
  /** Undefined until the map server has been heard. */
  places: ReadonlyMap<string, Pose> | undefined;
  readonly #noNavigator: RobotStatus;
  readonly #node: RosNode;
  readonly #navigator: StatusListener<typeof NAVIGATOR_STATUS.blank>;
  #status: RobotStatus;
  #pose: { pose: Pose | undefined; at: number } | undefined;

  constructor(node: RosNode, onChange: () => void) {
    this.#node = node;
    this.#status = this.#noNavigator = {
      state: 'waiting',
      ready: false,
      reason: 'no_navigator',
      message: `No navigator answers in the namespace ${node.namespace}. Start "trundle up", and check the namespace and ROS_DOMAIN_ID.`,
    };
    this.#navigator = new StatusListener(
      node,
      NAVIGATOR_STATUS,
      ({ state, ready, reason, message, slowed_by }) => {
        const status: RobotStatus = {
          state: state === 'idle' || state === 'driving' ? state : 'waiting',
          ready,
          reason: reason ? toReason(reason) : undefined,
          message,
          slowedBy: slowed_by || undefined,
        };
        // An unchanged status stays the same object, so that a stream can tell.
        const keys = Object.keys(status) as (keyof RobotStatus)[];
        if (keys.some((key) => status[key] !== this.#status[key])) this.#status = status;
        onChange();
      },
    );
    node.subscribe(PoseStamped, TOPICS.pose, NEWEST, ({ pose }) => {
      this.#pose = { pose: fromPoseMessage(pose), at: node.uptime() };
      onChange();
    });
    subscribeToPlaces(node, (places) => (this.places = places));
  }

  get status(): RobotStatus {
    return this.#navigator.silence <= LIFETIME ? this.#status : this.#noNavigator;
  }

  get pose(): Pose | undefined {
    return this.#pose && this.#node.uptime() - this.#pose.at <= LIFETIME ? this.#pose.pose : undefined;
  }
}
