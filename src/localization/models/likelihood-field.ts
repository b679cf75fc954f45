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
export type LikelihoodField = GridShape & { readonly table: Uint8Array };
export type Scorer = (x: number, y: number, cos: number, sin: number) => number;

export function* likelihoodField(surfaces: SurfaceMap): Job<LikelihoodField> {
  const table = new Uint8Array(surfaces.grid.cells.length);
  const sigma = Math.max(HIT_SIGMA, surfaces.grid.resolution);
  for (let cell = 0; cell < table.length; cell++) {
    const z = surfaces.cellDistance(cell) / sigma;
    if (z < 4) table[cell] = Math.round(Math.log(1 + (1 / STRAY - 1) * Math.exp((-z * z) / 2)) / STEP);
    if ((cell & 0xffff) === 0) yield;
  }
  return { ...surfaces.grid, table };
}

/** Gives the log-likelihood of base-frame returns, up to a constant, from a grid-frame position and heading. */
export function scorerOf(field: LikelihoodField, returns: readonly Point[], scale = 1): Scorer {
  const toCells = (at: number): number => (scale * at) / field.resolution;
  const [xs, ys] = (['x', 'y'] as const).map((axis) => Float64Array.from(returns, (p) => toCells(p[axis])));
  return (x, y, cos, sin) => {
    const { width, height, resolution, table } = field;
    const u = x / resolution;
    const v = y / resolution;
    let sum = 0;
    for (let i = 0, ahead = xs, left = ys; i < ahead.length; i++) {
      // Read as unsigned, a negative index is a huge one.
      const column = (u + cos * ahead[i] - sin * left[i]) >>> 0;
      const row = (v + sin * ahead[i] + cos * left[i]) >>> 0;
      if (column < width >>> 0 && row < height >>> 0) sum += table[(Math.imul(row, width) + column) | 0];
    }
    return STEP * sum;
  };
}
