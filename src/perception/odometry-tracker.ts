import {
  between,
  compose,
  IDENTITY,
  invert,
  norm,
  velocityBetween,
  type Pose,
  type Velocity,
} from '../math/pose.ts';
import { PoseTrail } from './pose-trail.ts';
import { SensorClock } from './sensor-clock.ts';
import { StampOrder } from './stamp-order.ts';

/** What broke off: the robot's clock, its odometry frame, or both, as when a simulation is restarted. */
export interface Discontinuity {
  readonly time: boolean;
  readonly pose: boolean;
  /** From the old odometry frame to the new, if the robot stayed where it was. */
  readonly newFromOld: Pose;
}

/** No robot moves faster, in m/s and rad/s; a longer step is a reset. */
const MAX_SPEED = 4;
const MAX_TURN_RATE = 8;

/** Turns a stream of odometry into a trail of poses and an estimate of the robot's clock, and detects its resets. */
export class OdometryTracker {
  readonly trail = new PoseTrail();
  readonly #uptime: () => number;
  readonly #isTimeSimulated: boolean;
  readonly #clock = new SensorClock();
  readonly #order = new StampOrder();
  #unclocked: { stamp: number; uptime: number } | undefined;

  constructor(uptime: () => number, isTimeSimulated: boolean) {
    this.#uptime = uptime;
    this.#isTimeSimulated = isTimeSimulated;
  }

  /** The time on the robot's clock, once the robot has been heard. */
  now(): number | undefined {
    this.#setClock();
    return this.#clock.isSet ? this.#clock.sensorTime(this.#uptime()) : undefined;
  }

  /** A measurement that comes late is dropped. One that does not follow from the last gives the discontinuity. */
  add(stamp: number, pose: Pose, velocity: Velocity): 'late' | 'continuous' | Discontinuity {
    const verdict = this.#order.classify(stamp);
    if (verdict === 'late') return 'late';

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
    this.#unclocked = { stamp, uptime: this.#uptime() };
    this.#setClock();
    trail.add(stamp, pose, this.#soundVelocity(velocity, pose, seconds));
    return time || jumped ? { time, pose: jumped, newFromOld } : 'continuous';
  }

  /** Simulated time may be behind when a message comes, which would set the robot's clock ahead; so its next tick is awaited. */
  #setClock(): void {
    const uptime = this.#uptime();
    if (!this.#unclocked || (this.#isTimeSimulated && uptime === this.#unclocked.uptime)) return;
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
