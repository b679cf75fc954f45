import { inverse, Matrix } from 'ml-matrix';
import { add3, cholesky3, diagonal, invert3, type Matrix3 } from '../math/matrix3.ts';
import {
  advance,
  between,
  compose,
  IDENTITY,
  invert,
  norm,
  velocityBetween,
  type Pose,
  type Velocity,
} from '../math/pose.ts';
import type { Sweep } from '../perception/sweep.ts';
import { LaserOdometry } from '../perception/laser-odometry.ts';

/** True sizes as multiples of those that the base assumes. */
export interface WheelScales {
  readonly left: number;
  readonly right: number;
  readonly wheelbase: number;
}

export interface Calibration {
  readonly scales: WheelScales;
  /** Their standard deviations. */
  readonly sigmas: WheelScales;
  readonly stretches: number;
}

/** The motion that a reported one stands for. `wheelSeparation` is what the base assumes, in metres. */
export function calibrated({ v, w }: Velocity, scales: WheelScales, wheelSeparation: number): Velocity {
  const left = scales.left * (v - (w * wheelSeparation) / 2);
  const right = scales.right * (v + (w * wheelSeparation) / 2);
  return { v: (left + right) / 2, w: (right - left) / (scales.wheelbase * wheelSeparation) };
}

/** Likewise for a step between two poses. */
export function calibratedStep(step: Pose, scales: WheelScales, wheelSeparation: number): Pose {
  const arc = velocityBetween(IDENTITY, step, 1);
  const beside = between(advance(IDENTITY, arc, 1), step);
  return compose(advance(IDENTITY, calibrated(arc, scales, wheelSeparation), 1), beside);
}

/** From one keyframe to the next. So short, a turn is kept apart from the slip of the straight before it. */
interface Stretch {
  readonly steps: readonly Pose[];
  readonly byLaser: Pose;
  readonly covariance: Matrix3;
}

/** A match counts if it holds the robot to within this many metres. */
const HELD = 0.02;
/** The three scales, then how far the lidar is from where it is said to be; and how far off each may plausibly be. */
const NOMINAL = [1, 1, 1, 0, 0, 0];
const PRIOR_SIGMAS = [0.3, 0.3, 0.5, 0.1, 0.01, 0.05];

/** Finds a differential drive's wheel sizes by comparing its odometry with scan matching (after Censi et al., 2013). */
export class Calibrator {
  readonly #wheelSeparation: number;
  readonly #known: WheelScales;
  readonly #laser = new LaserOdometry();
  readonly #stretches: Stretch[] = [];
  readonly #steps: Pose[] = [];
  #lastKeyframe: Pose | undefined;

  /** Scan matching leans a little on the odometry, so a second pass, given the first one's scales, is more exact. */
  constructor(wheelSeparation: number, known: WheelScales = toScales(NOMINAL)) {
    this.#known = known;
    this.#wheelSeparation = wheelSeparation;
  }

  /** Takes a scan and the odometry step since the last. */
  add(step: Pose, sweep: Sweep): void {
    const keyframe = this.#laser.add(calibratedStep(step, this.#known, this.#wheelSeparation), sweep);
    this.#steps.push(step);
    if (!keyframe) return;
    const [last, steps] = [this.#lastKeyframe, this.#steps.splice(0)];
    this.#lastKeyframe = keyframe.pose;
    // Where the scans leave a direction open, as along a corridor, matching only repeats the odometry.
    const weakness = (keyframe.covariance[0] + keyframe.covariance[4]) / HELD ** 2;
    if (!last || weakness > 1) return;
    const byLaser = between(last, keyframe.pose);
    const slip = diagonal(0.002 ** 2, 0.002 ** 2, 0.02 ** 2 * norm(byLaser.x, byLaser.y) + 0.002 ** 2);
    // A weak match errs by more than it claims.
    this.#stretches.push({
      steps,
      byLaser,
      covariance: add3(
        slip,
        keyframe.covariance.map((value) => 3 * weakness * value),
      ),
    });
  }

  /** Gauss–Newton with a Cauchy loss, whose scale follows the residuals. What the drive leaves open keeps a wide sigma. */
  solve(): Calibration {
    let guess = NOMINAL;
    let covariance = Matrix.diag(PRIOR_SIGMAS.map((sigma) => sigma ** 2));
    for (let iteration = 0; iteration < 12 && this.#stretches.length > 0; iteration++) {
      const residuals = this.#stretches.map((stretch) => this.#residual(stretch, guess));
      const squares = residuals.map((residual) => residual.dot(residual));
      // The median of χ² with three degrees of freedom is 2.37.
      const scale = Math.max(0.05, squares.toSorted((a, b) => a - b)[squares.length >> 1] / 2.37);
      const information = Matrix.diag(PRIOR_SIGMAS.map((sigma) => sigma ** -2));
      const gradient = information.mmul(Matrix.columnVector(guess.map((value, k) => value - NOMINAL[k])));
      const scatter = information.clone();
      for (const [i, stretch] of this.#stretches.entries()) {
        const weight = 1 / (scale + squares[i] / 9);
        const slopes = new Matrix(
          guess.map((value, k) =>
            this.#residual(stretch, guess.with(k, value + 1e-6))
              .sub(residuals[i])
              .mul(1e6)
              .to1DArray(),
          ),
        );
        const pull = slopes.mmul(residuals[i]).mul(weight);
        information.add(slopes.mmul(slopes.transpose()).mul(weight));
        gradient.add(pull);
        scatter.add(pull.mmul(pull.transpose()));
      }
      const spread = inverse(information);
      const change = spread.mmul(gradient).to1DArray();
      guess = guess.map((value, k) => value - change[k]);
      // Huber's sandwich holds even if the weights are wrong, but says too little from few stretches; so both count.
      covariance = spread.mmul(scatter).mmul(spread).add(spread);
    }
    return {
      scales: toScales(guess),
      sigmas: toScales(covariance.diag().map(Math.sqrt)),
      stretches: this.#stretches.length,
    };
  }

  /** In standard deviations. */
  #residual({ steps, byLaser, covariance }: Stretch, guess: readonly number[]): Matrix {
    const scales = toScales(guess);
    const mount = { x: guess[3], y: guess[4], yaw: guess[5] };
    const driven = steps.reduce(
      (sum, step) => compose(sum, calibratedStep(step, scales, this.#wheelSeparation)),
      IDENTITY,
    );
    const { x, y, yaw } = between(byLaser, compose(compose(invert(mount), driven), mount));
    const root = cholesky3(invert3(covariance));
    return Matrix.columnVector([0, 1, 2].map((k) => root[k] * x + root[3 + k] * y + root[6 + k] * yaw));
  }
}

function toScales([left, right, wheelbase]: readonly number[]): WheelScales {
  return { left, right, wheelbase };
}
