import { finish, type AsyncJob } from '../../math/job.ts';
import { describeFailure } from '../boundary.ts';
import {
  normalizeNamespace,
  qosMatches,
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
import type { LocalGraph, LocalPublisher, LocalSubscriber } from './graph.ts';

/** A node on the virtual clock. Messages pass by reference, and long work takes no time. */
export class LocalNode implements RosNode {
  readonly name: string;
  readonly namespace: string;
  readonly overrides: Readonly<Record<string, unknown>>;
  readonly log: Log;
  readonly #graph: LocalGraph;
  readonly #fullName: string;
  readonly #startedAt: number;
  readonly #cleanUps = new Set<() => void>();
  readonly #shutdownCallbacks: (() => void)[] = [];
  #alive = true;

  constructor(graph: LocalGraph, name: string, namespace = '/', overrides: Record<string, unknown> = {}) {
    this.name = name;
    this.namespace = normalizeNamespace(namespace);
    this.overrides = overrides;
    this.#graph = graph;
    this.#fullName = resolveName(this.namespace, name);
    this.#startedAt = graph.time;
    const writer = (level: keyof Log) => (text: string) =>
      graph.onLog({ time: graph.time, node: name, level, text });
    this.log = { info: writer('info'), warn: writer('warn'), error: writer('error') };
  }

  get distro(): string {
    return this.#graph.distro;
  }

  /** As SIGKILL would. */
  kill(): void {
    this.#alive = false;
    for (const cleanUp of this.#cleanUps) cleanUp();
  }

  /** As Ctrl-C would. */
  shutdown(): void {
    for (const callback of this.#shutdownCallbacks) this.#call(callback);
    this.kill();
  }

  now(): number {
    return this.#graph.epoch + this.#graph.time;
  }

  uptime(): number {
    return this.#graph.time - this.#startedAt;
  }

  every(seconds: number, callback: () => void): Cancel {
    let active = true;
    const tick = (): void => {
      if (!active) return;
      this.#later(seconds, tick);
      callback();
    };
    this.#later(seconds, tick);
    return () => (active = false);
  }

  everyWall(seconds: number, callback: () => void): Cancel {
    return this.every(seconds, callback);
  }

  work<T>(job: AsyncJob<T>, onDone: (result: T) => void): Cancel {
    let active = true;
    this.#later(0, () => active && onDone(finish(job)));
    return () => (active = false);
  }

  onShutdown(callback: () => void): void {
    this.#shutdownCallbacks.push(callback);
  }

  hasType(type: { readonly name: string }): boolean {
    return !this.#graph.missingPackages.has(type.name.split('/')[0]);
  }

  publisher<M>(type: MessageType<M>, name: string, qos: Qos): Publisher<M> {
    const fullName = resolveName(this.namespace, name);
    const { publishers, subscribers } = this.#graph.topic(fullName);
    const self: LocalPublisher = { ...this.#endpoint(type, qos), history: [] };
    const send = (message: unknown, delay = 0): void => {
      if (qos.latched && self.history.push(message) > qos.depth) self.history.shift();
      for (const subscriber of subscribers)
        if (connects(self, subscriber)) subscriber.deliver(message, delay);
    };
    return {
      publish: (message) => {
        if (!publishers.has(self)) return;
        const intercept = this.#graph.interceptors.get(fullName);
        if (intercept) intercept(message, send);
        else send(message);
      },
      subscriberCount: () => [...subscribers].filter((subscriber) => connects(self, subscriber)).length,
      close: this.#join(publishers, self),
    };
  }

  subscribe<M>(type: MessageType<M>, name: string, qos: Qos, callback: (message: M) => void): Cancel {
    const { publishers, subscribers } = this.#graph.topic(resolveName(this.namespace, name));
    const self: LocalSubscriber = {
      ...this.#endpoint(type, qos),
      deliver: (message, delay) => this.#later(delay, () => subscribers.has(self) && callback(message as M)),
    };
    for (const publisher of publishers) {
      if (qos.latched && connects(publisher, self))
        for (const message of publisher.history) self.deliver(message, 0);
    }
    return this.#join(subscribers, self);
  }

  serve<Q, R>(
    type: ServiceType<Q, R>,
    name: string,
    handler: (request: Q, respond: (response: R) => void) => void,
  ): void {
    this.#offer<[Q, (response: R) => void]>(type, name, ([request, respond]) => handler(request, respond));
  }

  client<Q, R>(type: ServiceType<Q, R>, name: string): Client<Q, R> {
    const server = this.#finder<[Q, (response: R) => void]>(type, name);
    return {
      isReady: () => server() !== undefined,
      call: (request, onResponse) =>
        server()?.([request, (response) => this.#later(0, () => onResponse(response))]),
    };
  }

  serveAction<G, R, F>(
    type: ActionType<G, R, F>,
    name: string,
    handler: (goal: ServerGoal<G, R, F>) => void,
  ): void {
    this.#offer(type, name, handler);
  }

  actionClient<G, R, F>(type: ActionType<G, R, F>, name: string): ActionClient<G, R, F> {
    const server = this.#finder<ServerGoal<G, R, F>>(type, name);
    return {
      isReady: () => server() !== undefined,
      send: (goal, onResult, onFeedback) => {
        let cancelRequested = false;
        let finished = false;
        server()?.({
          goal,
          isCancelRequested: () => cancelRequested,
          feedback: (feedback) => finished || this.#later(0, () => onFeedback?.(feedback)),
          finish: (status, result) => {
            // As in ROS, only a goal that the client gave up can end as canceled.
            const final = status === 'canceled' && !cancelRequested ? 'aborted' : status;
            if (!finished) this.#later(0, () => onResult(final, result));
            finished = true;
          },
        });
        return () => (cancelRequested = true);
      },
    };
  }

  publishersOf(topic: string): Endpoint[] {
    return [...this.#graph.topic(resolveName(this.namespace, topic)).publishers];
  }

  subscribersOf(topic: string): Endpoint[] {
    return [...this.#graph.topic(resolveName(this.namespace, topic)).subscribers];
  }

  topics(): string[] {
    return [...this.#graph.topics]
      .filter(([, topic]) => topic.publishers.size + topic.subscribers.size > 0)
      .map(([name]) => name);
  }

  #endpoint(type: { name: string }, { reliable, latched }: Qos): Endpoint {
    if (!this.hasType(type)) throw new Error(`${type.name} is not installed`);
    return { node: this.#fullName, type: type.name, reliable, latched };
  }

  #join<T>(set: Set<T>, member: T): Cancel {
    const leave = (): void => {
      set.delete(member);
      this.#cleanUps.delete(leave);
    };
    set.add(member);
    this.#cleanUps.add(leave);
    return leave;
  }

  #offer<T>(type: { name: string }, name: string, handler: (request: T) => void): void {
    if (!this.hasType(type)) throw new Error(`${type.name} is not installed`);
    const key = `${type.name} ${resolveName(this.namespace, name)}`;
    this.#graph.servers.set(key, (request: T) => this.#later(0, () => handler(request)));
    this.#cleanUps.add(() => this.#graph.servers.delete(key));
  }

  #finder<T>(type: { name: string }, name: string): () => ((request: T) => void) | undefined {
    const key = `${type.name} ${resolveName(this.namespace, name)}`;
    return () => this.#graph.servers.get(key) as ((request: T) => void) | undefined;
  }

  #later(seconds: number, callback: () => unknown): void {
    const graph = this.#graph;
    graph.after(seconds, () => {
      const stall = (graph.stalledUntil.get(this.#fullName) ?? 0) - graph.time;
      if (stall > 1e-6) this.#later(stall, callback);
      else this.#call(callback);
    });
  }

  #call(callback: () => unknown): void {
    if (!this.#alive) return;
    try {
      callback();
    } catch (error) {
      this.log.error(describeFailure(error));
    }
  }
}

function connects(publisher: Endpoint, subscriber: Endpoint): boolean {
  return publisher.type === subscriber.type && qosMatches(publisher, subscriber);
}
