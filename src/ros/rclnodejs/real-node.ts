import type { AsyncJob } from '../../math/job.ts';
import { describeFailure } from '../boundary.ts';
import {
  resolveName,
  type ActionClient,
  type ActionType,
  type Cancel,
  type Client,
  type Endpoint,
  type Log,
  type MessageType,
  type Publisher,
  type Qos,
  type RosNode,
  type ServerGoal,
  type ServiceType,
} from '../node.ts';
import { actionClient, serveAction, type Shield } from './actions.ts';
import type { Rcl, RclEndpoint, RclNode } from './binding.ts';
import { codecFor } from './codec.ts';
import { hasBinding, isTypeInstalled } from './installation.ts';
import { fromProfile, toProfile } from './qos.ts';
import { respondPatiently } from './respond.ts';
import { runInSlices } from './slices.ts';
import type { IntraProcessBus } from './intra-process-bus.ts';
import { WallTime, type Timebase } from './timebase.ts';

/** Milliseconds between log lines about callbacks that throw. */
const FAILURE_LOG_GAP = 5000;

/** A node on real ROS 2. */
export class RealNode implements RosNode {
  readonly name: string;
  readonly namespace: string;
  readonly distro = process.env.ROS_DISTRO ?? '';
  readonly middleware = process.env.RMW_IMPLEMENTATION;
  readonly overrides: Readonly<Record<string, unknown>>;
  readonly log: Log;
  readonly #rcl: Rcl;
  readonly #node: RclNode;
  readonly #time: Timebase;
  readonly #bus: IntraProcessBus | undefined;
  readonly #startedAt: number;
  readonly #timers = new Set<Cancel>();
  readonly #shutdownCallbacks: (() => void)[] = [];
  #running = true;
  #failureLoggedAt = -Infinity;

  constructor(
    rcl: Rcl,
    node: RclNode,
    time: Timebase,
    overrides: Readonly<Record<string, unknown>>,
    bus?: IntraProcessBus,
  ) {
    this.#rcl = rcl;
    this.#bus = bus;
    this.#node = node;
    this.#time = time;
    this.#startedAt = time.elapsed();
    this.name = node.name();
    this.namespace = node.namespace();
    this.overrides = overrides;
    const writer = (level: keyof Log) => (text: string) => node.getLogger()[level](text);
    this.log = { info: writer('info'), warn: writer('warn'), error: writer('error') };
  }

