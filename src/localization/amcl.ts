import { Matrix } from 'ml-matrix';
import { toGridFrame, type Grid } from '../maps/grid.ts';
import type { Job } from '../math/job.ts';
import { compose, distance, IDENTITY, norm, wrapAngle, type Point, type Pose } from '../math/pose.ts';
import type { Random } from '../math/random.ts';
import type { Sweep } from '../sensing/sweep.ts';
import { LikelihoodField } from './likelihood-field.ts';
import { stepNoise } from './motion-noise.ts';
import { ParticleFilter } from './particle-filter.ts';
import { PoseTrack } from './pose-track.ts';
import { SurfaceMap } from './surface-map.ts';
import { isSamePlace, searchMap } from './global-search.ts';

export interface AmclOptions {
  readonly minParticles: number;
  readonly maxParticles: number;
  readonly maxBeams: number;
}

/** The particles are updated after this much motion, in metres or radians. */
const UPDATE_DISTANCE = 0.1;
const UPDATE_ANGLE = 0.2;
/** A new pose is settled over this many scans, moving or not. */
const SETTLING_SCANS = 5;
/** Particles spread this many times wider than odometry's noise, so that they can catch a wheel's slip. */
const PARTICLE_SPREAD = 3;
/** A scan weighs the particles as this many independent beams would. */
const INDEPENDENT_BEAMS = 15;
const MATCHED_RETURNS = 180;
/**
 * The track moves to the particles' pose only if this many more returns, and this share of all, land on the map
 * from there. A few boxes in an empty hall can always be made to fit something.
 */
const BETTER_HITS = 30;
const GOOD_FIT = 0.6;

/**
 * Adaptive Monte Carlo localization, refined by scan matching. The particles find the right neighbourhood, and
 * a Gaussian track within it gives the pose to about a centimetre. Poses are in the map frame.
 */
export class Amcl {
  options: AmclOptions;
  readonly #surfaces: SurfaceMap;
  readonly #field: LikelihoodField;
  readonly #random: Random;
  #belief: { particles: ParticleFilter; track: PoseTrack } | undefined;
  #sinceUpdate = IDENTITY;
  #forcedUpdates = 0;
  /** After a search of the whole map: the places that still fit, each with the share of returns that it lately missed. */
  #hypotheses: { track: PoseTrack; misses: number }[] = [];

  private constructor(surfaces: SurfaceMap, field: LikelihoodField, random: Random, options: AmclOptions) {
    this.#surfaces = surfaces;
    this.#field = field;
    this.#random = random;
    this.options = options;
  }

  static *build(map: Grid, random: Random, options: AmclOptions): Job<Amcl> {
    const surfaces = yield* SurfaceMap.build(map);
    return new Amcl(surfaces, yield* LikelihoodField.build(surfaces), random, options);
  }

  get map(): Grid {
    return this.#surfaces.grid;
  }

  get hasPose(): boolean {
    return this.#belief !== undefined;
  }

  /** Whether several places fit the scans equally. The estimate is then only one of them. */
  get isAmbiguous(): boolean {
    return this.#hypotheses.length > 1;
  }

  /** The share of the last scan that landed on the map. */
  get fit(): number {
    return this.#belief?.track.fit ?? 0;
  }

  get particleCount(): number {
    return this.#belief?.particles.count ?? 0;
  }

  /** The covariance is over x, y and yaw. */
  get estimate(): { pose: Pose; covariance: number[][]; settled: boolean } | undefined {
    if (!this.#belief) return undefined;
    const { track } = this.#belief;
    const { origin, resolution } = this.map;
    const [cos, sin] = [Math.cos(origin.yaw), Math.sin(origin.yaw)];
    const rotation = Matrix.eye(3).set(0, 0, cos).set(0, 1, -sin).set(1, 0, sin).set(1, 1, cos);
    // However well the scans agree, the map itself is only good to a part of a cell.
    const mapError = Matrix.diag([(resolution / 5) ** 2, (resolution / 5) ** 2, (resolution / 10) ** 2]);
    const covariance = rotation.mmul(track.covariance).mmul(rotation.transpose()).add(mapError).to2DArray();
    return {
      pose: compose(origin, track.pose),
      covariance,
      settled: this.#forcedUpdates <= 1 && !this.isAmbiguous,
    };
  }

  particles(): { pose: Pose; weight: number }[] {
    const filter = this.#belief?.particles;
    if (!filter) return [];
    return Array.from({ length: filter.count }, (_, i) => ({
      pose: compose(this.map.origin, filter.pose(i)),
      weight: filter.weight(i),
    }));
  }

  /** Starts again around a pose, with standard deviations in metres and radians. */
  setPose(inMap: Pose, sigma: number, yawSigma: number): void {
    const pose = toGridFrame(this.map, inMap);
    this.#belief = {
      track: PoseTrack.at(pose, sigma, yawSigma),
      particles: this.#scatter(pose, sigma, yawSigma),
    };
    this.#sinceUpdate = IDENTITY;
    this.#forcedUpdates = SETTLING_SCANS;
    this.#hypotheses = [];
  }

