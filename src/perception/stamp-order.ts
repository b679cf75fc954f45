/** This many advancing stamps in a row, all in the past, are a new timeline and not late messages. */
const RESTART_COUNT = 3;

/** Tells a late or repeated message from a clock that was set back. */
export class StampOrder {
  #latest = -Infinity;
  #latestBehind = -Infinity;
  #behind = 0;

  classify(stamp: number): 'next' | 'late' | 'restart' {
    if (stamp > this.#latest) return this.#accept(stamp, 'next');
    if (stamp === this.#latest || stamp === this.#latestBehind) return 'late';
    this.#behind = stamp > this.#latestBehind ? this.#behind + 1 : 1;
    this.#latestBehind = stamp;
    return this.#behind >= RESTART_COUNT ? this.#accept(stamp, 'restart') : 'late';
  }

  reset(): void {
    this.#accept(-Infinity, 'next');
  }

  #accept<T>(stamp: number, verdict: T): T {
    this.#latest = stamp;
    this.#latestBehind = -Infinity;
    this.#behind = 0;
    return verdict;
  }
}
