import type { Fault } from '../../navigation/outcome.ts';
import { OdometryTracker, type Discontinuity } from '../../perception/odometry-tracker.ts';
import type { PoseTrail } from '../../perception/pose-trail.ts';
import { frameName, fromOdometryPose, fromTwist, toSeconds } from '../../messages/convert.ts';
import { Odometry } from '../../messages/standard.ts';
import { BEST_EFFORT, resolveName, type RosNode } from '../../ros/node.ts';

/** Odometry older than this, in seconds, is not acted on. */
const MAX_AGE = 0.5;

/** Follows an odometry topic: the robot's recent poses, its frames, and its clock. */
export class Odometer {
  readonly trail: PoseTrail;
  odomFrame = 'odom';
  baseFrame = 'base_footprint';
  readonly #node: RosNode;
  readonly #topic: string;
  readonly #tracker: OdometryTracker;
  readonly #updateCallbacks: (() => void)[] = [];
  readonly #resetCallbacks: ((discontinuity: Discontinuity) => void)[] = [];

  constructor(node: RosNode, topic: string) {
    this.#node = node;
    this.#topic = resolveName(node.namespace, topic);
    this.#tracker = new OdometryTracker(() => node.uptime(), node.overrides.use_sim_time === true);
    this.trail = this.#tracker.trail;
    node.subscribe(Odometry, topic, BEST_EFFORT, (message) => this.#receive(message));
  }

  onUpdate(callback: () => void): void {
    this.#updateCallbacks.push(callback);
  }

  onReset(callback: (discontinuity: Discontinuity) => void): void {
    this.#resetCallbacks.push(callback);
  }

  /** The time on the robot's clock, in which everything is stamped. Ours until the robot is heard. */
  now(): number {
    return this.#tracker.now() ?? this.#node.now();
  }

  /** Seconds since the latest pose was measured. */
  get age(): number {
    return this.now() - this.trail.latestTime;
  }

  fault(): Fault | undefined {
    if (this.age <= MAX_AGE) return undefined;
    const cause = this.trail.isEmpty
      ? `Waiting for odometry on ${this.#topic}`
      : `Odometry on ${this.#topic} has stopped or lags`;
    return {
      code: 'no_odometry',
      message: `${cause}. Check that the robot's bringup runs and can be reached.`,
    };
  }

  #receive(message: Odometry): void {
    const pose = fromOdometryPose(message.pose.pose);
    if (!pose) return;
    const verdict = this.#tracker.add(toSeconds(message.header.stamp), pose, fromTwist(message.twist.twist));
    if (verdict === 'late') return;
    this.odomFrame = frameName(message.header.frame_id) || this.odomFrame;
    this.baseFrame = frameName(message.child_frame_id) || this.baseFrame;
    if (verdict !== 'continuous') for (const callback of this.#resetCallbacks) callback(verdict);
    for (const callback of this.#updateCallbacks) callback();
  }
}
