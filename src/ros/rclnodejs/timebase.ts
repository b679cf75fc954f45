import type { Cancel } from '../node.ts';

/** A process's ROS time, and the timers that follow it. */
export interface Timebase {
  now(): number;
  /** Passes at the pace of `now`, but never backwards. */
  elapsed(): number;
  every(seconds: number, callback: () => void): Cancel;
}

/** Timers whose periods are multiples of this many seconds keep in step, so that the process wakes once for all of them. */
const BEAT = 0.05;

const wallTimers = new Set<{ due: number }>();

/** Milliseconds until the next of this process's timers on the computer's clock. */
export function untilNextTimer(): number {
  let due = Infinity;
  for (const timer of wallTimers) due = Math.min(due, timer.due);
  return 1000 * due - performance.now();
}

/** The computer's clock. Timers keep their phase, and skip what they missed. */
export class WallTime implements Timebase {
  now(): number {
    return Date.now() / 1000;
  }

  elapsed(): number {
    return performance.now() / 1000;
  }

  every(seconds: number, callback: () => void): Cancel {
    const isOnBeat = Math.abs(seconds / BEAT - Math.round(seconds / BEAT)) < 1e-6;
    const timer = { due: (isOnBeat ? Math.ceil(this.elapsed() / BEAT) * BEAT : this.elapsed()) + seconds };
    const wait = (): NodeJS.Timeout => setTimeout(tick, Math.ceil((timer.due - this.elapsed()) * 1000));
    const tick = (): void => {
      timer.due += seconds * Math.max(1, Math.ceil((this.elapsed() - timer.due) / seconds));
      timeout = wait();
      callback();
    };
    let timeout = wait();
    wallTimers.add(timer);
    return () => (wallTimers.delete(timer), clearTimeout(timeout));
  }
}

/** Time from `/clock`. A timer fires at most once a message, so a slow clock slows it and causes no burst. */
export class SimulatedTime implements Timebase {
  #now: number | undefined;
  #elapsed = 0;
  readonly #timers = new Set<{ due: number; seconds: number; callback: () => void }>();

  now(): number {
    return this.#now ?? 0;
  }

  elapsed(): number {
    return this.#elapsed;
  }

  every(seconds: number, callback: () => void): Cancel {
    const timer = { due: this.#elapsed + seconds, seconds, callback };
    this.#timers.add(timer);
    return () => this.#timers.delete(timer);
  }

  set(time: number): void {
    this.#elapsed += Math.max(0, time - (this.#now ?? time));
    this.#now = time;
    for (const timer of [...this.#timers]) {
      // The allowance keeps a 10 Hz timer from missing every other tick of a 10 Hz clock.
      if (timer.due > this.#elapsed + 0.1 * timer.seconds || !this.#timers.has(timer)) continue;
      timer.due = Math.max(timer.due + timer.seconds, this.#elapsed + timer.seconds / 2);
      timer.callback();
    }
  }
}
