import type { GridShape } from '../../maps/grid.ts';
import type { Job } from '../../math/job.ts';
import type { Point } from '../../math/pose.ts';
import type { SurfaceMap } from './surface-map.ts';

/** Spread of a hit around a surface, in metres: wide enough for particles a few centimetres apart. */
const HIT_SIGMA = 0.1;
/** The likelihood of a return from something unmapped, relative to a perfect hit. */
const STRAY = 0.08;
/** The table holds log-likelihood above a stray return's, in these steps. */
const STEP = -Math.log(STRAY) / 255;

/** The likelihood-field sensor model (Thrun, Burgard and Fox, Probabilistic Robotics, table 6.3). */
export class LikelihoodField {
  readonly #shape: GridShape;
  readonly #table: Uint8Array;

  private constructor(shape: GridShape, table: Uint8Array) {
    this.#shape = shape;
    this.#table = table;
  }

  static *build(surfaces: SurfaceMap): Job<LikelihoodField> {
    const table = new Uint8Array(surfaces.grid.cells.length);
    const sigma = Math.max(HIT_SIGMA, surfaces.grid.resolution);
    for (let cell = 0; cell < table.length; cell++) {
      const z = surfaces.cellDistance(cell) / sigma;
      if (z < 4) table[cell] = Math.round(Math.log(1 + (1 / STRAY - 1) * Math.exp((-z * z) / 2)) / STEP);
      if ((cell & 0xffff) === 0) yield;
    }
    return new LikelihoodField(surfaces.grid, table);
  }

  /** Gives the log-likelihood, up to a constant, of these base-frame returns from a grid-frame pose. */
  scorer(returns: readonly Point[]): (x: number, y: number, yaw: number) => number {
    const { width, height, resolution } = this.#shape;
    const table = this.#table;
    const cells = new Float64Array(2 * returns.length);
    returns.forEach(({ x, y }, i) => ((cells[2 * i] = x / resolution), (cells[2 * i + 1] = y / resolution)));
    return (x, y, yaw) =>
      STEP *
      sumHits(table, width, height, cells, x / resolution, y / resolution, Math.cos(yaw), Math.sin(yaw));
  }
}

function sumHits(
  table: Uint8Array,
  width: number,
  height: number,
  cells: Float64Array,
  u0: number,
  v0: number,
  cos: number,
  sin: number,
): number {
  let sum = 0;
  for (let i = 0; i < cells.length; i += 2) {
    const column = (u0 + cos * cells[i] - sin * cells[i + 1]) | 0;
    const row = (v0 + sin * cells[i] + cos * cells[i + 1]) | 0;
    // Read as unsigned, a negative index is a huge one.
    if (column >>> 0 < width && row >>> 0 < height) sum += table[row * width + column];
  }
  return sum;
}
