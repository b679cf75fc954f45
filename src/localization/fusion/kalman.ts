/** The covariance is by rows. Gaussians are never changed, so an old one can be gone back to. */
export interface Gaussian {
  readonly mean: readonly number[];
  readonly covariance: readonly number[];
}

/** A step in time. It must not wrap angles, so that means can be taken across it. */
export interface Process {
  apply(state: readonly number[]): number[];
  /** By rows. */
  jacobian(state: readonly number[]): number[];
}

/** One number measured: a weighted sum of the states, with noise that is independent of any other's. */
export interface Reading {
  readonly row: readonly number[];
  /** Measured less expected. */
  readonly innovation: number;
  readonly variance: number;
}

/** Carries a Gaussian through a process, without its noise. This is all in which the two filters differ. */
export type Propagator = (belief: Gaussian, process: Process) => Gaussian;

/** The extended Kalman filter's way: by the Jacobian at the mean. */
const linearized: Propagator = ({ mean, covariance }, process) => {
  const jacobian = process.jacobian(mean);
  const half = timesTransposed(jacobian, covariance, mean.length);
  return { mean: process.apply(mean), covariance: timesTransposed(half, jacobian, mean.length) };
};

/** The unscented Kalman filter's way (Julier and Uhlmann, 1997), with κ = 0: by 2n sigma points of equal weight. */
const unscented: Propagator = ({ mean, covariance }, process) => {
  const size = mean.length;
  const root = squareRoot(covariance, size);
  const points = [Math.sqrt(size), -Math.sqrt(size)].flatMap((scale) =>
    mean.map((_, column) =>
      process.apply(mean.map((value, row) => value + scale * root[row * size + column])),
    ),
  );
  const moved = mean.map((_, i) => points.reduce((sum, point) => sum + point[i], 0) / points.length);
  const spread = covariance.map(() => 0);
  for (const point of points)
    addOuter(
      spread,
      point.map((value, i) => value - moved[i]),
      1 / points.length,
    );
  return { mean: moved, covariance: spread };
};

export const PROPAGATORS = { ekf: linearized, ukf: unscented };
export type FilterName = keyof typeof PROPAGATORS;
export const FILTER_NAMES = Object.keys(PROPAGATORS) as FilterName[];

/**
 * The Kalman update, one reading after another, and their joint χ² for gating. `restrain` may change each gain:
 * the covariance is in Joseph's form, which holds for any.
 */
export function correct(
  prior: Gaussian,
  readings: readonly Reading[],
  restrain?: (gain: number[]) => void,
): { belief: Gaussian; chiSquared: number } {
  const size = prior.mean.length;
  const [mean, covariance] = [[...prior.mean], [...prior.covariance]];
  let chiSquared = 0;
  for (const { row, ...reading } of readings) {
    const shared = mean.map((_, i) =>
      row.reduce((sum, weight, j) => sum + weight * covariance[i * size + j], 0),
    );
    const variance = row.reduce((sum, weight, i) => sum + weight * shared[i], reading.variance);
    const innovation = row.reduce(
      (rest, weight, i) => rest - weight * (mean[i] - prior.mean[i]),
      reading.innovation,
    );
    const gain = shared.map((value) => value / variance);
    restrain?.(gain);
    chiSquared += innovation ** 2 / variance;
    for (let i = 0; i < size; i++) {
      mean[i] += gain[i] * innovation;
      for (let j = i; j < size; j++) {
        covariance[j * size + i] = covariance[i * size + j] +=
          gain[i] * gain[j] * variance - gain[i] * shared[j] - shared[i] * gain[j];
      }
    }
  }
  return { belief: { mean, covariance }, chiSquared };
}

/** Adds scale · v · vᵀ. */
export function addOuter(matrix: number[], vector: readonly number[], scale: number): void {
  for (let i = 0, at = 0; i < vector.length; i++)
    for (let j = 0; j < vector.length; j++) matrix[at++] += scale * vector[i] * vector[j];
}

/** A · Bᵀ. */
function timesTransposed(a: readonly number[], b: readonly number[], size: number): number[] {
  return a.map((_, at) => {
    const column = at % size;
    let sum = 0;
    for (let k = 0; k < size; k++) sum += a[at - column + k] * b[column * size + k];
    return sum;
  });
}

/** Cholesky's lower triangle. Unlike a library's, it bears a state that is known exactly. */
function squareRoot(matrix: readonly number[], size: number): number[] {
  const root = matrix.map(() => 0);
  for (let j = 0; j < size; j++) {
    for (let i = j; i < size; i++) {
      let rest = matrix[i * size + j];
      for (let k = 0; k < j; k++) rest -= root[i * size + k] * root[j * size + k];
      if (i === j && !(rest > 1e-12 * matrix[j * size + j])) break;
      root[i * size + j] = i === j ? Math.sqrt(rest) : rest / root[j * size + j];
    }
  }
  return root;
}
