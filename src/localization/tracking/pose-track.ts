import { inverse, Matrix } from 'ml-matrix';
import { rotation3, rowsOf, type Matrix3 } from '../../math/matrix3.ts';
import { compose, norm, transformPoint, wrapAngle, type Point, type Pose } from '../../math/pose.ts';
import { toSurfels } from '../../perception/surfels.ts';
import { stepNoise } from '../models/motion-noise.ts';
import type { Contact, SurfaceMap } from '../models/surface-map.ts';

/** The parts of the state. The sixth is the wheels' scale. */
const [X, Y, YAW, DEPTH, MAP_SCALE, SIZE] = [0, 1, 2, 3, 4, 6];
const MAX_ITERATIONS = 12;
/** Returns share the map's errors. So many neighbours count as one, and a whole scan as at most so many. */
const [NEIGHBOURS, INDEPENDENT_RETURNS] = [5, 30];
/** Learned surfaces were placed by this very track. They count for so little that the original walls keep it from drifting. */
const LEARNED_WEIGHT = 0.02;
/** A return belongs to a mapped surface only if the cosine between their normals is at least this. */
const SAME_FACE = 0.5;
/** Normals are fitted over this share of the range, so that the noise of a far wall does not pass for corners. */
const WIDENING = 0.1;
/** A scan holds the position in a direction if this many surfels face that way, and this share more for their noise. */
const [LEAST_GRIP, FALSE_GRIP] = [2, 0.008];
/** A scan shows the map's scale if its surfaces' distances differ by this many metres more than pose and depth explain. */
const SCALE_LEVER = 0.3;
/** How far the depth and the two scales wander in a metre of driving. */
const DRIFTS = [0.002, 0.0004, 0.0005];
/** The gate is wider by this share of a return's range: for the lidar's noise, and for errors of heading and scale. */
const RANGE_SHARE = 0.02;
/** Variance added by each scan (m², rad²), so that a robot at rest never becomes immovably certain. */
const REST_VARIANCE = 0.0005 ** 2;

/**
 * A Gaussian estimate of the robot's grid-frame pose, sharpened by matching each scan to the map: an iterated
 * Kalman filter on point-to-surface distances. Where a scan says nothing, as along a corridor, odometry stands.
 *
 * It learns three things besides the pose, each worth centimetres: how deep within the map's wall cells the real
 * surfaces lie, and the errors of scale of the map and of the wheels. Tracks are immutable.
 */
export class PoseTrack {
  /** The share of the last matched scan that landed on the map. */
  readonly fit: number;
  readonly #state: readonly number[];
  readonly #covariance: Matrix;

  private constructor(state: readonly number[], covariance: Matrix, fit: number) {
    this.#state = state;
    // Rounding makes it lopsided, which grows without bound along any direction that the scans do not see.
    this.#covariance = Matrix.add(covariance, covariance.transpose()).div(2);
    this.fit = fit;
  }

  static at(
    { x, y, yaw }: Pose,
    sigma: number,
    yawSigma: number,
    mapScale = { mean: 1, sigma: 1e-4 },
  ): PoseTrack {
    const variances = [sigma, sigma, yawSigma, 0.015, mapScale.sigma, 0.01].map((value) => value * value);
    return new PoseTrack([x, y, yaw, 0, mapScale.mean, 1], Matrix.diag(variances), 0);
  }

