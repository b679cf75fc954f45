import type { Pose } from '../../math/pose.ts';
import type { Random } from '../../math/random.ts';
import { evenSubset } from '../../math/subset.ts';
import type { Sweep } from '../../perception/sweep.ts';
import type { LikelihoodField } from '../models/likelihood-field.ts';
import { stepNoise } from '../models/motion-noise.ts';
import { ParticleFilter } from './particle-filter.ts';
import type { Hypothesis } from '../pose-finder.ts';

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
  readonly #field: LikelihoodField;
  readonly #random: Random;
  readonly #options: () => CloudOptions;

  constructor(field: LikelihoodField, random: Random, options: () => CloudOptions) {
    this.#field = field;
    this.#random = random;
    this.#options = options;
  }

  /** Starts again around each hypothesis, with as many particles as its weight earns. */
  seed(hypotheses: readonly Hypothesis[], sigma: number, yawSigma: number): void {
    const random = this.#random;
    const count = this.#options().maxParticles;
    let [index, owed] = [0, 0];
    const draw = (): Pose => {
      for (; owed < 0.5 && index < hypotheses.length; index++) owed += count * hypotheses[index].weight;
      owed--;
      const { x, y, yaw } = hypotheses[index - 1].pose;
      return {
        x: x + random.gaussian(sigma),
        y: y + random.gaussian(sigma),
        yaw: yaw + random.gaussian(yawSigma),
      };
    };
    this.filter = hypotheses.length > 0 ? new ParticleFilter(random, count, draw) : undefined;
    this.version++;
  }

  move(step: Pose, jitter = 0): void {
    const { along, across, yaw } = stepNoise(step);
    this.filter?.move(step, {
      along: SPREAD * along + jitter,
      across: SPREAD * across + jitter,
      yaw: SPREAD * yaw + jitter,
    });
    this.version++;
  }

  /** Moves, weighs and resamples. Gives the middle of the best cluster. */
  update(step: Pose, sweep: Sweep, jitter: number): Pose {
    const { filter } = this;
    if (!filter) throw new Error('The particles were updated before they were seeded');
    const { minParticles, maxParticles, maxBeams } = this.#options();
    const beams = evenSubset(sweep.outline, maxBeams);
    this.move(step, jitter);
    filter.weigh(this.#field.scorer(beams), Math.min(1, INDEPENDENT_BEAMS / beams.length));
    const { pose } = filter.bestCluster();
    filter.resample(minParticles, maxParticles);
    return pose;
  }
}