  /** Runs the shutdown callbacks, and no callback after them. */
  stop(): void {
    for (const callback of this.#shutdownCallbacks) this.#shield(callback);
    this.#running = false;
    for (const cancel of this.#timers) cancel();
  }

  now(): number {
    return this.#time.now();
  }

  uptime(): number {
    return this.#time.elapsed() - this.#startedAt;
  }

  every(seconds: number, callback: () => void): Cancel {
    return this.#repeat(this.#time, seconds, callback);
  }

  everyWall(seconds: number, callback: () => void): Cancel {
    return this.#repeat(new WallTime(), seconds, callback);
  }

  work<T>(job: AsyncJob<T>, onDone: (result: T) => void): Cancel {
    return runInSlices(job, onDone, this.#shield);
  }

  onShutdown(callback: () => void): void {
    this.#shutdownCallbacks.push(callback);
  }

  hasType(type: { readonly name: string }): boolean {
    // Bindings outlive the package that they were made from, and loading its missing library would abort.
    return isTypeInstalled(type.name) && hasBinding(this.#rcl, type.name);
  }

  publisher<M>(type: MessageType<M>, topic: string, qos: Qos): Publisher<M> {
    const codec = codecFor(this.#rcl, type.name);
    const publisher = this.#node.createPublisher(type.name, topic, { qos: toProfile(this.#rcl, qos) });
    const key = this.#keyOf(type, topic);
    let open = true;
    return {
      publish: (message) => {
        if (!open || !this.#running || this.#bus?.deliver(key, qos, publisher.subscriptionCount, message))
          return;
        publisher.publish(codec.encode(message));
      },
      subscriberCount: () => (open ? publisher.subscriptionCount : 0),
      close: () => {
        if (open) this.#node.destroyPublisher(publisher);
        open = false;
      },
    };
  }

  subscribe<M>(type: MessageType<M>, topic: string, qos: Qos, callback: (message: M) => void): Cancel {
    const codec = codecFor(this.#rcl, type.name);
    const options = { qos: toProfile(this.#rcl, qos), isRaw: true };
    const listener = (message: unknown): unknown => this.#shield(() => callback(message as M));
    const open = (receive: (message: unknown) => void): Cancel => {
      const subscription = this.#node.createSubscription(type.name, topic, options, (bytes) =>
        this.#shield(() => receive(codec.decode(bytes))),
      );
      return () => this.#node.destroySubscription(subscription);
    };
    return this.#bus?.subscribe(this.#keyOf(type, topic), qos, listener, open) ?? open(listener);
  }

  serve<Q, R>(
    type: ServiceType<Q, R>,
    name: string,
    handler: (request: Q, respond: (response: R) => void) => void,
  ): void {
    this.#node.createService(type.name, name, (request, response) => {
      const respond = (answer: unknown): void =>
        respondPatiently(
          () => response.send(withoutUndefined(answer)),
          (retry, delay) => setTimeout(() => this.#shield(retry), delay).unref(),
          () => this.log.warn(`A caller of ${name} cannot be reached, so it gets no response.`),
        );
      // An empty response reads as failure, and beats leaving the caller to wait for ever.
      if (!this.#shield(() => handler(request as Q, respond))) this.#shield(() => respond({}));
    });
  }

  client<Q, R>(type: ServiceType<Q, R>, name: string): Client<Q, R> {
    const client = this.#node.createClient(type.name, name);
    return {
      isReady: () => client.isServiceServerAvailable(),
      call: (request, onResponse) =>
        client.sendRequest(request, (response) => this.#shield(() => onResponse(response as R))),
    };
  }

  serveAction<G, R, F>(
    type: ActionType<G, R, F>,
    name: string,
    handler: (goal: ServerGoal<G, R, F>) => void,
  ): void {
    serveAction(this.#rcl, this.#node, this.#shield, type, name, handler);
  }

  actionClient<G, R, F>(type: ActionType<G, R, F>, name: string): ActionClient<G, R, F> {
    return actionClient(this.#rcl, this.#node, this.#shield, type, name);
  }

  publishersOf(topic: string): Endpoint[] {
    return this.#node.getPublishersInfoByTopic(this.#node.resolveTopicName(topic), false).map(toEndpoint);
  }

  subscribersOf(topic: string): Endpoint[] {
    return this.#node.getSubscriptionsInfoByTopic(this.#node.resolveTopicName(topic), false).map(toEndpoint);
  }

  topics(): string[] {
    return this.#node.getTopicNamesAndTypes().map(({ name }) => name);
  }

  /** After any remapping. */
  #keyOf(type: { readonly name: string }, topic: string): string {
    return `${type.name} ${this.#node.resolveTopicName(topic)}`;
  }

  #repeat(time: Timebase, seconds: number, callback: () => void): Cancel {
    const cancel = time.every(seconds, () => this.#shield(callback));
    this.#timers.add(cancel);
    return () => this.#timers.delete(cancel) && cancel();
  }

  /** An exception that reached rclnodejs would abort the process from C++. */
  readonly #shield: Shield = (callback) => {
    if (!this.#running) return false;
    try {
      callback();
      return true;
    } catch (error) {
      if (performance.now() - this.#failureLoggedAt < FAILURE_LOG_GAP) return false;
      this.#failureLoggedAt = performance.now();
      this.log.error(describeFailure(error));
      return false;
    }
  };
}

function toEndpoint({ node_name, node_namespace, topic_type, qos_profile }: RclEndpoint): Endpoint {
  return {
    node: resolveName(node_namespace, node_name),
    type: topic_type,
    ...fromProfile(qos_profile),
  };
}

function withoutUndefined(fields: unknown): object {
  return Object.fromEntries(Object.entries(fields as object).filter(([, value]) => value !== undefined));
}
