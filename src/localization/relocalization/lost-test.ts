/**
 * The log-odds against being carried off between two scans. If the beam model holds, false alarms are then at least
 * this many scans apart on average (Lorden, 1971): one a day at 5 Hz.
 */
export const NOT_CARRIED = Math.log(5 * 60 * 60 * 24);
/** Evidence counts only if it holds for so many scans in a row: one or two can be spoiled by a jolt or a late stamp. */
const PERSISTENCE = 3;

/** Page's sequential likelihood-ratio test (CUSUM, 1954) of whether the tracked pose has gone wrong. */
export class LostTest {
  /** The log-odds for the pose, by the views that are behind it. */
  #earlier: number;
  #latest: number[];

  constructor(logOdds: number) {
    this.#earlier = logOdds;
    this.#latest = new Array<number>(PERSISTENCE).fill(logOdds);
  }

  /** That the pose is right. The robot is lost when they fall below zero. */
  get logOdds(): number {
    return Math.max(...this.#latest);
  }

  /** `fit` is a view's log-likelihood ratio. The latest counts in full, and stays on the books by its `novelty`. */
  add(fit: number, novelty: number): void {
    this.#latest = [...this.#latest.slice(1), Math.min(NOT_CARRIED, this.#earlier + fit)];
    this.#earlier = Math.min(NOT_CARRIED, this.#earlier + novelty * fit);
  }
}
