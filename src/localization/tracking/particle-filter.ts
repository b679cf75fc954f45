import { clamp, wrapAngle, type Pose } from '../../math/pose.ts';
import { Random } from '../../math/random.ts';
import type { StepNoise } from '../models/motion-noise.ts';

/** KLD sampling's histogram bins, in metres and radians, its error bound, and the 99 % normal quantile. */
const BIN_SIZE = 0.25;
const BIN_ANGLE = Math.PI / 18;
const KLD_ERROR = 0.05;
const KLD_QUANTILE = 2.326;

/** Drawing afresh would cost more than all the rest of an update, so each takes a random walk through this pool. */
const NOISE = ((random) => Float32Array.from({ length: 1 << 14 }, () => random.gaussian()))(
  new Random(1, 'pool'),
);
/** KLD sampling's bins are hashed into so many slots. */
const SLOTS = 1 << 15;

/** How many samples keep the KL divergence within the bound over this many occupied bins (Fox 2003, eq. 14). */
export function kldSampleCount(bins: number): number {
  if (bins < 2) return 1;
  const ninth = 2 / (9 * (bins - 1));
  return Math.ceil(((bins - 1) / (2 * KLD_ERROR)) * (1 - ninth + Math.sqrt(ninth) * KLD_QUANTILE) ** 3);
}

/** Monte Carlo localization with a sample size that adapts by KLD sampling. */
export class ParticleFilter {
  readonly #random: Random;
  /** x, y and yaw of each particle in turn. */
  #poses: Float64Array;
  #weights: Float64Array;
  /** Whether all weights are equal, as after resampling. */
  #even = true;
  #spare: Float64Array = new Float64Array(0);
  readonly #bins = new Uint8Array(SLOTS);

  constructor(random: Random, count: number, draw: () => Pose) {
    this.#random = random;
    this.#poses = new Float64Array(3 * count);
    this.#weights = new Float64Array(count).fill(1 / count);
    for (let i = 0; i < count; i++) {
      const { x, y, yaw } = draw();
      this.#poses.set([x, y, yaw], 3 * i);
    }
  }

  get count(): number {
    return this.#weights.length;
  }

  pose(i: number): Pose {
    return { x: this.#poses[3 * i], y: this.#poses[3 * i + 1], yaw: wrapAngle(this.#poses[3 * i + 2]) };
  }

  move(step: Pose, noise: StepNoise): void {
    const poses = this.#poses;
    const mask = NOISE.length - 1;
    const stride = 2 * this.#random.index(NOISE.length / 2) + 1;
    let drawn = this.#random.index(NOISE.length);
    for (let i = 0, end = 3 * this.count; i < end; i += 3) {
      const along = step.x + noise.along * NOISE[(drawn = (drawn + stride) & mask)];
      const across = step.y + noise.across * NOISE[(drawn = (drawn + stride) & mask)];
      const cos = Math.cos(poses[i + 2]);
      const sin = Math.sin(poses[i + 2]);
      poses[i] += cos * along - sin * across;
      poses[i + 1] += sin * along + cos * across;
      poses[i + 2] += step.yaw + noise.yaw * NOISE[(drawn = (drawn + stride) & mask)];
    }
  }

  /** Multiplies each weight by the likelihood to the power `trust`, which discounts beams that are not independent. */
  weigh(logLikelihood: (x: number, y: number, yaw: number) => number, trust: number): void {
    const poses = this.#poses;
    const weights = this.#weights;
    let highest = -Infinity;
    for (let i = 0; i < weights.length; i++) {
      weights[i] =
        (this.#even ? 0 : Math.log(weights[i])) +
        trust * logLikelihood(poses[3 * i], poses[3 * i + 1], poses[3 * i + 2]);
      if (weights[i] > highest) highest = weights[i];
    }
    this.#even = false;
    let total = 0;
    for (let i = 0; i < weights.length; i++) total += weights[i] = Math.exp(weights[i] - highest);
    for (let i = 0; i < weights.length; i++) weights[i] /= total;
  }

  /** The weighted mean. Headings are not wrapped while the particles move, so they can be averaged too. */
  mean(): Pose {
    const [poses, weights] = [this.#poses, this.#weights];
    let [x, y, yaw] = [0, 0, 0];
    for (let i = 0; i < weights.length; i++) {
      x += weights[i] * poses[3 * i];
      y += weights[i] * poses[3 * i + 1];
      yaw += weights[i] * poses[3 * i + 2];
    }
    return { x, y, yaw: wrapAngle(yaw) };
  }

  /** Low-variance resampling, to as many particles as their spread calls for. */
  resample(minCount: number, maxCount: number): void {
    const count =
      minCount < maxCount ? clamp(kldSampleCount(this.#countBins()), minCount, maxCount) : maxCount;
    const old = this.#poses;
    const weights = this.#weights;
    const drawn = this.#spare.length < 3 * count ? new Float64Array(3 * maxCount) : this.#spare;
    let from = 0;
    let ahead = weights[0] - this.#random.uniform() / count;
    for (let to = 0; to < 3 * count; to += 3, ahead -= 1 / count) {
      while (ahead < 0 && from + 1 < weights.length) ahead += weights[++from];
      drawn[to] = old[3 * from];
      drawn[to + 1] = old[3 * from + 1];
      drawn[to + 2] = old[3 * from + 2];
    }
    this.#spare = old;
    this.#poses = drawn;
    this.#weights = (count === weights.length ? weights : new Float64Array(count)).fill(1 / count);
    this.#even = true;
  }

  /** The bins that hold a particle heavy enough to be drawn. */
  #countBins(): number {
    const poses = this.#poses;
    const weights = this.#weights;
    const bins = this.#bins.fill(0);
    let count = 0;
    for (let i = 0; i < weights.length; i++) {
      if (weights[i] * weights.length < 0.3) continue;
      const hash =
        Math.imul(Math.floor(poses[3 * i] / BIN_SIZE), 7919) +
        Math.imul(Math.floor(poses[3 * i + 1] / BIN_SIZE), 613) +
        Math.floor(wrapAngle(poses[3 * i + 2]) / BIN_ANGLE);
      count += 1 - bins[hash & (SLOTS - 1)];
      bins[hash & (SLOTS - 1)] = 1;
    }
    return count;
  }
}
