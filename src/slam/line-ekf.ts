import { rotation3, sandwich } from '../math/matrix3.ts';
import { compose, transformPoint, wrapAngle, type Point, type Pose } from '../math/pose.ts';
import type { WallSighting } from '../localization/models/wall-sighting.ts';

/** Each update costs the square of the number of walls, so those beyond this many are not taken in. */
const MAX_WALLS = 400;
const CAPACITY = 3 + 2 * MAX_WALLS;
/** χ² with two degrees of freedom: a sighting is of a known wall below the first (99 %), and of a new one above the second. */
const MATCH_GATE = 9.2;
const NEW_GATE = 30;
/** Metres by which a sighting may miss the known extent of its wall. */
const EXTENT_SLACK = 0.3;

/** Its state is the direction of its normal, and its offset along that from `anchor`, where it was first seen. */
interface Wall {
  readonly index: number;
  readonly anchor: Point;
  /** How far it is known to run, either way from the anchor. */
  low: number;
  high: number;
}

interface Innovation {
  readonly wall: Wall;
  readonly along: number;
  readonly residual: readonly [number, number];
  /** Two rows, over the pose and the wall's two states. */
  readonly jacobian: readonly (readonly number[])[];
  /** The inverse of the residual's covariance. */
  readonly weight: readonly [number, number, number];
  readonly chiSquared: number;
}

/** One Gaussian over the robot's pose and every wall: EKF-SLAM (Smith, Self and Cheeseman, 1990) on line features. */
export class LineEkf {
  readonly #state = new Float64Array(CAPACITY);
  readonly #covariance = new Float64Array(CAPACITY * CAPACITY);
  readonly #walls: Wall[] = [];

  constructor({ x, y, yaw }: Pose) {
    this.#state.set([x, y, yaw]);
  }

  get pose(): Pose {
    return { x: this.#state[0], y: this.#state[1], yaw: wrapAngle(this.#state[2]) };
  }

  get #size(): number {
    return 3 + 2 * this.#walls.length;
  }

  /** `noise` is the step's covariance, in the frame where it began. */
  move(step: Pose, noise: readonly number[]): void {
    const p = this.#covariance;
    const before = this.pose;
    const { x, y, yaw } = compose(before, step);
    this.#state.set([x, y, yaw]);
    // Only the robot's rows and columns change: an error of heading swings the step.
    for (const [stride, other] of [
      [CAPACITY, 1],
      [1, CAPACITY],
    ]) {
      for (let i = 0; i < this.#size; i++) {
        p[i * other] -= (y - before.y) * p[2 * stride + i * other];
        p[stride + i * other] += (x - before.x) * p[2 * stride + i * other];
      }
    }
    sandwich(rotation3(before.yaw), noise).forEach(
      (value, k) => (p[Math.floor(k / 3) * CAPACITY + (k % 3)] += value),
    );
  }

  observe(sighting: WallSighting): void {
    const candidates = this.#walls.flatMap((wall) => this.#innovation(wall, sighting) ?? []);
    const best = candidates.sort((a, b) => a.chiSquared - b.chiSquared).at(0);
    if (best && best.chiSquared < MATCH_GATE) this.#correct(best, sighting);
    else if (!(best && best.chiSquared < NEW_GATE) && this.#walls.length < MAX_WALLS) this.#addWall(sighting);
  }

  /** Undefined if the sighting is plainly of something else. */
  #innovation(
    wall: Wall,
    { middle, facing, halfLength, facingVariance, offsetVariance }: WallSighting,
  ): Innovation | undefined {
    const { pose } = this;
    const direction = this.#state[wall.index];
    const turn = wrapAngle(pose.yaw + facing - direction);
    if (Math.abs(turn) > 0.5) return undefined;
    const seen = transformPoint(pose, middle);
    const [cos, sin] = [Math.cos(direction), Math.sin(direction)];
    const along = (seen.y - wall.anchor.y) * cos - (seen.x - wall.anchor.x) * sin;
    if (along + halfLength < wall.low - EXTENT_SLACK || along - halfLength > wall.high + EXTENT_SLACK)
      return undefined;

    const residual = [
      turn,
      (seen.x - wall.anchor.x) * cos + (seen.y - wall.anchor.y) * sin - this.#state[wall.index + 1],
    ] as const;
    const jacobian = [
      [0, 0, 1, -1, 0],
      [cos, sin, (seen.x - pose.x) * sin - (seen.y - pose.y) * cos, along, -1],
    ];
    const states = statesOf(wall);
    const shared = (a: number, b: number): number =>
      states.reduce(
        (sum, row, i) =>
          states.reduce(
            (inner, column, j) =>
              inner + jacobian[a][i] * this.#covariance[row * CAPACITY + column] * jacobian[b][j],
            sum,
          ),
        0,
      );
    const [a, b, c] = [shared(0, 0) + facingVariance, shared(0, 1), shared(1, 1) + offsetVariance];
    const determinant = a * c - b * b;
    const weight = [c / determinant, -b / determinant, a / determinant] as const;
    const chiSquared =
      weight[0] * residual[0] ** 2 + 2 * weight[1] * residual[0] * residual[1] + weight[2] * residual[1] ** 2;
    return { wall, along, residual, jacobian, weight, chiSquared };
  }

  #correct({ wall, along, residual, jacobian, weight }: Innovation, { halfLength }: WallSighting): void {
    const p = this.#covariance;
    const size = this.#size;
    const [first, second] = jacobian.map((row) => this.#covarianceWith(statesOf(wall), row));
    for (let i = 0; i < size; i++) {
      const gainFirst = first[i] * weight[0] + second[i] * weight[1];
      const gainSecond = first[i] * weight[1] + second[i] * weight[2];
      this.#state[i] -= gainFirst * residual[0] + gainSecond * residual[1];
      for (let j = 0; j <= i; j++)
        p[j * CAPACITY + i] = p[i * CAPACITY + j] -= gainFirst * first[j] + gainSecond * second[j];
    }
    wall.low = Math.min(wall.low, along - halfLength);
    wall.high = Math.max(wall.high, along + halfLength);
  }

  #addWall({ middle, facing, halfLength, facingVariance, offsetVariance }: WallSighting): void {
    const p = this.#covariance;
    const { pose } = this;
    const anchor = transformPoint(pose, middle);
    const direction = pose.yaw + facing;
    const [cos, sin] = [Math.cos(direction), Math.sin(direction)];
    const index = this.#size;
    this.#walls.push({ index, anchor, low: -halfLength, high: halfLength });
    this.#state.set([direction, 0], index);
    [
      [0, 0, 1],
      [cos, sin, (anchor.x - pose.x) * sin - (anchor.y - pose.y) * cos],
    ].forEach((byPose, k) => {
      const row = index + k;
      const shared = this.#covarianceWith([0, 1, 2], byPose);
      for (let i = 0; i < row; i++) p[row * CAPACITY + i] = p[i * CAPACITY + row] = shared[i];
      p[row * CAPACITY + row] = byPose.reduce(
        (sum, factor, i) => sum + factor * shared[i],
        k === 0 ? facingVariance : offsetVariance,
      );
    });
  }

  /** The covariance of every state with a weighted sum of some. */
  #covarianceWith(states: readonly number[], factors: readonly number[]): Float64Array {
    const shared = new Float64Array(this.#size);
    states.forEach((row, k) => {
      for (let i = 0; i < shared.length; i++) shared[i] += factors[k] * this.#covariance[row * CAPACITY + i];
    });
    return shared;
  }
}

function statesOf({ index }: Wall): number[] {
  return [0, 1, 2, index, index + 1];
}
