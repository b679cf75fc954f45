import { qosMatches, type Cancel, type Qos } from '../node.ts';

type Listener = (message: unknown) => void;

interface SharedSubscription {
  readonly qos: Qos;
  readonly listeners: Set<Listener>;
  readonly close: Cancel;
}

/**
 * Spares the nodes of one process the middleware, which costs more than their own work. They share one subscription to
 * each topic, and a message that nobody else wants passes by reference. Latched topics are left to the middleware.
 */
export class IntraProcessBus {
  /** By type and full topic name. */
  readonly #subscriptions = new Map<string, SharedSubscription[]>();
  #waiting: (() => void)[] = [];

  /** `open` makes a real subscription, if there is none yet to share. */
  subscribe(key: string, qos: Qos, listener: Listener, open: (listener: Listener) => Cancel): Cancel {
    if (qos.latched) return open(listener);
    const subscriptions = this.#subscriptions.get(key) ?? [];
    this.#subscriptions.set(key, subscriptions);
    let shared = subscriptions.find(
      (one) => one.qos.reliable === qos.reliable && one.qos.depth === qos.depth,
    );
    if (!shared) {
      const listeners = new Set<Listener>();
      shared = { qos, listeners, close: open((message) => [...listeners].forEach((each) => each(message))) };
      subscriptions.push(shared);
    }
    const joined = shared;
    joined.listeners.add(listener);
    return () => {
      if (!joined.listeners.delete(listener) || joined.listeners.size > 0) return;
      subscriptions.splice(subscriptions.indexOf(joined), 1);
      joined.close();
    };
  }

  /** Delivers a message if all of its publisher's `matched` subscriptions are ours. Tells whether it did. */
  deliver(key: string, qos: Qos, matched: number, message: unknown): boolean {
    const subscriptions = this.#subscriptions.get(key)?.filter((shared) => qosMatches(qos, shared.qos)) ?? [];
    if (qos.latched || matched > subscriptions.length) return false;
    for (const { listeners } of subscriptions)
      for (const listener of listeners) this.#later(() => listeners.has(listener) && listener(message));
    return true;
  }

  #later(call: () => void): void {
    if (this.#waiting.push(call) > 1) return;
    setImmediate(() => {
      // What these calls publish joins the list, so a chain of nodes runs through before any long work goes on.
      for (const each of this.#waiting) each();
      this.#waiting = [];
    });
  }
}
