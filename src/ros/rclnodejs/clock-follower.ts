import { clamp } from '../../math/pose.ts';
import { toSeconds, toTime } from '../../messages/convert.ts';
import { Clock } from '../../messages/standard.ts';
import type { Rcl, RclSubscription } from './binding.ts';
import { codecFor } from './codec.ts';
import { toProfile } from './qos.ts';
import type { IdleNode } from './idle-executor.ts';
import type { SimulatedTime } from './timebase.ts';

/** rclnodejs's own subscription is reliable, and so never hears Gazebo Classic. */
const QOS = { reliable: false, latched: false, depth: 1 };
/** Simulated seconds between two samples of a fast clock: half the shortest timer of any node. */
const STEP = 0.025;
/** A clock is fast once so many messages in a row have come within half a step of each other. */
const FAST_RUN = 20;
/** The node that passes its samples on, and where. */
const [RELAY_NODE, RELAY_TOPIC] = ['guard', 'guard/clock'];
/** Milliseconds of silence after which the relay counts as gone: less than it takes to notice that the guard is. */
const RELAY_SILENCE = 200;

/**
 * Sets simulated time from `/clock`. Gazebo sends that a thousand times a second, which would cost each process more than
 * its own work. So a fast clock is only sampled. The guard passes its samples on, and while it does, the other processes
 * take those and leave `/clock` altogether.
 */
export class ClockFollower {
  readonly #rcl: Rcl;
  readonly #node: IdleNode;
  readonly #time: SimulatedTime;
  #direct: RclSubscription | undefined;
  #fastRun = 0;
  #sampling: NodeJS.Timeout | undefined;
  #fallback: NodeJS.Timeout | undefined;
  #isStopped = false;

  constructor(rcl: Rcl, node: IdleNode, time: SimulatedTime) {
    [this.#rcl, this.#node, this.#time] = [rcl, node, time];
    this.#listenDirectly();
    if (node.name() !== RELAY_NODE) this.#subscribe(RELAY_TOPIC, (now) => this.#takeRelayed(now));
  }

  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#sampling);
    clearTimeout(this.#fallback);
  }

  #listenDirectly(): void {
    [this.#fastRun, this.#sampling, this.#fallback] = [0, undefined, undefined];
    const subscription = this.#subscribe('/clock', (now) => {
      const step = Math.abs(now - this.#time.now());
      if (step > 0) this.#fastRun = step < STEP / 2 ? this.#fastRun + 1 : 0;
      if (this.#fastRun === FAST_RUN) this.#sampling ??= setTimeout(() => this.#sample(subscription));
      this.#time.set(now);
    });
    this.#direct = subscription;
  }

  #sample(subscription: RclSubscription): void {
    const [time, codec] = [this.#time, codecFor(this.#rcl, Clock.name)];
    const take = this.#node.poll(subscription);
    const relay =
      this.#node.name() === RELAY_NODE
        ? this.#node.createPublisher(Clock.name, RELAY_TOPIC, { qos: toProfile(this.#rcl, QOS) })
        : undefined;
    // The pause, in milliseconds, shrinks where the simulation runs faster than real time.
    const next = (pause: number): void => {
      const before = time.elapsed();
      take();
      relay?.publish(codec.encode({ clock: toTime(time.now()) }));
      const fitting = clamp(pause * Math.min(1.2, STEP / (time.elapsed() - before)), 2, 1000 * STEP);
      this.#sampling = setTimeout(next, fitting, fitting);
    };
    next(1000 * STEP);
  }

  #takeRelayed(now: number): void {
    if (this.#direct) {
      clearTimeout(this.#sampling);
      this.#node.destroySubscription(this.#direct);
      this.#direct = undefined;
    }
    this.#fallback = this.#fallback?.refresh() ?? setTimeout(() => this.#listenDirectly(), RELAY_SILENCE);
    // The first sample may be a little older than the last direct message. That is no reset of time.
    const behind = this.#time.now() - now;
    if (behind < 0 || behind > 4 * STEP) this.#time.set(now);
  }

  #subscribe(topic: string, onTime: (now: number) => void): RclSubscription {
    const codec = codecFor(this.#rcl, Clock.name);
    const options = { qos: toProfile(this.#rcl, QOS), isRaw: true };
    return this.#node.createSubscription(Clock.name, topic, options, (bytes) => {
      if (!this.#isStopped) onTime(toSeconds((codec.decode(bytes) as Clock).clock));
    });
  }
}
