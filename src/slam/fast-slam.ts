import { finish, type Job } from '../math/job.ts';
import { add3, apply3, cholesky3, diagonal, invert3, quadratic } from '../math/matrix3.ts';
import { between, compose, distance, IDENTITY, wrapAngle, type Pose } from '../math/pose.ts';
import { Random } from '../math/random.ts';
import type { Sweep } from '../perception/sweep.ts';
import { align } from '../perception/align.ts';
import type { PlacedScan } from '../perception/key-scan.ts';
import { LaserOdometry, type Keyframe } from '../perception/laser-odometry.ts';
import { throughFixes, type Mapper, type MapperOptions } from './mapper.ts';
import { SurfelMap } from '../perception/surfel-map.ts';
import { Correlator, searchPoints } from '../perception/correlate.ts';
import { WEAK_PRIOR } from './loop-search.ts';

const PARTICLES = 20;
/** A particle's map around a pose is drawn from so many of its keyframes within so many metres. */
const MAP_KEYFRAMES = 10;
const MAP_RADIUS = 2.5;
/** The motion's noise beyond what the laser odometry claims: it spreads the particles enough to meet the far end of a loop. */
const EXTRA_NOISE = diagonal(0.015 ** 2, 0.015 ** 2, 0.006 ** 2);
/** A scan that fits wholly is e to this power times as likely as one that does not fit at all. */
const FIT_WEIGHT = 10;
const POOR_FIT = 0.45;

/** A trajectory, shared with the particle's relatives as far back as they are one. With the scans, it is also its map. */
interface Step extends PlacedScan {
  readonly before: Step | undefined;
}

interface Particle {
  readonly last: Step;
  readonly logWeight: number;
}

/**
 * A Rao-Blackwellized particle filter (Montemerlo et al., 2003) with a scan-matched proposal and selective
 * resampling (Grisetti, Stachniss and Burgard, 2007), on laser odometry (Hähnel et al., 2003).
 */
export class FastSlam implements Mapper {
  readonly #options: MapperOptions;
  readonly #random: Random;
  readonly #odometry = new LaserOdometry();
  readonly #waiting: Keyframe[] = [];
  readonly #odometryPoses: Pose[] = [];
  readonly #keyframeScans: number[] = [];
  #particles: Particle[] = [];
  #best: Step | undefined;
  /** Where the laser odometry had the robot at the particles' last step. */
  #odometryAtStep = IDENTITY;

  constructor(options: MapperOptions) {
    this.#options = options;
    this.#random = new Random(options.seed, 'fastslam');
  }

  get hasWork(): boolean {
    return this.#waiting.length > 0;
  }

  get pose(): Pose {
    return compose(
      this.#best?.pose ?? this.#options.start,
      between(this.#odometryAtStep, this.#odometry.pose),
    );
  }

  add(step: Pose, sweep: Sweep): void {
    const keyframe = this.#odometry.add(step, sweep);
    if (keyframe) this.#waiting.push(keyframe);
    if (!this.#options.keepTrajectory) return;
    if (keyframe) this.#keyframeScans.push(this.#odometryPoses.length);
    this.#odometryPoses.push(this.#odometry.pose);
  }

  *work(): Job<void> {
    for (; this.#waiting.length > 0; this.#waiting.shift()) {
      const keyframe = this.#waiting[0];
      const first = {
        last: { pose: this.#options.start, scan: keyframe.scan, before: undefined },
        logWeight: 0,
      };
      const moved: Particle[] = [];
      for (let i = 0; i < PARTICLES; i++) {
        moved.push(this.#best ? this.#propose(this.#particles[i], keyframe) : first);
        yield;
      }
      this.#best = moved.reduce((a, b) => (b.logWeight > a.logWeight ? b : a)).last;
      this.#particles = this.#resampled(moved);
      this.#odometryAtStep = keyframe.pose;
    }
  }

  conclude(): Job<void> {
    return this.work();
  }

  keyframes(): readonly PlacedScan[] {
    return historyOf(this.#best);
  }

  trajectory(): Pose[] {
    return throughFixes(
      this.#odometryPoses,
      this.keyframes().map(({ pose }, i) => ({ scan: this.#keyframeScans[i], pose })),
    );
  }

  /** Draws from the Gaussian around the scan's best match to the particle's own map, and weighs by how well it fits there. */
  #propose({ last, logWeight }: Particle, { pose, scan, covariance }: Keyframe): Particle {
    const predicted = compose(last.pose, between(this.#odometryAtStep, pose));
    const prior = invert3(add3(covariance, EXTRA_NOISE));
    const map = mapAround(last, predicted);
    let match = align(map, scan.surfels, predicted, prior);
    if (match.fit < POOR_FIT) {
      // At the end of a loop the particle may be further from its old map than least squares can see.
      const found = finish(
        new Correlator(map, searchPoints(scan.surfels, 60), {
          centre: predicted,
          reach: 0.7,
          turn: 0.12,
        }).best(0.5),
      );
      const rival = found && align(map, scan.surfels, found.pose, WEAK_PRIOR);
      if (rival && rival.fit > match.fit + 0.2 && rival.grip > 5) match = rival;
    }
    const random = this.#random;
    const noise = apply3(cholesky3(invert3(add3(prior, match.information))), {
      x: random.gaussian(),
      y: random.gaussian(),
      yaw: random.gaussian(),
    });
    const surprise = Math.log1p(quadratic(prior, between(predicted, match.pose)) / 2);
    return {
      last: { pose: compose(match.pose, noise), scan, before: last },
      logWeight: logWeight + FIT_WEIGHT * match.fit - surprise,
    };
  }

  /** Systematic resampling, and only once fewer than half of the particles count. */
  #resampled(particles: Particle[]): Particle[] {
    const highest = Math.max(...particles.map(({ logWeight }) => logWeight));
    const weights = particles.map(({ logWeight }) => Math.exp(logWeight - highest));
    const total = weights.reduce((sum, weight) => sum + weight);
    if (total ** 2 / weights.reduce((sum, weight) => sum + weight * weight, 0) >= PARTICLES / 2)
      return particles;
    let [source, covered] = [0, weights[0]];
    const offset = this.#random.uniform();
    return particles.map((_, i) => {
      while (covered < ((i + offset) * total) / PARTICLES && source < PARTICLES - 1)
        covered += weights[++source];
      return { last: particles[source].last, logWeight: 0 };
    });
  }
}

function historyOf(last: Step | undefined): Step[] {
  const steps: Step[] = [];
  for (let step = last; step; step = step.before) steps.push(step);
  return steps.reverse();
}

/** The earliest views of a place come first: fitting those, and not the last few metres, is what closes a loop. */
function mapAround(last: Step, pose: Pose): SurfelMap {
  const views = historyOf(last).filter(
    (step) => distance(step.pose, pose) < MAP_RADIUS && Math.abs(wrapAngle(step.pose.yaw - pose.yaw)) < 1.6,
  );
  return new SurfelMap(views.length > 0 ? views.slice(0, MAP_KEYFRAMES) : [last]);
}
