import { findPlace } from '../formats/places-file.ts';
import type { Pose } from '../math/pose.ts';
import type { Cancel, RosNode } from '../ros/node.ts';
import { suggest } from '../ros/suggest.ts';
import { MissionLink } from './mission-link.ts';
import { BY_MISSION, replaced, runMotion, type Motion } from './motion.ts';
import { NavigationError } from './navigation-error.ts';
import { RobotState } from './robot-state.ts';
import type {
  MotionOptions,
  MotionProgress,
  RobotStatus,
  Target,
  WaitOptions,
  WaypointOptions,
  WaypointResult,
} from './types.ts';
import { Waiter } from './waiter.ts';

/** A program that commands a robot. `args` are the words after the file's name in `trundle run`. */
export type Mission<Result = unknown> = (robot: Robot, args: readonly string[]) => Promise<Result>;

/** Seconds between looks at the clock and at the mission's own conditions. */
const TICK = 0.05;
/** Seconds to wait for the map's places. */
const PLACES_PATIENCE = 5;
/** In m/s. */
const STRAIGHT_SPEED = 0.1;

/**
 * A robot, as a mission sees it. Each motion resolves when it is done, and rejects with a NavigationError if it is not.
 * A new motion takes the place of the one before. The robot moves only for as long as the program runs.
 */
export class Robot {
  /** For the mission's own topics and services. It works in the simulator too. */
  readonly node: RosNode;
  readonly #waiter: Waiter;
  readonly #link: MissionLink;
  readonly #state: RobotState;
  readonly #stopTicking: Cancel;
  readonly #onClose: () => Promise<void>;
  #motions = 0;
  #closing: Promise<void> | undefined;

