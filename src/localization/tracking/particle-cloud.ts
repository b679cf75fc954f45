import type { Point, Pose } from '../../math/pose.ts';
import type { Random } from '../../math/random.ts';
import { evenSubset } from '../../math/subset.ts';
import type { Sweep } from '../../perception/sweep.ts';
import type { LikelihoodField } from '../models/likelihood-field.ts';
import { stepNoise } from '../models/motion-noise.ts';
import { ParticleFilter } from './particle-filter.ts';

export interface CloudOptions {
  readonly minParticles: number;
  readonly maxParticles: number;
  readonly maxBeams: number;
}

/** Particles spread this many times wider than odometry's noise, so that they can catch a wheel's slip. */
const SPREAD = 3;
/** A scan weighs the particles as this many independent beams would. */
const INDEPENDENT_BEAMS = 15;

/** A particle filter with the robot's motion and sensor models. In the grid frame. */
export class ParticleCloud {
  filter: ParticleFilter | undefined;
  /** Counts the changes. */
  version = 0;
  field: LikelihoodField;
  readonly #random: Random;
  readonly #options: () => CloudOptions;

  constructor(field: LikelihoodField, random: Random, options: () => CloudOptions) {
    this.field = field;
    this.#random = random;
    this.#options = options;
  }

  /** Starts again around a pose. */
  seed({ x, y, yaw }: Pose, sigma: number, yawSigma: number): void {
    const random = this.#random;
    this.filter = new ParticleFilter(random, this.#options().maxParticles, () => ({
      x: x + random.gaussian(sigma),
      y: y + random.gaussian(sigma),
      yaw: yaw + random.gaussian(yawSigma),
    }));
    this.version++;
  }

  /** Moves, weighs and resamples. Gives the middle of the best cluster. */
  update(step: Pose, sweep: Sweep, jitter: number, mapScale = 1): Pose {
    const { filter } = this;
    if (!filter) throw new Error('The particles were updated before they were seeded');
    const { minParticles, maxParticles, maxBeams } = this.#options();
    const scaled = <T extends Point>(point: T): T => ({
      ...point,
      x: mapScale * point.x,
      y: mapScale * point.y,
    });
    const beams = evenSubset(sweep.outline, maxBeams).map(scaled);
    const { along, across, yaw } = stepNoise(step);
    filter.move(scaled(step), {
      along: SPREAD * along + jitter,
      across: SPREAD * across + jitter,
      yaw: SPREAD * yaw + jitter,
    });
    this.version++;
    filter.weigh(this.field.scorer(beams), Math.min(1, INDEPENDENT_BEAMS / beams.length));
    const { pose } = filter.bestCluster();
    filter.resample(minParticles, maxParticles);
    return pose;
  }
}
