/** An old observation fades once a bin has this many newer ones. The prior counts as one. */
const MEMORY = 8;

/** How often each kind of outcome occurs in each of many bins: the means of Dirichlet posteriors that forget. */
export class Shares {
  readonly #prior: readonly number[];
  readonly #counts: Float32Array;
  readonly #totals: Float32Array;

  constructor(bins: number, prior: readonly number[]) {
    this.#prior = prior;
    this.#counts = new Float32Array(bins * prior.length);
    this.#totals = new Float32Array(bins);
  }

  of(bin: number, kind: number): number {
    return (this.#counts[bin * this.#prior.length + kind] + this.#prior[kind]) / (this.#totals[bin] + 1);
  }

  add(bin: number, kind: number, count: number): void {
    const first = bin * this.#prior.length;
    const kept = Math.min(1, MEMORY / (this.#totals[bin] + count));
    this.#counts[first + kind] += count;
    for (let i = first; i < first + this.#prior.length; i++) this.#counts[i] *= kept;
    this.#totals[bin] = kept * (this.#totals[bin] + count);
  }
}
