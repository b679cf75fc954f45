import type { Job } from '../math/job.ts';
import { distance, norm, wrapAngle, type Point, type Pose } from '../math/pose.ts';
import type { SurfelMap } from './surfel-map.ts';
import { evenSubset, onePerSquare } from '../math/subset.ts';

/** Metres a cell. Least squares does the rest. */
const CELL = 0.1;
const HIT_SIGMA = 0.1;
const MAX_LEVEL = 5;

export interface SearchWindow {
  readonly centre: Pose;
  /** Either way, in metres and radians. */
  readonly reach: number;
  readonly turn: number;
}

export interface Correlation {
  readonly pose: Pose;
  /** From 0 to 1: the mean likelihood of the points. */
  readonly score: number;
}

interface Branch {
  readonly cells: Int32Array;
  readonly yaw: number;
  readonly column: number;
  readonly row: number;
  readonly sum: number;
}

/**
 * Correlative scan matching (Olson, 2009) by branch and bound (Hess et al., 2016). It finds the best pose of the
 * whole window, as trying each one would, but rules out most by coarse grids that hold an upper bound.
 */
export class Correlator {
  readonly #window: SearchWindow;
  readonly #span: number;
  readonly #width: number;
  /** Level k holds the best of the 2^k × 2^k cells from each on. */
  readonly #levels: Uint8Array[];
  readonly #roots: Branch[] = [];
  readonly #count: number;

  /** `points` are in the frame whose pose is sought. */
  constructor(map: SurfelMap, points: readonly Point[], window: SearchWindow) {
    this.#window = window;
    this.#count = points.length;
    this.#span = Math.ceil(window.reach / CELL);
    const depth = Math.min(MAX_LEVEL, Math.floor(Math.log2(this.#span + 1)));
    const ranges = points.map(({ x, y }) => norm(x, y)).sort((a, b) => a - b);
    const half = Math.ceil((ranges.at(-1) ?? 0) / CELL) + this.#span + (1 << depth) + 1;
    this.#width = 2 * half;
    this.#levels = [rasterize(map, window.centre, half)];
    for (let level = 1; level <= depth; level++)
      this.#levels.push(pool(this.#levels[level - 1], this.#width, 1 << (level - 1)));

    // A step moves all but the farthest points by less than a cell and a half.
    const steps = Math.ceil(
      window.turn / Math.min(0.05, (1.5 * CELL) / (ranges[Math.floor(0.9 * ranges.length)] ?? 1)),
    );
    for (let k = -steps; k <= steps; k++) {
      const yaw = window.centre.yaw + (steps && (k * window.turn) / steps);
      const [cos, sin] = [Math.cos(yaw) / CELL, Math.sin(yaw) / CELL];
      const cells = new Int32Array(points.length);
      points.forEach(
        ({ x, y }, i) =>
          (cells[i] =
            Math.floor(half + sin * x + cos * y) * this.#width + Math.floor(half + cos * x - sin * y)),
      );
      for (let row = -this.#span; row <= this.#span; row += 1 << depth) {
        for (let column = -this.#span; column <= this.#span; column += 1 << depth)
          this.#roots.push(this.#branch(cells, yaw, column, row, depth));
      }
    }
    this.#roots.sort((a, b) => b.sum - a.sum);
  }

  /** The best pose that scores above `least`, leaving out the neighbourhood of `except`. */
  *best(least: number, except?: Pose): Job<Correlation | undefined> {
    const found = { sum: least * 255 * this.#count, pose: undefined as Pose | undefined };
    for (const root of this.#roots) {
      if (root.sum <= found.sum) break;
      this.#descend(root, this.#levels.length - 1, found, except);
      yield;
    }
    return found.pose && { pose: found.pose, score: found.sum / (255 * this.#count) };
  }

  #descend(
    branch: Branch,
    level: number,
    found: { sum: number; pose: Pose | undefined },
    except: Pose | undefined,
  ): void {
    const { cells, yaw, column, row } = branch;
    if (level === 0) {
      const pose = {
        x: this.#window.centre.x + column * CELL,
        y: this.#window.centre.y + row * CELL,
        yaw: wrapAngle(yaw),
      };
      if (except && distance(pose, except) < 0.6 && Math.abs(wrapAngle(yaw - except.yaw)) < 0.2) return;
      [found.sum, found.pose] = [branch.sum, pose];
      return;
    }
    const step = 1 << (level - 1);
    const children: Branch[] = [];
    for (let down = row; down <= Math.min(this.#span, row + step); down += step) {
      for (let across = column; across <= Math.min(this.#span, column + step); across += step) {
        const child = this.#branch(cells, yaw, across, down, level - 1);
        if (child.sum > found.sum) children.push(child);
      }
    }
    for (const child of children.sort((a, b) => b.sum - a.sum))
      if (child.sum > found.sum) this.#descend(child, level - 1, found, except);
  }

  #branch(cells: Int32Array, yaw: number, column: number, row: number, level: number): Branch {
    const grid = this.#levels[level];
    const shift = row * this.#width + column;
    let sum = 0;
    for (let i = 0; i < cells.length; i++) sum += grid[cells[i] + shift];
    return { cells, yaw, column, row, sum };
  }
}

/** The likelihood of a hit by its squared distance, in sixteenths of a cell squared. */
const LIKELIHOOD = Uint8Array.from(
  { length: 256 },
  (_, i) => 255 * Math.exp((-(i / 16) * CELL * CELL) / (2 * HIT_SIGMA ** 2)),
);

function rasterize({ surfels, count }: SurfelMap, centre: Point, half: number): Uint8Array {
  const width = 2 * half;
  const grid = new Uint8Array(width * width);
  for (let i = 0; i < 4 * count; i += 4) {
    const u = half + (surfels[i] - centre.x) / CELL;
    const v = half + (surfels[i + 1] - centre.y) / CELL;
    if (!(u >= 2 && v >= 2 && u < width - 2 && v < width - 2)) continue;
    for (let row = (v | 0) - 2; row <= (v | 0) + 2; row++) {
      for (let column = (u | 0) - 2; column <= (u | 0) + 2; column++) {
        const value = LIKELIHOOD[(16 * ((column + 0.5 - u) ** 2 + (row + 0.5 - v) ** 2)) | 0];
        if (value > grid[row * width + column]) grid[row * width + column] = value;
      }
    }
  }
  return grid;
}

/** Most of a grid is empty, so each filled cell is pushed to the four that cover it. */
function pool(finer: Uint8Array, width: number, step: number): Uint8Array {
  const coarser = new Uint8Array(finer.length);
  const words = new Uint32Array(finer.buffer);
  for (let word = 0; word < words.length; word++) {
    if (words[word] === 0) continue;
    for (let cell = 4 * word; cell < 4 * word + 4; cell++) {
      const value = finer[cell];
      for (let k = 0; k < 4; k++) {
        const target = cell - (k & 1) * step - (k >> 1) * step * width;
        if (target >= 0 && value > coarser[target]) coarser[target] = value;
      }
    }
  }
  return coarser;
}

/** At most `count` of some surfels as points: spread evenly, and near enough to keep the grids small. */
export function searchPoints(
  surfels: ArrayLike<number>,
  count: number,
  size = surfels.length / 4,
): readonly Point[] {
  const points: Point[] = [];
  for (let i = 0; i < 4 * size; i += 4) {
    if (norm(surfels[i], surfels[i + 1]) < 15) points.push({ x: surfels[i], y: surfels[i + 1] });
  }
  return evenSubset(onePerSquare(points, 0.15), count);
}
