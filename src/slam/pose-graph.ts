import { BlockCholesky } from '../math/block-cholesky.ts';
import type { Job } from '../math/job.ts';
import { quadratic, type Matrix3 } from '../math/matrix3.ts';
import { between, wrapAngle, type Pose } from '../math/pose.ts';

/** A measurement of one pose from another. Its error is that of g2o's EDGE_SE2: in the frame of the measured pose. */
export interface Edge {
  readonly from: number;
  readonly to: number;
  readonly measured: Pose;
  readonly information: Matrix3;
  /** A loop closure, which may be false. */
  readonly isLoop: boolean;
}

export interface SolveOptions {
  /** Loop closures count fully up to this χ², and ever less beyond (dynamic covariance scaling, Agarwal et al. 2013). */
  readonly robustness?: number;
  /** Start from a linear estimate of the headings, not from the poses given. Only for graphs without false edges. */
  readonly fromScratch?: boolean;
  readonly maxIterations?: number;
}

/** Holds the first pose in place. */
const ANCHOR = 1e10;
/** Iteration ends when the cost changes by less than this share. */
const CONVERGED = 1e-5;

export function edgeChiSquared({ from, to, measured, information }: Edge, poses: readonly Pose[]): number {
  return quadratic(information, between(measured, between(poses[from], poses[to])));
}

/** The poses that best agree with the edges, by Gauss–Newton on the sparse normal equations. The graph must be connected. */
export function* solvePoseGraph(
  start: readonly Pose[],
  edges: readonly Edge[],
  options: SolveOptions = {},
): Job<Pose[]> {
  const { robustness = Infinity, maxIterations = 100 } = options;
  const equations = yield* NormalEquations.of(start.length, edges);
  let poses = [...start];
  if (options.fromScratch) {
    poses = yield* estimateHeadings(equations, start);
    equations.linearize(poses, Infinity, true);
    poses = moved(poses, yield* equations.solve());
  }
  for (let iteration = 0, lastCost = Infinity; iteration < maxIterations; iteration++) {
    yield;
    const cost = equations.linearize(poses, robustness, false);
    if (Math.abs(lastCost - cost) <= CONVERGED * cost + 1e-12) break;
    lastCost = cost;
    yield;
    poses = moved(poses, yield* equations.solve());
  }
  return poses;
}

/** Each pose's covariance relative to the first, along the map's axes. */
export function* poseCovariances(
  poses: readonly Pose[],
  edges: readonly Edge[],
  robustness = Infinity,
): Job<Matrix3[]> {
  const equations = yield* NormalEquations.of(poses.length, edges);
  yield;
  equations.linearize(poses, robustness, false);
  yield;
  yield* equations.system.factor();
  return yield* equations.system.inverseDiagonal();
}

function moved(poses: readonly Pose[], step: Float64Array): Pose[] {
  return poses.map(({ x, y, yaw }, i) => ({
    x: x + step[3 * i],
    y: y + step[3 * i + 1],
    yaw: wrapAngle(yaw + step[3 * i + 2]),
  }));
}

/** Chordal relaxation (Carlone et al., 2015): as vectors of any length, headings are a linear problem with no wrap. */
function* estimateHeadings(equations: NormalEquations, start: readonly Pose[]): Job<Pose[]> {
  equations.clear(false);
  equations.rightSide.set([ANCHOR * Math.cos(start[0].yaw), ANCHOR * Math.sin(start[0].yaw)]);
  equations.edges.forEach(({ measured: { yaw }, information }, i) => {
    equations.jacobians.set([
      -Math.cos(yaw),
      Math.sin(yaw),
      0,
      -Math.sin(yaw),
      -Math.cos(yaw),
      0,
      0,
      0,
      -1,
      1,
      0,
      0,
      0,
      1,
      0,
      0,
      0,
      1,
    ]);
    equations.add(i, [1, 0, 0, 0, 1, 0, 0, 0, 1], information[8], { x: 0, y: 0, yaw: 0 });
  });
  const vectors = yield* equations.solve();
  return start.map(({ x, y }, i) => ({ x, y, yaw: Math.atan2(vectors[3 * i + 1], vectors[3 * i]) }));
}

