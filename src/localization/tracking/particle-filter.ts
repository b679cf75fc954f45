import { clamp, wrapAngle, type Pose } from '../../math/pose.ts';
import { Random } from '../../math/random.ts';
import type { StepNoise } from '../models/motion-noise.ts';

/** KLD sampling's histogram bins, in metres and radians, its error bound, and the 99 % normal quantile. */
const [BIN_SIZE, BIN_ANGLE] = [0.25, Math.PI / 18];
const [KLD_ERROR, KLD_QUANTILE] = [0.05, 2.326];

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

/** Each particle is x, y, yaw, and the yaw's cosine and sine, which cost as much as a dozen beams to work out. */
const STRIDE = 5;

/** Monte Carlo localization with a sample size that adapts by KLD sampling. Each `weigh` is followed by a `resample`. */
export class ParticleFilter {
  readonly #random: Random;
  #poses: Float64Array;
  #weights: Float64Array;
  #spare: Float64Array = new Float64Array(0);
  readonly #bins = new Uint8Array(SLOTS);

  constructor(random: Random, count: number, draw: () => Pose) {
    this.#random = random;
    this.#poses = new Float64Array(STRIDE * count);
    this.#weights = new Float64Array(count).fill(1 / count);
    for (let i = 0; i < count; i++) {
      const { x, y, yaw } = draw();
      this.#poses.set([x, y, yaw, Math.cos(yaw), Math.sin(yaw)], STRIDE * i);
    }
  }

  get count(): number {
    return this.#weights.length;
  }

  pose(i: number): Pose {
    const [x, y, yaw] = this.#poses.subarray(STRIDE * i);
    return { x, y, yaw: wrapAngle(yaw) };
  }

  move(step: Pose, noise: StepNoise): void {
    const poses = this.#poses;
    const mask = NOISE.length - 1;
    const stride = 2 * this.#random.index(NOISE.length / 2) + 1;
    let drawn = this.#random.index(NOISE.length);
    for (let i = 0, end = STRIDE * this.count; i < end; i += STRIDE) {
      const along = step.x + noise.along * NOISE[(drawn = (drawn + stride) & mask)];
      const across = step.y + noise.across * NOISE[(drawn = (drawn + stride) & mask)];
      poses[i] += poses[i + 3] * along - poses[i + 4] * across;
      poses[i + 1] += poses[i + 4] * along + poses[i + 3] * across;
      poses[i + 2] += step.yaw + noise.yaw * NOISE[(drawn = (drawn + stride) & mask)];
      poses[i + 3] = Math.cos(poses[i + 2]);
      poses[i + 4] = Math.sin(poses[i + 2]);
    }
  }

  /**
   * Weighs by the likelihood to the power `trust`, which discounts beams that are not independent, and gives the mean.
   * Headings are not wrapped while the particles move, so they can be averaged too.
   */
  weigh(logLikelihood: (x: number, y: number, cos: number, sin: number) => number, trust: number): Pose {
    const [poses, weights] = [this.#poses, this.#weights];
    let [highest, total, x, y, yaw] = [-Infinity, 0, 0, 0, 0];
    for (let i = 0, at = 0; i < weights.length; i++, at += STRIDE) {
      weights[i] = trust * logLikelihood(poses[at], poses[at + 1], poses[at + 3], poses[at + 4]);
      if (weights[i] > highest) highest = weights[i];
    }
    for (let i = 0; i < weights.length; i++) total += weights[i] = Math.exp(weights[i] - highest);
    for (let i = 0, at = 0; i < weights.length; i++, at += STRIDE) {
      x += (weights[i] /= total) * poses[at];
      y += weights[i] * poses[at + 1];
      yaw += weights[i] * poses[at + 2];
    }
    return { x, y, yaw: wrapAngle(yaw) };
  }

  /** Low-variance resampling, to as many particles as their spread calls for. */
  resample(minCount: number, maxCount: number): void {
    const count =
      minCount < maxCount ? clamp(kldSampleCount(this.#countBins()), minCount, maxCount) : maxCount;
    const [old, weights] = [this.#poses, this.#weights];
    const drawn = this.#spare.length < STRIDE * count ? new Float64Array(STRIDE * maxCount) : this.#spare;
    let from = 0;
    let ahead = weights[0] - this.#random.uniform() / count;
    for (let to = 0; to < STRIDE * count; to += STRIDE, ahead -= 1 / count) {
      while (ahead < 0 && from + 1 < weights.length) ahead += weights[++from];
      for (let k = 0; k < STRIDE; k++) drawn[to + k] = old[STRIDE * from + k];
    }
    [this.#spare, this.#poses] = [old, drawn];
    this.#weights = (count === weights.length ? weights : new Float64Array(count)).fill(1 / count);
  }

  /** The bins that hold a particle heavy enough to be drawn. */
  #countBins(): number {
    const [poses, weights, bins] = [this.#poses, this.#weights, this.#bins.fill(0)];
    let count = 0;
    for (let i = 0; i < weights.length; i++) {
      if (weights[i] * weights.length < 0.3) continue;
      const hash =
        Math.imul(Math.floor(poses[STRIDE * i] / BIN_SIZE), 7919) +
        Math.imul(Math.floor(poses[STRIDE * i + 1] / BIN_SIZE), 613) +
        Math.floor(wrapAngle(poses[STRIDE * i + 2]) / BIN_ANGLE);
      count += 1 - bins[hash & (SLOTS - 1)];
      bins[hash & (SLOTS - 1)] = 1;
    }
    return count;
  }
}
