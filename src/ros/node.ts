import type { AsyncJob } from '../math/job.ts';
import type { ActionType, GoalStatus, MessageType, ServiceType } from '../messages/types.ts';

export type { ActionType, GoalStatus, MessageType, ServiceType };

export interface Qos {
  readonly reliable: boolean;
  /** Transient local: a late subscriber gets what was last published. */
  readonly latched: boolean;
  readonly depth: number;
}

export const RELIABLE: Qos = { reliable: true, latched: false, depth: 10 };
/** For commands, where only the newest matters. */
export const NEWEST: Qos = { reliable: true, latched: false, depth: 1 };
export const LATCHED: Qos = { reliable: true, latched: true, depth: 1 };
/** As a subscription it hears every publisher, reliable or not. */
export const BEST_EFFORT: Qos = { reliable: false, latched: false, depth: 5 };

/** A subscription hears a publisher only if it asks for no more than is offered. */
export function qosMatches(offered: Omit<Qos, 'depth'>, asked: Omit<Qos, 'depth'>): boolean {
  return (offered.reliable || !asked.reliable) && (offered.latched || !asked.latched);
}

export type Cancel = () => void;
export type Log = Record<'info' | 'warn' | 'error', (text: string) => void>;

export interface Publisher<Message> {
  /** The message must not be changed afterwards. */
  publish(message: Message): void;
  subscriberCount(): number;
  close(): void;
}

export interface Client<Request, Response> {
  isReady(): boolean;
  /** `onResponse` is never called if the server goes away. */
  call(request: Request, onResponse: (response: Response) => void): void;
}

/** An accepted action goal, on the server's side. */
export interface ServerGoal<Goal, Result, Feedback> {
  readonly goal: Goal;
  isCancelRequested(): boolean;
  feedback(feedback: Feedback): void;
  /** Later calls do nothing. */
  finish(status: GoalStatus, result: Result): void;
}

export interface ActionClient<Goal, Result, Feedback> {
  isReady(): boolean;
  /** Gives a function that asks the server to cancel. */
  send(
    goal: Goal,
    onResult: (status: GoalStatus, result: Result) => void,
    onFeedback?: (feedback: Feedback) => void,
  ): Cancel;
}

export interface Endpoint {
  /** The full name of the node. */
  readonly node: string;
  readonly type: string;
  readonly reliable: boolean;
  readonly latched: boolean;
}

/**
 * All that a Trundle node knows of ROS. Names are relative to the namespace unless they start with a slash.
 * Callbacks never run inside another call, and an exception in one is logged and does not end the node.
 */
export interface RosNode {
  readonly name: string;
  /** `/` or `/robot1`. */
  readonly namespace: string;
  /** `humble`, `jazzy`, … */
  readonly distro: string;
  /** The middleware, such as `rmw_zenoh_cpp`, if the user chose one. */
  readonly middleware?: string;
  /** Parameter values given at start, not yet checked. */
  readonly overrides: Readonly<Record<string, unknown>>;
  readonly log: Log;

  /** ROS time in seconds. It can jump. */
  now(): number;
  /** Seconds since the node started, passing at the pace of ROS time but never backwards. */
  uptime(): number;
  /** Repeats by `uptime`. */
  every(seconds: number, callback: () => void): Cancel;
  /** Repeats by the computer's clock, which goes on when simulated time does not. */
  everyWall(seconds: number, callback: () => void): Cancel;
  /** Runs long work in slices, between the node's other callbacks. */
  work<T>(job: AsyncJob<T>, onDone: (result: T) => void): Cancel;
  /** What the callback publishes is still delivered. */
  onShutdown(callback: () => void): void;

  /** Whether a type's package is installed. */
  hasType(type: { readonly name: string }): boolean;
  publisher<M>(type: MessageType<M>, topic: string, qos: Qos): Publisher<M>;
  subscribe<M>(type: MessageType<M>, topic: string, qos: Qos, callback: (message: M) => void): Cancel;
  serve<Q, R>(
    type: ServiceType<Q, R>,
    name: string,
    handler: (request: Q, respond: (response: R) => void) => void,
  ): void;
  client<Q, R>(type: ServiceType<Q, R>, name: string): Client<Q, R>;
  /** Every goal is accepted at once. */
  serveAction<G, R, F>(
    type: ActionType<G, R, F>,
    name: string,
    handler: (goal: ServerGoal<G, R, F>) => void,
  ): void;
  actionClient<G, R, F>(type: ActionType<G, R, F>, name: string): ActionClient<G, R, F>;

  publishersOf(topic: string): Endpoint[];
  subscribersOf(topic: string): Endpoint[];
  /** Full names. */
  topics(): string[];
}

export function resolveName(namespace: string, name: string): string {
  return name.startsWith('/') ? name : `${namespace === '/' ? '' : namespace}/${name}`;
}

/** `robot1`, `/robot1/` and `/robot1` are the same namespace. */
export function normalizeNamespace(namespace: string): string {
  return `/${namespace.split('/').filter(Boolean).join('/')}`;
}
