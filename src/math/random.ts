import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';

/** A seeded source of random numbers. */
export class Random {
  readonly #generator: { next(): number };
  #spareGaussian = NaN;

  /** Different `stream` names give independent sequences from one seed. */
  constructor(seed: number, stream = '') {
    let state = seed | 0;
    for (let i = 0; i < stream.length; i++) state = Math.imul(state ^ stream.charCodeAt(i), 0x01000193);
    this.#generator = xoroshiro128plus(state);
    // Neighbouring seeds start out alike.
    for (let i = 0; i < 16; i++) this.#generator.next();
  }

  /** In [low, high). */
  uniform(low = 0, high = 1): number {
    return low + ((high - low) * (this.#generator.next() >>> 0)) / 2 ** 32;
  }

  /** In 0 … count − 1. */
  index(count: number): number {
    return Math.floor(this.uniform(0, count));
  }

  /** Zero mean, by Marsaglia's polar method. */
  gaussian(sigma = 1): number {
    const spare = this.#spareGaussian;
    if (!Number.isNaN(spare)) {
      this.#spareGaussian = NaN;
      return spare * sigma;
    }
    for (;;) {
      const a = this.uniform(-1, 1);
      const b = this.uniform(-1, 1);
      const square = a * a + b * b;
      if (square >= 1 || square === 0) continue;
      const scale = Math.sqrt((-2 * Math.log(square)) / square);
      this.#spareGaussian = b * scale;
      return a * scale * sigma;
    }
  }
}
