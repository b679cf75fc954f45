import { lastAtOrBelow } from '../math/polyline.ts';
import { norm, wrapAngle, type Pose } from '../math/pose.ts';
import type { Random } from '../math/random.ts';
import type { StepNoise } from './motion-noise.ts';

/** KLD sampling's histogram bins, in metres and radians, its error bound, and the 99 % normal quantile. */
const BIN_SIZE = 0.25;
const BIN_ANGLE = Math.PI / 18;
const KLD_ERROR = 0.05;
const KLD_QUANTILE = 2.326;
/** Particles this near the best one, in metres and radians, form its cluster. */
const CLUSTER_RADIUS = 0.5;
const CLUSTER_ANGLE = 0.5;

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

  weight(i: number): number {
    return this.#weights[i];
  }

  move(step: Pose, noise: StepNoise): void {
    const poses = this.#poses;
    for (let i = 0; i < poses.length; i += 3) {
      const along = step.x + this.#random.gaussian(noise.along);
      const across = step.y + this.#random.gaussian(noise.across);
      const cos = Math.cos(poses[i + 2]);
      const sin = Math.sin(poses[i + 2]);
      poses[i] += cos * along - sin * across;
      poses[i + 1] += sin * along + cos * across;
      poses[i + 2] += step.yaw + this.#random.gaussian(noise.yaw);
    }
  }

  /** Multiplies each weight by the likelihood to the power `trust`, which discounts beams that are not independent. */
  weigh(logLikelihood: (x: number, y: number, yaw: number) => number, trust: number): void {
    const poses = this.#poses;
    const weights = this.#weights;
    let highest = -Infinity;
    for (let i = 0; i < weights.length; i++) {
      weights[i] =
        Math.log(weights[i]) + trust * logLikelihood(poses[3 * i], poses[3 * i + 1], poses[3 * i + 2]);
      highest = Math.max(highest, weights[i]);
    }
    let total = 0;
    for (let i = 0; i < weights.length; i++) total += weights[i] = Math.exp(weights[i] - highest);
    for (let i = 0; i < weights.length; i++) weights[i] /= total;
  }

  /** The weighted mean of the particles around the best one, and their share of all weight. */
  bestCluster(): { pose: Pose; share: number } {
    const poses = this.#poses;
    const weights = this.#weights;
    let heaviest = 0;
    for (let i = 1; i < weights.length; i++) if (weights[i] > weights[heaviest]) heaviest = i;
    const best = this.pose(heaviest);
    let [x, y, turn, share] = [0, 0, 0, 0];
    for (let i = 0; i < weights.length; i++) {
      const offset = wrapAngle(poses[3 * i + 2] - best.yaw);
      const far = norm(poses[3 * i] - best.x, poses[3 * i + 1] - best.y) > CLUSTER_RADIUS;
      if (far || Math.abs(offset) > CLUSTER_ANGLE) continue;
      x += weights[i] * poses[3 * i];
      y += weights[i] * poses[3 * i + 1];
      turn += weights[i] * offset;
      share += weights[i];
    }
    return { pose: { x: x / share, y: y / share, yaw: wrapAngle(best.yaw + turn / share) }, share };
  }

  /** Draws by weight until the sample is large enough for its spread. */
  resample(minCount: number, maxCount: number): void {
    const below = new Float64Array(this.count);
    for (let i = 1; i < below.length; i++) below[i] = below[i - 1] + this.#weights[i - 1];
    const old = this.#poses;
    const drawn = new Float64Array(3 * maxCount);
    const bins = new Set<number>();
    let count = 0;
    for (let needed = minCount; count < Math.min(needed, maxCount); count++) {
      const from = 3 * lastAtOrBelow(below, this.#random.uniform());
      for (let k = 0; k < 3; k++) drawn[3 * count + k] = old[from + k];
      const place = Math.floor(old[from] / BIN_SIZE) * 4096 + Math.floor(old[from + 1] / BIN_SIZE);
      const bin = place * 64 + Math.floor(wrapAngle(old[from + 2]) / BIN_ANGLE);
      if (!bins.has(bin)) needed = Math.max(minCount, kldSampleCount(bins.add(bin).size));
    }
    this.#poses = drawn.subarray(0, 3 * count);
    this.#weights = new Float64Array(count).fill(1 / count);
  }
}
