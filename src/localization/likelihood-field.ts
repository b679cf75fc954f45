import type { GridShape } from '../maps/grid.ts';
import type { Job } from '../math/job.ts';
import type { Point } from '../math/pose.ts';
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
    const us = Float64Array.from(returns, ({ x }) => x / resolution);
    const vs = Float64Array.from(returns, ({ y }) => y / resolution);
    return (x, y, yaw) => {
      const cos = Math.cos(yaw);
      const sin = Math.sin(yaw);
      const u0 = x / resolution;
      const v0 = y / resolution;
      let sum = 0;
      for (let i = 0; i < us.length; i++) {
        const u = u0 + cos * us[i] - sin * vs[i];
        const v = v0 + sin * us[i] + cos * vs[i];
        if (u >= 0 && v >= 0 && u < width && v < height) sum += table[(v | 0) * width + (u | 0)];
      }
      return sum * STEP;
    };
  }
}