  /** Forgets the pose, and searches the whole map for where this scan was taken. */
  *relocalize(sweep: Sweep): Job<void> {
    this.#belief = undefined;
    this.#hypotheses = [];
    const returns = evenSubset(sweep.outline, MATCHED_RETURNS);
    const found: PoseTrack[] = [];
    for (const pose of yield* searchMap(this.#surfaces, this.#field, evenSubset(returns, 40))) {
      found.push(PoseTrack.at(pose, 0.15, 0.1).matched(this.#surfaces, returns, sweep.lidarInBase));
      yield;
    }
    found.sort((a, b) => b.fit - a.fit);
    if (!(found[0]?.fit > GOOD_FIT)) return;
    this.setPose(compose(this.map.origin, found[0].pose), 0.15, 0.1);
    this.#hypotheses = found
      .filter(({ fit }) => fit > found[0].fit - 0.2)
      .map((track) => ({ track, misses: 0 }));
  }

  /** Updates the particles with the next scan even if the robot has not moved. */
  forceUpdate(): void {
    this.#forcedUpdates = Math.max(1, this.#forcedUpdates);
  }

  /** Takes a scan and the odometry step since the last one. Tells whether the particles changed. */
  update(step: Pose, sweep: Sweep): boolean {
    const belief = this.#belief;
    if (!belief) return false;
    const returns = evenSubset(sweep.outline, MATCHED_RETURNS);
    const match = (track: PoseTrack): PoseTrack => track.matched(this.#surfaces, returns, sweep.lidarInBase);
    belief.track = this.isAmbiguous
      ? this.#weighHypotheses((track) => match(track.moved(step)))
      : match(belief.track.moved(step));

    const motion = (this.#sinceUpdate = compose(this.#sinceUpdate, step));
    const moved = norm(motion.x, motion.y) > UPDATE_DISTANCE || Math.abs(motion.yaw) > UPDATE_ANGLE;
    if (!moved && this.#forcedUpdates === 0) return false;
    const { pose } = this.#updateParticles(belief.particles, motion, sweep);
    const { track } = belief;
    if (distance(pose, track.pose) < 0.08 && Math.abs(wrapAngle(pose.yaw - track.pose.yaw)) < 0.05)
      return true;
    const rival = match(PoseTrack.at(pose, 0.15, 0.1));
    if (rival.fit > GOOD_FIT && (rival.fit - track.fit) * returns.length > BETTER_HITS) belief.track = rival;
    else if (track.fit > GOOD_FIT && this.#forcedUpdates === 0 && distance(pose, track.pose) > 0.5) {
      belief.particles = this.#scatter(track.pose, 0.15, 0.1);
    }
    return true;
  }

  #updateParticles(particles: ParticleFilter, motion: Pose, sweep: Sweep): { pose: Pose } {
    // At rest, a little jitter keeps resampling from collapsing the cloud onto a few copies.
    const jitter = 0.01 * this.#forcedUpdates;
    const noise = stepNoise(motion);
    particles.move(motion, {
      along: PARTICLE_SPREAD * noise.along + jitter,
      across: PARTICLE_SPREAD * noise.across + jitter,
      yaw: PARTICLE_SPREAD * noise.yaw + jitter,
    });
    const beams = evenSubset(sweep.outline, this.options.maxBeams);
    particles.weigh(this.#field.scorer(beams), Math.min(1, INDEPENDENT_BEAMS / beams.length));
    const cluster = particles.bestCluster();
    particles.resample(this.options.minParticles, this.options.maxParticles);
    this.#sinceUpdate = IDENTITY;
    this.#forcedUpdates = Math.max(0, this.#forcedUpdates - 1);
    return cluster;
  }

  /** Advances every hypothesis, drops those that keep fitting worse, and gives the best. */
  #weighHypotheses(advance: (track: PoseTrack) => PoseTrack): PoseTrack {
    const ranked = this.#hypotheses
      .map((hypothesis) => {
        const track = advance(hypothesis.track);
        // Old misses fade, so that a small, steady difference never adds up to a verdict.
        return { track, misses: 0.7 * hypothesis.misses + 0.3 * (1 - track.fit) };
      })
      .sort((a, b) => a.misses - b.misses);
    this.#hypotheses = ranked.filter(
      ({ track, misses }, i) =>
        misses < ranked[0].misses + 0.08 &&
        ranked.findIndex((other) => isSamePlace(other.track.pose, track.pose)) === i,
    );
    return ranked[0].track;
  }

  #scatter(pose: Pose, sigma: number, yawSigma: number): ParticleFilter {
    const random = this.#random;
    return new ParticleFilter(random, this.options.maxParticles, () => ({
      x: pose.x + random.gaussian(sigma),
      y: pose.y + random.gaussian(sigma),
      yaw: pose.yaw + random.gaussian(yawSigma),
    }));
  }
}

function evenSubset(points: readonly Point[], count: number): readonly Point[] {
  if (points.length <= count) return points;
  return Array.from({ length: count }, (_, i) => points[Math.floor((i * points.length) / count)]);
}
