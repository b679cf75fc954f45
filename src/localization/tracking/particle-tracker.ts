import type { Matrix3 } from '../../math/matrix3.ts';
import { between, compose, distance, IDENTITY, norm, type Pose } from '../../math/pose.ts';
import type { Random } from '../../math/random.ts';
import { evenSubset } from '../../math/subset.ts';
import type { Sweep } from '../../perception/sweep.ts';
import type { BeamModel } from '../models/beam-model.ts';
import { scorerOf, type LikelihoodField } from '../models/likelihood-field.ts';
import { stepNoise } from '../models/motion-noise.ts';
import { ParticleFilter } from './particle-filter.ts';
import { PoseTrack } from './pose-track.ts';
import type { PoseTracker } from './pose-tracker.ts';

export type ParticleOptions = Readonly<Record<'minParticles' | 'maxParticles' | 'maxBeams', number>>;
/** These may change from one scan to the next. */
type Context = { model: BeamModel; field: LikelihoodField; options: ParticleOptions; random: Random };

/** The particles are updated after this much motion, in metres or radians. */
const [UPDATE_DISTANCE, UPDATE_ANGLE] = [0.1, 0.2];
/** They spread this many times wider than odometry's noise, so that they can catch a wheel's slip. */
const SPREAD = 3;
/** A scan weighs them as this many independent beams would. The track is matched to so many returns. */
const [INDEPENDENT_BEAMS, MATCHED_RETURNS] = [15, 180];
/** They start again when they are so many metres from the track. */
const ASTRAY = 0.5;
/** Most maps are true to 1 %, but some are so far out of scale that their far walls escape the track's gate. */
const OTHER_SCALES = [0.93, 1.07];
/** A rival starts with these standard deviations, in metres and radians. */
const ROUGH = [0.15, 0.1] as const;
/** It wins if this share of the returns fits, and so much more and so many more: a few boxes can always be made to fit. */
const [GOOD_FIT, BETTER_SHARE, BETTER_HITS] = [0.6, 0.15, 20];
/** No robot sets off from rest with a step this large, in metres and radians together. */
const CATCHING_UP = 0.4;

/** The particles find the right neighbourhood, and a Gaussian track within it gives the pose to about a centimetre. */
export class ParticleTracker implements PoseTracker {
  particles: ParticleFilter;
  readonly #context: () => Context;
  #track: PoseTrack;
  #sinceUpdate = IDENTITY;
  #lastStep = IDENTITY;
  /** Where the robot was when the odometry stopped, while it stands. */
  #stalledAt: Pose | undefined;

  constructor(context: () => Context, track: PoseTrack) {
    this.#context = context;
    this.#track = track;
    this.particles = this.#scatter(Math.sqrt(track.covariance[0]), Math.sqrt(track.covariance[8]));
  }

  get pose(): Pose {
    return this.#track.pose;
  }

  get covariance(): Matrix3 {
    return this.#track.covariance;
  }

  get mapScale(): PoseTrack['mapScale'] {
    return this.#track.mapScale;
  }

  update(step: Pose, sweep: Sweep, settling: number): void {
    const [{ surfaces }, before] = [this.#context().model, this.#track];
    const returns = evenSubset(sweep.outline, MATCHED_RETURNS);
    const match = (track: PoseTrack): PoseTrack => track.matched(surfaces, returns, sweep.lidarInBase);
    const challenge = (poses: readonly Pose[], scales: readonly number[] = []): void => {
      const rescaled = scales.map((mean) => PoseTrack.at(this.pose, ...ROUGH, { mean, sigma: 0.02 }));
      const rivals = [...poses.map((pose) => before.restarted(pose, ...ROUGH)), ...rescaled].map(match);
      const best = rivals.reduce((a, b) => (b.fit > a.fit + 0.02 ? b : a));
      const gain = best.fit - this.#track.fit;
      if (best.fit > GOOD_FIT && gain > BETTER_SHARE && gain * returns.length > BETTER_HITS)
        this.#track = best;
    };
    const size = norm(step.x, step.y) + Math.abs(step.yaw);
    // Odometry that has stalled catches up in one step, which dates from where it last moved.
    const caughtUp = size > CATCHING_UP && this.#stalledAt && compose(this.#stalledAt, step);
    this.#track = match(caughtUp ? before.restarted(caughtUp, ...ROUGH) : before.moved(step));
    this.#stalledAt = size === 0 && settling === 0 ? (this.#stalledAt ?? before.pose) : undefined;
    // Wheels can also slip by more than any noise, so try as if the robot had gone on as it was.
    const turned = (pose: Pose): Pose[] =>
      [0, -0.15, 0.15].map((turn) => ({ ...pose, yaw: pose.yaw + turn }));
    if (this.#track.fit < before.fit - BETTER_SHARE)
      challenge([compose(before.pose, this.#lastStep), this.pose].flatMap(turned));
    this.#lastStep = between(before.pose, this.pose);

    const { x, y, yaw } = (this.#sinceUpdate = compose(this.#sinceUpdate, step));
    if (settling === 0 && norm(x, y) < UPDATE_DISTANCE && Math.abs(yaw) < UPDATE_ANGLE) return;
    // At rest, a centimetre of jitter keeps resampling from collapsing the cloud onto a few copies.
    const mean = this.#updateParticles(sweep, 0.01 * settling);
    // Their place along a corridor is arbitrary, so a fresh start from the track's own place is tried first.
    if (this.#track.fit < 1 - BETTER_SHARE) challenge([this.pose, mean], OTHER_SCALES);
    if (settling === 0 && distance(mean, this.pose) > ASTRAY) this.particles = this.#scatter(...ROUGH);
  }

  /** Moves, weighs and resamples them, and gives their mean. */
  #updateParticles(sweep: Sweep, jitter: number): Pose {
    const [{ field, options }, { particles }, step] = [this.#context(), this, this.#sinceUpdate];
    const scale = this.mapScale.mean;
    const beams = evenSubset(sweep.outline, options.maxBeams);
    this.#sinceUpdate = IDENTITY;
    particles.move({ ...step, x: scale * step.x, y: scale * step.y }, stepNoise(step, SPREAD, jitter));
    const independence = Math.min(1, INDEPENDENT_BEAMS / beams.length);
    const mean = particles.weigh(scorerOf(field, beams, scale), independence);
    particles.resample(options.minParticles, options.maxParticles);
    return mean;
  }

  #scatter(sigma: number, yawSigma: number): ParticleFilter {
    const [{ random, options }, { pose }] = [this.#context(), this];
    return new ParticleFilter(random, options.maxParticles, () => ({
      x: pose.x + random.gaussian(sigma),
      y: pose.y + random.gaussian(sigma),
      yaw: pose.yaw + random.gaussian(yawSigma),
    }));
  }
}