  /** At another pose, which is no surer than this one, with all else that it has learned. */
  restarted({ x, y, yaw }: Pose, sigma: number, yawSigma: number): PoseTrack {
    const least = [sigma ** 2, sigma ** 2, yawSigma ** 2, 0, 0, 0];
    const variances = this.#covariance.diag().map((variance, i) => Math.max(variance, least[i]));
    return new PoseTrack([x, y, yaw, ...this.#state.slice(DEPTH)], Matrix.diag(variances), 0);
  }

  /** The map's metres for each true one. */
  get mapScale(): { mean: number; sigma: number } {
    return { mean: this.#state[MAP_SCALE], sigma: Math.sqrt(this.#covariance.get(MAP_SCALE, MAP_SCALE)) };
  }

  get pose(): Pose {
    return { x: this.#state[X], y: this.#state[Y], yaw: wrapAngle(this.#state[YAW]) };
  }

  get covariance(): Matrix3 {
    return this.#covariance.subMatrix(X, YAW, X, YAW).to1DArray();
  }

  /** After an odometry step. */
  moved(step: Pose): PoseTrack {
    const [, , yaw, depth, mapScale, wheelScale] = this.#state;
    const scale = mapScale * wheelScale;
    const travel = transformPoint({ x: 0, y: 0, yaw }, step);
    const jacobian = Matrix.eye(SIZE)
      .setRow(X, [1, 0, -scale * travel.y, 0, travel.x, travel.x])
      .setRow(Y, [0, 1, scale * travel.x, 0, travel.y, travel.y]);
    const noise = stepNoise(step);
    const drifts = DRIFTS.map((drift) => drift * Math.sqrt(norm(step.x, step.y)));
    const spread = Matrix.eye(SIZE)
      .setSubMatrix(rowsOf(rotation3(yaw)), X, X)
      .mulRowVector([noise.along, noise.across, noise.yaw, ...drifts]);
    const carried = jacobian.mmul(this.#covariance).mmul(jacobian.transpose());
    const covariance = carried.add(spread.mmul(spread.transpose()));
    for (const i of [X, Y, YAW]) covariance.set(i, i, covariance.get(i, i) + REST_VARIANCE);
    const next = compose(this.pose, { x: scale * step.x, y: scale * step.y, yaw: step.yaw });
    return new PoseTrack([next.x, next.y, next.yaw, depth, mapScale, wheelScale], covariance, this.fit);
  }

  /** After matching base-frame returns, seen from `lidar`, to the map. */
  matched(surfaces: SurfaceMap, returns: readonly Point[], lidar: Point): PoseTrack {
    const surfels = toSurfels(returns, lidar, WIDENING);
    const count = surfels.length / 4;
    if (count === 0) return this;
    const priorInformation = inverse(this.#covariance);
    const sigma = Math.max(0.02, 0.4 * surfaces.grid.resolution);
    const weight = Math.min(1 / NEIGHBOURS, INDEPENDENT_RETURNS / count) / sigma ** 2;
    // The gate starts as wide as the doubt about the pose, and narrows as the match settles.
    const doubt = Math.sqrt(this.#covariance.subMatrix(X, YAW, X, YAW).trace());
    let gate = Math.min(0.4, 3 * sigma + 2 * doubt);
    let state = this.#state;
    for (let iteration = 1; ; iteration++) {
      const { hessian, gradient, hits } = linearize(surfaces, state, surfels, lidar, gate);
      const blind = blindSpaceOf(hessian);
      // A scale that is not estimated must not explain a corridor's width either, or it would misplace the far wall.
      if (blind.get(MAP_SCALE, MAP_SCALE) === 1)
        for (const each of [hessian.mulColumn(MAP_SCALE, 0), gradient]) each.mulRow(MAP_SCALE, 0);
      const covariance = inverse(hessian.mul(weight).add(priorInformation));
      const toPrior = Matrix.columnVector(this.#state.map((value, i) => value - state[i]));
      const best = covariance.mmul(priorInformation.mmul(toPrior).sub(gradient.mul(weight)));
      // In the blind space the prior stands (Schmidt, 1966). A bare wall's measured direction jitters from scan to scan,
      // and a plain update would take that for a fix of the position along it.
      const change = best.add(blind.mmul(toPrior.sub(best))).to1DArray();
      state = state.map((value, i) => value + change[i]);
      const settled = gate <= 3.5 * sigma && norm(change[X], change[Y]) + Math.abs(change[YAW]) < 0.001;
      if (settled || iteration === MAX_ITERATIONS) {
        const regained = blind.mmul(Matrix.sub(this.#covariance, covariance)).mmul(blind);
        return new PoseTrack(state, covariance.add(regained), hits / count);
      }
      gate = Math.max(3 * sigma, 0.7 * gate);
    }
  }
}

/** The normal equations under Tukey's biweight, which ignores returns further than `gate` from any surface. */
function linearize(
  surfaces: SurfaceMap,
  state: readonly number[],
  surfels: Float32Array,
  lidar: Point,
  gate: number,
): { hessian: Matrix; gradient: Matrix; hits: number } {
  const hessian = new Float64Array(SIZE * SIZE);
  const gradient = new Float64Array(SIZE);
  const slope = new Float64Array([0, 0, 0, 1, 0]);
  const contact: Contact = { distance: 0, normalX: 0, normalY: 0 };
  const cos = state[MAP_SCALE] * Math.cos(state[YAW]);
  const sin = state[MAP_SCALE] * Math.sin(state[YAW]);
  let hits = 0;
  for (let i = 0; i < surfels.length; i += 4) {
    const armX = cos * surfels[i] - sin * surfels[i + 1];
    const armY = sin * surfels[i] + cos * surfels[i + 1];
    const beamX = armX - (cos * lidar.x - sin * lidar.y);
    const beamY = armY - (sin * lidar.x + cos * lidar.y);
    const range = norm(beamX, beamY);
    if (!surfaces.findContact(state[X] + armX, state[Y] + armY, beamX / range, beamY / range, contact))
      continue;
    const residual = contact.distance + state[DEPTH];
    const share = residual / (gate + RANGE_SHARE * range);
    if (Math.abs(share) >= 1) continue;
    hits++;
    const weight =
      (surfaces.isByChange(state[X] + armX, state[Y] + armY) ? LEARNED_WEIGHT : 1) * (1 - share ** 2) ** 2;
    // A mapped wall is ragged, and would seem to hold the robot along it too. The scan's own normal is smooth.
    const isFlat = surfels[i + 2] !== 0 || surfels[i + 3] !== 0;
    slope[X] = isFlat ? cos * surfels[i + 2] - sin * surfels[i + 3] : contact.normalX;
    slope[Y] = isFlat ? sin * surfels[i + 2] + cos * surfels[i + 3] : contact.normalY;
    if (slope[X] * contact.normalX + slope[Y] * contact.normalY < SAME_FACE) continue;
    slope[YAW] = slope[Y] * armX - slope[X] * armY;
    // The lever is the mapped surface's, since the return's own holds its noise, which would shrink the scale.
    slope[MAP_SCALE] = slope[X] * armX + slope[Y] * armY - residual;
    for (let row = 0; row <= MAP_SCALE; row++) {
      gradient[row] += weight * slope[row] * residual;
      for (let column = 0; column <= MAP_SCALE; column++)
        hessian[row * SIZE + column] += weight * slope[row] * slope[column];
    }
  }
  return { hessian: Matrix.from1DArray(SIZE, SIZE, hessian), gradient: Matrix.columnVector(gradient), hits };
}

/** Projects onto what a scan cannot tell: the position along a bare wall, and a scale that a shift would explain as well. */
function blindSpaceOf(hessian: Matrix): Matrix {
  const [xx, xy, yy] = [hessian.get(X, X), hessian.get(X, Y), hessian.get(Y, Y)];
  const scaleVariance = inverse(Matrix.eye(SIZE, SIZE, 1e-3).add(hessian)).get(MAP_SCALE, MAP_SCALE);
  const isScaleSeen = scaleVariance * (xx + yy) * SCALE_LEVER ** 2 < 1;
  if ((xx + yy - norm(xx - yy, 2 * xy)) / 2 > LEAST_GRIP + FALSE_GRIP * (xx + yy))
    return Matrix.diag([0, 0, 0, 0, Number(!isScaleSeen), 0]);
  const direction = Math.atan2(2 * xy, xx - yy) / 2 + Math.PI / 2;
  const along = Matrix.columnVector([Math.cos(direction), Math.sin(direction)]);
  return Matrix.diag([0, 0, 0, 0, 1, 1]).setSubMatrix(along.mmul(along.transpose()), X, X);
}
