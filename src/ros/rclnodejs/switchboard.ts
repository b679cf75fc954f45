import { qosMatches, type Cancel, type Qos } from '../node.ts';

type Listener = (message: unknown) => void;

interface Line {
  readonly qos: Qos;
  readonly listeners: Set<Listener>;
  readonly close: Cancel;
}

/**
 * Spares the nodes of one process the middleware, which costs more than their own work. They share one subscription to
 * each topic, and a message that nobody else wants passes by reference. Latched topics are left to the middleware.
 */
export class Switchboard {
  /** By type and full topic name. */
  readonly #lines = new Map<string, Line[]>();
  #waiting: (() => void)[] = [];

  /** `open` makes a real subscription, if there is none yet to share. */
  subscribe(key: string, qos: Qos, listener: Listener, open: (listener: Listener) => Cancel): Cancel {
    if (qos.latched) return open(listener);
    const lines = this.#lines.get(key) ?? [];
    this.#lines.set(key, lines);
    let line = lines.find((one) => one.qos.reliable === qos.reliable && one.qos.depth === qos.depth);
    if (!line) {
      const listeners = new Set<Listener>();
      line = { qos, listeners, close: open((message) => [...listeners].forEach((each) => each(message))) };
      lines.push(line);
    }
    const joined = line;
    joined.listeners.add(listener);
    return () => {
      if (!joined.listeners.delete(listener) || joined.listeners.size > 0) return;
      lines.splice(lines.indexOf(joined), 1);
      joined.close();
    };
  }

  /** Delivers a message if all of its publisher's `matched` subscriptions are ours. Tells whether it did. */
  deliver(key: string, qos: Qos, matched: number, message: unknown): boolean {
    const lines = this.#lines.get(key)?.filter((line) => qosMatches(qos, line.qos)) ?? [];
    if (qos.latched || matched > lines.length) return false;
    for (const { listeners } of lines)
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
