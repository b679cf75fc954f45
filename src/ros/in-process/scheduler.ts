import FlatQueue from 'flatqueue';

/** A virtual clock, in seconds from zero. Events of one instant run in the order in which they were made. */
export class Scheduler {
  #micros = 0;
  readonly #instants = new FlatQueue<number>();
  readonly #events = new Map<number, (() => void)[]>();

  get time(): number {
    return this.#micros / 1e6;
  }

  after(seconds: number, event: () => void): void {
    const instant = this.#micros + Math.round(seconds * 1e6);
    const events = this.#events.get(instant);
    if (events) {
      events.push(event);
    } else {
      this.#events.set(instant, [event]);
      this.#instants.push(instant, instant);
    }
  }

  /** Lets time pass, or less of it if `isDone` holds after some instant. Tells whether it did. */
  run(seconds: number, isDone: () => boolean = () => false): boolean {
    const end = this.#micros + Math.round(seconds * 1e6);
    while (!isDone()) {
      const instant = this.#instants.peek();
      if (instant === undefined || instant > end) {
        this.#micros = end;
        return false;
      }
      this.#instants.pop();
      this.#micros = instant;
      for (const event of this.#events.get(instant) ?? []) event();
      this.#events.delete(instant);
    }
    return true;
  }
}