class NormalEquations {
  readonly system: BlockCholesky;
  readonly edges: readonly Edge[];
  readonly rightSide: Float64Array;
  /** Of the edge being added: by its first pose, then by its second. */
  readonly jacobians = new Float64Array(18);
  readonly #weighted = new Float64Array(18);
  readonly #offsets: number[];

  private constructor(system: BlockCholesky, edges: readonly Edge[]) {
    this.system = system;
    this.edges = edges;
    this.rightSide = new Float64Array(3 * system.rank.length);
    this.#offsets = edges.map(({ from, to }) => system.offsetOf(from, to));
  }

  static *of(count: number, edges: readonly Edge[]): Job<NormalEquations> {
    const system = yield* BlockCholesky.analyse(
      count,
      edges.map(({ from, to }) => [from, to]),
    );
    yield;
    return new NormalEquations(system, edges);
  }

  clear(holdHeadings: boolean): void {
    const { system } = this;
    system.values.fill(0);
    this.rightSide.fill(0);
    for (const k of [0, 4, 8]) system.values[system.offsetOf(0, 0) + k] = ANCHOR;
    for (let node = 0; holdHeadings && node < system.rank.length; node++)
      system.values[system.offsetOf(node, node) + 8] = ANCHOR ** 2;
  }

  /** Gives the cost at these poses. */
  linearize(poses: readonly Pose[], robustness: number, holdHeadings: boolean): number {
    this.clear(holdHeadings);
    const j = this.jacobians.fill(0);
    j[8] = -1;
    j[17] = 1;
    let cost = 0;
    for (let i = 0; i < this.edges.length; i++) {
      const { from, to, measured, information, isLoop } = this.edges[i];
      const error = between(measured, between(poses[from], poses[to]));
      const chiSquared = quadratic(information, error);
      const weight =
        isLoop && chiSquared > robustness ? ((2 * robustness) / (robustness + chiSquared)) ** 2 : 1;
      const cos = Math.cos(poses[from].yaw + measured.yaw);
      const sin = Math.sin(poses[from].yaw + measured.yaw);
      const dx = poses[to].x - poses[from].x;
      const dy = poses[to].y - poses[from].y;
      j[9] = j[13] = cos;
      j[0] = j[4] = -cos;
      j[3] = j[10] = sin;
      j[1] = j[12] = -sin;
      j[2] = cos * dy - sin * dx;
      j[5] = -cos * dx - sin * dy;
      this.add(i, information, weight, error);
      cost += weight * chiSquared;
    }
    return cost;
  }

  add(edge: number, information: Matrix3, weight: number, error: Pose): void {
    const { from, to } = this.edges[edge];
    const { system, jacobians: j, rightSide } = this;
    const w = this.#weighted;
    for (let side = 0; side < 18; side += 9) {
      for (let column = side; column < side + 3; column++) {
        for (let k = 0; k < 9; k += 3) {
          w[column + k] =
            weight *
            (information[k] * j[column] +
              information[k + 1] * j[column + 3] +
              information[k + 2] * j[column + 6]);
        }
        rightSide[3 * (side ? to : from) + column - side] -=
          w[column] * error.x + w[column + 3] * error.y + w[column + 6] * error.yaw;
      }
    }
    const rowSide = system.rank[from] > system.rank[to] ? 0 : 9;
    this.#addBlock(system.offsetOf(from, from), 0, 0);
    this.#addBlock(system.offsetOf(to, to), 9, 9);
    this.#addBlock(this.#offsets[edge], rowSide, 9 - rowSide);
  }

  *solve(): Job<Float64Array> {
    yield* this.system.factor();
    yield;
    return this.system.solve(this.rightSide);
  }

  #addBlock(offset: number, rowSide: number, columnSide: number): void {
    const { values } = this.system;
    const j = this.jacobians;
    const w = this.#weighted;
    for (let row = rowSide; row < rowSide + 3; row++) {
      for (let column = columnSide; column < columnSide + 3; column++) {
        values[offset++] += j[row] * w[column] + j[row + 3] * w[column + 3] + j[row + 6] * w[column + 6];
      }
    }
  }
}
