import { setTimeout as sleep } from 'node:timers/promises';
import { isMainThread } from 'node:worker_threads';
import { normalizeNamespace, type RosNode } from '../node.ts';
import type { Rcl } from './binding.ts';
import { ClockFollower } from './clock-follower.ts';
import { loadRclnodejs } from './installation.ts';
import { configureMiddleware } from './middleware.ts';
import { RealNode } from './real-node.ts';
import { createIdleNode, SLEEP } from './idle-executor.ts';
import { IntraProcessBus } from './intra-process-bus.ts';
import { SimulatedTime, WallTime } from './timebase.ts';

/** Milliseconds for the last messages to leave before the middleware goes. */
const FLUSH = 150;

/** A process's connection to ROS 2. */
export class RosContext {
  static #shared: Promise<RosContext> | undefined;
  #users = 0;
  readonly #rcl: Rcl;
  readonly #bus: IntraProcessBus | undefined;
  readonly #nodes: RealNode[] = [];
  #simulatedTime: SimulatedTime | undefined;
  #clock: ClockFollower | undefined;
  #closing: Promise<void> | undefined;

  private constructor(rcl: Rcl, isComposed: boolean) {
    this.#rcl = rcl;
    this.#bus = isComposed ? new IntraProcessBus() : undefined;
  }

  /**
   * `rosArguments` are for rcl itself: remappings and logging. Parameters are given to `createNode`.
   * A process has one connection, so later callers share the first one's. Each of them must close it once.
   */
  static async open(rosArguments: readonly string[] = [], { isComposed = false } = {}): Promise<RosContext> {
    for (;;) {
      const context = await (RosContext.#shared ??= RosContext.#connect(rosArguments, isComposed));
      if (!context.#closing) {
        context.#users++;
        return context;
      }
      await context.#closing;
    }
  }

  static async #connect(rosArguments: readonly string[], isComposed: boolean): Promise<RosContext> {
    // A worker that has had a node takes the whole process down when it exits.
    if (!isMainThread) throw new Error('Only the main thread may talk to ROS.');
    configureMiddleware(process.env);
    const rcl = loadRclnodejs();
    await rcl.init(undefined, ['trundle', '--ros-args', ...rosArguments]);
    // Its own handler would shut ROS down before a last zero command could be sent.
    rcl.removeSignalHandlers();
    return new RosContext(rcl, isComposed);
  }

  createNode(name: string, namespace = '/', overrides: Readonly<Record<string, unknown>> = {}): RosNode {
    const handle = createIdleNode(this.#rcl, name, normalizeNamespace(namespace));
    const simulated = overrides.use_sim_time === true;
    const time = simulated ? (this.#simulatedTime ??= new SimulatedTime()) : new WallTime();
    const node = new RealNode(this.#rcl, handle, time, overrides, this.#bus);
    if (time instanceof SimulatedTime) this.#clock ??= new ClockFollower(this.#rcl, handle, time);
    // Not before the caller has made its endpoints: each one added to a spinning node interrupts the executor.
    setImmediate(() => {
      if (!this.#closing) handle.spin(SLEEP);
    });
    this.#nodes.push(node);
    return node;
  }

  /** Lets the nodes say their last words, then disconnects. The process may exit only after this. */
  close(): Promise<void> {
    return --this.#users > 0 ? sleep(FLUSH) : (this.#closing ??= this.#close());
  }

  async #close(): Promise<void> {
    for (const node of this.#nodes) node.stop();
    this.#clock?.stop();
    await sleep(FLUSH);
    this.#rcl.shutdown();
    RosContext.#shared = undefined;
  }
}
