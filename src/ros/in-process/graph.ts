import type { Endpoint, Log } from '../node.ts';
import { Scheduler } from './scheduler.ts';

export interface LocalSubscriber extends Endpoint {
  deliver(message: unknown, delay: number): void;
}

export interface LocalPublisher extends Endpoint {
  /** What a latched publisher keeps for late subscribers. */
  readonly history: unknown[];
}

export interface LocalTopic {
  readonly publishers: Set<LocalPublisher>;
  readonly subscribers: Set<LocalSubscriber>;
}

export interface LogLine {
  readonly time: number;
  readonly node: string;
  readonly level: keyof Log;
  readonly text: string;
}

/** Sees each message on its way to the subscribers, and may drop, change, delay or repeat it. */
export type Interceptor = (message: unknown, send: (message: unknown, delay?: number) => void) => void;

/** What the in-process nodes of one run share: a virtual clock, and the topics and servers between them. */
export class LocalGraph extends Scheduler {
  /** ROS time when the clock reads zero. Changing it makes time jump. */
  epoch = 1000;
  distro = 'jazzy';
  /** Interface packages to treat as not installed. */
  readonly missingPackages = new Set<string>();
  /** By full topic name. */
  readonly interceptors = new Map<string, Interceptor>();
  /** The time until which a node runs no callback, by its full name: a computer that is busy elsewhere. */
  readonly stalledUntil = new Map<string, number>();
  onLog: (line: LogLine) => void = () => undefined;
  /** Services and actions, by type and full name. */
  readonly servers = new Map<string, (request: never) => void>();
  readonly topics = new Map<string, LocalTopic>();

  topic(name: string): LocalTopic {
    let topic = this.topics.get(name);
    if (!topic) this.topics.set(name, (topic = { publishers: new Set(), subscribers: new Set() }));
    return topic;
  }
}
