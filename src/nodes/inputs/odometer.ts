import type { Fault } from '../../navigation/outcome.ts';
import {
  between,
  compose,
  IDENTITY,
  invert,
  norm,
  velocityBetween,
  type Pose,
  type Velocity,
} from '../../math/pose.ts';
import { PoseTrail } from '../../perception/pose-trail.ts';
import { SensorClock } from '../../perception/sensor-clock.ts';
import { StampOrder } from '../../perception/stamp-order.ts';
import { frameName, fromOdometryPose, fromTwist, toSeconds } from '../../messages/convert.ts';
import { Odometry } from '../../messages/standard.ts';
import { BEST_EFFORT, resolveName, type RosNode } from '../../ros/node.ts';

/** What broke off: the robot's clock, its odometry frame, or both, as when a simulation is restarted. */
export interface Discontinuity {
  readonly time: boolean;
  readonly pose: boolean;
  /** From the old odometry frame to the new, if the robot stayed where it was. */
  readonly newFromOld: Pose;
}

/** Odometry older than this, in seconds, is not acted on. */
const MAX_AGE = 0.5;
/** No robot moves faster, in m/s and rad/s; a longer step is a reset. */
const MAX_SPEED = 4;
const MAX_TURN_RATE = 8;

/** Follows an odometry topic: the robot's recent poses, its frames, and its clock. */
export class Odometer {
  readonly trail = new PoseTrail();
  odomFrame = 'odom';
  baseFrame = 'base_footprint';
  readonly #node: RosNode;
  readonly #topic: string;
  readonly #clock = new SensorClock();
  readonly #order = new StampOrder();
  readonly #updateCallbacks: (() => void)[] = [];
  readonly #resetCallbacks: ((discontinuity: Discontinuity) => void)[] = [];
  #unclocked: { stamp: number; uptime: number } | undefined;

  constructor(node: RosNode, topic = 'odom') {
    this.#node = node;
    this.#topic = resolveName(node.namespace, topic);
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
    this.#setClock();
    return this.#clock.isSet ? this.#clock.sensorTime(this.#node.uptime()) : this.#node.now();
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
    const stamp = toSeconds(message.header.stamp);
    const verdict = this.#order.classify(stamp);
    if (verdict === 'late') return;

    const { trail } = this;
    const time = verdict === 'restart';
    const seconds = time ? 0 : stamp - trail.latestTime;
    const jumped = !trail.isEmpty && isJump(trail.latest, pose, seconds);
    const newFromOld = jumped
      ? compose(pose, invert(trail.at(trail.latestTime + Math.min(seconds, 0.1))))
      : IDENTITY;
    this.#setClock();
    if (time) this.#clock.reset();
    if (time || jumped) trail.clear();
    this.#unclocked = { stamp, uptime: this.#node.uptime() };
    this.#setClock();
    this.odomFrame = frameName(message.header.frame_id) || this.odomFrame;
    this.baseFrame = frameName(message.child_frame_id) || this.baseFrame;
    trail.add(stamp, pose, this.#soundVelocity(fromTwist(message.twist.twist), pose, seconds));
    if (time || jumped)
      for (const callback of this.#resetCallbacks) callback({ time, pose: jumped, newFromOld });
    for (const callback of this.#updateCallbacks) callback();
  }

  /** Simulated time may be behind when a message comes, which would set the robot's clock ahead; so its next tick is awaited. */
  #setClock(): void {
    const uptime = this.#node.uptime();
    if (!this.#unclocked || (this.#node.overrides.use_sim_time === true && uptime === this.#unclocked.uptime))
      return;
    this.#clock.observe(this.#unclocked.stamp, uptime);
    this.#unclocked = undefined;
  }

  /** The reported velocity, with any impossible part taken from the change of pose instead. Some bases report next to none at all. */
  #soundVelocity({ v, w }: Velocity, pose: Pose, seconds: number): Velocity {
    const isReported = Math.abs(v) + Math.abs(w) > 1e-6;
    if (isReported && Math.abs(v) < MAX_SPEED && Math.abs(w) < MAX_TURN_RATE) return { v, w };
    const derived = this.trail.isEmpty
      ? this.trail.velocity
      : velocityBetween(this.trail.latest, pose, seconds);
    if (!isReported) return derived;
    return { v: Math.abs(v) < MAX_SPEED ? v : derived.v, w: Math.abs(w) < MAX_TURN_RATE ? w : derived.w };
  }
}

/** After a long gap, as when the robot's bringup is restarted, a return to the origin is the only sign. */
function isJump(from: Pose, to: Pose, seconds: number): boolean {
  const { x, y, yaw } = between(from, to);
  if (norm(to.x, to.y) < 0.005 && norm(x, y) > 0.1) return true;
  return norm(x, y) > 0.2 + MAX_SPEED * seconds || Math.abs(yaw) > 0.5 + MAX_TURN_RATE * seconds;
}