  /** A mission gets its robot from `trundle run`, `connect` or a `Scenario`. A plugin's node can make one with `new Robot(node)`. */
  constructor(node: RosNode, host: { waiter?: Waiter; onClose?: () => Promise<void> } = {}) {
    const waiter = (this.#waiter = host.waiter ?? new Waiter());
    this.node = node;
    this.#onClose = host.onClose ?? (() => Promise.resolve());
    this.#link = new MissionLink(node, () => waiter.check());
    this.#state = new RobotState(node, () => waiter.check());
    this.#stopTicking = node.everyWall(TICK, () => waiter.check());
    node.onShutdown(() => this.#link.close());
  }

  /** Where the robot is in the map frame, or undefined while it does not know. */
  get pose(): Pose | undefined {
    return this.#state.pose;
  }

  get status(): RobotStatus {
    return this.#state.status;
  }

  /** Whether a motion of this mission is under way. */
  get isBusy(): boolean {
    return this.#link.current !== undefined;
  }

  /** The map's named places, by their names in lower case. */
  get places(): ReadonlyMap<string, Pose> {
    return this.#state.places ?? new Map();
  }

  /** Seconds since the mission connected. In a simulator, they are simulated seconds. */
  get time(): number {
    return this.node.uptime();
  }

  /** Drives to a target. A target that is given as a function is read again and again, so it may move. */
  goTo(target: Target | (() => Target), options: MotionOptions = {}): Promise<MotionProgress> {
    return this.#go(() => [typeof target === 'function' ? target() : target], options);
  }

  /** Drives past each target without stopping, and stops at the last. */
  goThrough(targets: readonly Target[], options: MotionOptions = {}): Promise<MotionProgress> {
    const copy = targets.map((target) => (typeof target === 'string' ? target : { ...target }));
    return this.#go(() => copy, options);
  }

  /** Stops at each target in turn. `timeout` holds for each of them. */
  followWaypoints(targets: readonly Target[], options: WaypointOptions = {}): Promise<WaypointResult[]> {
    return this.#run(async () => {
      const results: WaypointResult[] = [];
      for (const target of targets) {
        try {
          const arrival = this.goTo(target, options);
          const motion = this.#motions;
          results.push({ target, reason: 'reached', message: (await arrival).message });
          await this.wait(options.pause ?? 0, { signal: options.signal });
          if (this.#motions !== motion) throw replaced();
        } catch (error) {
          if (!options.skipFailures || !(error instanceof NavigationError) || error.isInterruption)
            throw error;
          results.push({ target, reason: error.reason, message: error.message });
        }
      }
      return results;
    });
  }

  /** Turns in place. A positive angle turns to the left. */
  spin(radians: number, options: MotionOptions = {}): Promise<MotionProgress> {
    return this.#move(() => ({ kind: 'spin', amount: toNumber(radians) }), options);
  }

  /** Drives straight, and backwards if the distance is negative. `speed` is in m/s, and 0.1 by default. */
  drive(metres: number, options: MotionOptions & { readonly speed?: number } = {}): Promise<MotionProgress> {
    const speed = Math.abs(toNumber(options.speed ?? STRAIGHT_SPEED));
    return this.#move(() => ({ kind: 'drive', amount: toNumber(metres), speed }), options);
  }

  /** Cancels the present goal, whoever sent it, and resolves when the robot stands. */
  stop(): Promise<void> {
    return this.#run(async () => void (await this.#move(() => ({ kind: 'stop' }), {})));
  }

  /** Lets some seconds pass on the robot's clock. Use it in place of `setTimeout`, which a simulator cannot speed up. */
  wait(seconds: number, options: Pick<WaitOptions, 'signal'> = {}): Promise<void> {
    if (!(seconds >= 0))
      return Promise.reject(new RangeError(`Cannot wait for ${seconds} seconds. Give zero or more.`));
    const end = this.time + seconds - 1e-6;
    return this.waitUntil(() => this.time >= end, options);
  }

  /** Waits until a condition holds. It is checked twenty times a second. */
  waitUntil(condition: () => boolean, options: WaitOptions = {}): Promise<void> {
    const interruption = this.#interruptionFor(options);
    return this.#run(async () => {
      let error: NavigationError | undefined;
      await this.#until(() => (error = interruption()) !== undefined || condition());
      if (error) throw error;
    });
  }

  /** Waits until the robot knows where it is and could set off. */
  ready(options: WaitOptions = {}): Promise<void> {
    return this.waitUntil(() => this.status.ready && this.pose !== undefined, options);
  }

  /** The pose, ten times a second while it is known. The stream ends when the signal is aborted. */
  poses(options: Pick<WaitOptions, 'signal'> = {}): AsyncGenerator<Pose, void> {
    return this.#stream(() => this.pose, options);
  }

  /** The status now, and again whenever it changes. The stream ends when the signal is aborted. */
  statuses(options: Pick<WaitOptions, 'signal'> = {}): AsyncGenerator<RobotStatus, void> {
    return this.#stream(() => this.status, options);
  }

  /** Stops this mission's motion, ends its streams, and disconnects. `trundle run` does it for you. */
  close(): Promise<void> {
    if (this.#closing) return this.#closing;
    this.#link.close();
    this.#stopTicking();
    this.#closing = Promise.resolve().then(this.#onClose);
    this.#waiter.check();
    return this.#closing;
  }

  #until(condition: () => boolean): Promise<void> {
    const waiting = this.#waiter.until(condition);
    // Nothing ticks any more, and every condition holds once the robot is closed.
    if (this.#closing) this.#waiter.check();
    return waiting;
  }

  /** The mission itself closes the robot or replaces a motion, so a promise that it has let go of must not crash it then. */
  #run<T>(work: () => Promise<T>): Promise<T> {
    const promise: Promise<T> = work().catch((error: unknown) => {
      if (this.#closing || (error instanceof NavigationError && error.cause === BY_MISSION))
        promise.catch(() => undefined);
      throw error;
    });
    return promise;
  }

  #interruptionFor({ signal, timeout = Infinity }: WaitOptions): () => NavigationError | undefined {
    const end = this.time + timeout;
    return () => {
      if (this.#closing) return new NavigationError('cancelled', 'The mission has ended.');
      if (signal?.aborted)
        return new NavigationError('cancelled', 'It was cancelled.', { cause: signal.reason });
      return this.time < end
        ? undefined
        : new NavigationError('timeout', `Not done within ${timeout} s. Allow more time.`);
    };
  }

  #go(targets: () => readonly Target[], options: MotionOptions): Promise<MotionProgress> {
    const end = this.time + PLACES_PATIENCE;
    return this.#move(() => {
      const now = targets();
      if (!this.#state.places && this.time < end && now.some((target) => typeof target === 'string'))
        return undefined;
      return { kind: 'go', poses: now.flatMap((target) => this.#numbersOf(target)) };
    }, options);
  }

  #numbersOf(target: Target): number[] {
    if (typeof target !== 'string') {
      const { x, y, yaw } = Object(target) as Partial<Pose>;
      if ([x, y, yaw ?? 0].every(Number.isFinite)) return [x, y, yaw].map(toNumber);
      const message =
        "A target must be a place's name, or { x, y, yaw } with finite numbers. The yaw may be left out.";
      throw new NavigationError('bad_goal', message);
    }
    try {
      const { x, y, yaw } = findPlace(this.places, target);
      return [x, y, yaw];
    } catch {
      const names = [...this.places.keys()];
      const remedy =
        names.length > 0
          ? `Choose from ${names.join(', ')}`
          : 'This map has no named places. Choose another map, or name them in MAP.places.yaml beside it';
      throw new NavigationError(
        'unknown_place',
        `There is no place "${target}".${suggest(target, names)} ${remedy}.`,
      );
    }
  }

  #move(read: Motion['read'], options: MotionOptions): Promise<MotionProgress> {
    const number = ++this.#motions;
    const motion: Motion = {
      read,
      isReplaced: () => this.#motions !== number,
      interruption: this.#interruptionFor(options),
      onProgress: options.onProgress,
    };
    return this.#run(() => runMotion(motion, this.#link, (condition) => this.#until(condition)));
  }

  /** A reader that is slow skips to the newest value. */
  async *#stream<T>(read: () => T | undefined, { signal }: WaitOptions): AsyncGenerator<T, void> {
    const isOver = (): boolean => this.#closing !== undefined || signal?.aborted === true;
    for (let last: T | undefined; ;) {
      await this.#until(() => isOver() || (read() ?? last) !== last);
      if (isOver()) return;
      last = read();
      if (last !== undefined) yield last;
    }
  }
}

/** JavaScript callers may pass anything, and the navigator refuses NaN by name. */
function toNumber(value: unknown): number {
  return typeof value === 'number' ? value : NaN;
}
