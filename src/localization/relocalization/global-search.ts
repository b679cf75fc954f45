import { isFree } from '../../maps/grid.ts';
import type { Job } from '../../math/job.ts';
import { clamp, distance, norm, wrapAngle, type Point, type Pose } from '../../math/pose.ts';
import type { SurfaceMap } from '../models/surface-map.ts';

/** Points further than this from the robot, in metres, must be left out of a search. */
export const SEARCH_RANGE = 14;
/** The lattice's cells are the smallest multiple of the map's that is this large, in metres, and gives at most so many. */
const [MIN_CELL, MAX_CELLS] = [0.06, 2e6];
const HIT_SIGMA = 0.09;
/** The coarsest level's squares are about this large, in metres. */
const ROOT_SIZE = 1.6;
/** The width of a band of misfit, as a share of the perfect score. */
const BAND = 1 / 32;
/** Poses are told apart at this size, in metres and radians. */
const [PLACE_SIZE, PLACE_ANGLE] = [0.4, Math.PI / 10];

/** The score is the mean likelihood of the points, from 0 to 1. */
export type Match = Pose & { readonly score: number };

/** Poses count from the `least` score up, and from a share of the best one's. */
export type SearchLimits = Readonly<Record<'least' | 'shareOfBest' | 'maxPlaces', number>>;

export function isSamePlace(a: Pose, b: Pose): boolean {
  return distance(a, b) < 0.3 && Math.abs(wrapAngle(a.yaw - b.yaw)) < 0.3;
}

/**
 * Scan matching over a whole map by branch and bound (Hess et al., 2016). It finds what trying every free cell and
 * heading would, but rules out most of them by coarse tables that hold an upper bound. Works in the grid frame.
 */
export class GlobalSearch {
  readonly cell: number;
  /** Of the tables, which have an empty border as wide as the search's range, so that no look-up needs a check. */
  readonly width: number;
  readonly border: number;
  readonly columns: number;
  readonly rows: number;
  /** Level k holds the best likelihood of the 2^k × 2^k cells from each on. Its lowest bit says if any is free. */
  readonly levels: Uint8Array[] = [];

  private constructor({ grid }: SurfaceMap, stride: number) {
    this.cell = stride * grid.resolution;
    this.border = Math.ceil((SEARCH_RANGE + 2 * ROOT_SIZE) / this.cell);
    this.columns = Math.ceil(grid.width / stride);
    this.rows = Math.ceil(grid.height / stride);
    this.width = this.columns + 2 * this.border;
  }

  static *build(surfaces: SurfaceMap): Job<GlobalSearch> {
    const { grid } = surfaces;
    const stride = Math.ceil(
      Math.max(MIN_CELL / grid.resolution - 1e-3, Math.sqrt(grid.cells.length / MAX_CELLS)),
    );
    const search = new GlobalSearch(surfaces, stride);
    const { width, border, cell, levels } = search;
    const finest = new Uint8Array(width * (search.rows + 2 * border));
    const sigma = Math.max(HIT_SIGMA, 0.9 * cell);
    for (let row = 0; row < grid.height; row++) {
      for (let column = 0, from = row * grid.width; column < grid.width; column++, from++) {
        const z = surfaces.wallDistance(from) / sigma;
        const to = (border + Math.floor(row / stride)) * width + border + Math.floor(column / stride);
        const value = z < 3 ? 255 * Math.exp((-z * z) / 2) : 0;
        finest[to] = merge(finest[to], (value & 254) | Number(isFree(grid.cells[from])));
      }
      if (row % 16 === 0) yield;
    }
    levels.push(finest);
    for (let step = 1; 2 * step * cell < 1.25 * ROOT_SIZE; step *= 2) {
      const [finer, coarser] = [levels[levels.length - 1], new Uint8Array(finest.length)];
      for (let row = border - 2 * step; row < border + search.rows; row++) {
        poolRow(finer, coarser, row * width, width, step);
        if (row % 32 === 0) yield;
      }
      levels.push(coarser);
    }
    return search;
  }

  /** For each heading tried: where base-frame points fall in the tables, seen from the first cell. */
  offsetsOf(points: readonly Point[]): Int32Array[] {
    const ranges = points.map(({ x, y }) => norm(x, y)).sort((a, b) => a - b);
    // A step moves all but the farthest points by less than a cell and a half.
    const far = ranges[Math.floor(0.8 * ranges.length)];
    const count = Math.ceil((2 * Math.PI) / clamp((1.5 * this.cell) / far, 0.015, 0.06));
    return Array.from({ length: count }, (_, k) => {
      const cos = Math.cos((2 * Math.PI * k) / count) / this.cell;
      const sin = Math.sin((2 * Math.PI * k) / count) / this.cell;
      return Int32Array.from(
        points,
        ({ x, y }) => Math.round(sin * x + cos * y) * this.width + Math.round(cos * x - sin * y),
      );
    });
  }

  poseOf(index: number, heading: number, headings: number): Pose {
    return {
      x: ((index % this.width) - this.border + 0.5) * this.cell,
      y: (Math.floor(index / this.width) - this.border + 0.5) * this.cell,
      yaw: wrapAngle((2 * Math.PI * heading) / headings),
    };
  }

  /** The best pose of each place from which the points fit, best first. */
  *find(points: readonly Point[], limits: SearchLimits): Job<Match[]> {
    const { width, border, levels } = this;
    const offsets = this.offsetsOf(points);
    const top = levels.length - 1;
    const perfect = 255 * points.length;
    const found = new Findings(limits, perfect);
    const descend = (heading: number, index: number, level: number, misfit: number): void => {
      if (level === 0) return found.add(this.poseOf(index, heading, offsets.length), misfit);
      const step = 1 << (level - 1);
      for (let k = 0; k < 4; k++) {
        const child = index + (k & 1) * step + (k >> 1) * step * width;
        const own = misfitOf(levels[level - 1], offsets[heading], child, found.allowed);
        if (own <= found.allowed) descend(heading, child, level - 1, own);
      }
    };

    const [across, band] = [Math.ceil(this.columns / 2 ** top), Math.ceil(BAND * perfect)];
    const roots = new Int32Array(across * Math.ceil(this.rows / 2 ** top) * offsets.length);
    // The first pass scores the roots. The others descend by bands of misfit, and within a band by place, to stay in the cache.
    for (let least = -band; least <= found.allowed; least += band) {
      for (let square = 0, root = 0; root < roots.length; square++) {
        const index =
          (border + (Math.floor(square / across) << top)) * width + border + ((square % across) << top);
        for (let heading = 0; heading < offsets.length; heading++, root++) {
          if (least < 0) roots[root] = misfitOf(levels[top], offsets[heading], index, found.allowed);
          else if (roots[root] >= least && roots[root] < least + band && roots[root] <= found.allowed)
            descend(heading, index, top, 0);
        }
        yield;
      }
    }
    return found.result();
  }
}

/** How far the points fall short of a perfect score. It stops adding once that is more than `allowed`. */
function misfitOf(table: Uint8Array, offsets: Int32Array, index: number, allowed: number): number {
  let misfit = table[index] & 1 ? 0 : allowed + 1;
  let i = 0;
  // Four look-ups at a time overlap in the processor.
  for (; i + 3 < offsets.length && misfit <= allowed; i += 4) {
    misfit += 510 - (table[index + offsets[i]] | 1) - (table[index + offsets[i + 1]] | 1);
    misfit += 510 - (table[index + offsets[i + 2]] | 1) - (table[index + offsets[i + 3]] | 1);
  }
  for (; i < offsets.length && misfit <= allowed; i++) misfit += 255 - (table[index + offsets[i]] | 1);
  return misfit;
}

const merge = (a: number, b: number): number => (a > b ? a : b) | ((a | b) & 1);

function poolRow(finer: Uint8Array, coarser: Uint8Array, start: number, width: number, step: number): void {
  for (let i = start, above = start + step * width; i < start + width - step; i++, above++)
    coarser[i] = merge(merge(finer[i], finer[i + step]), merge(finer[above], finer[above + step]));
}

/** The best pose so far of each place, and the misfit beyond which a pose is of no interest. */
class Findings {
  allowed: number;
  readonly #limits: SearchLimits;
  readonly #perfect: number;
  #places = new Map<number, { pose: Pose; misfit: number }>();

  constructor(limits: SearchLimits, perfect: number) {
    this.#limits = limits;
    this.#perfect = perfect;
    this.allowed = Math.floor((1 - limits.least) * perfect);
  }

  add(pose: Pose, misfit: number): void {
    const square = Math.floor(pose.x / PLACE_SIZE) * 2 ** 16 + Math.floor(pose.y / PLACE_SIZE);
    const key = 32 * square + Math.round(pose.yaw / PLACE_ANGLE);
    if (misfit >= (this.#places.get(key)?.misfit ?? Infinity)) return;
    this.#places.set(key, { pose, misfit });
    const nearBest = Math.floor(this.#perfect - this.#limits.shareOfBest * (this.#perfect - misfit));
    this.allowed = Math.min(this.allowed, nearBest);
    if (this.#places.size > 2 * this.#limits.maxPlaces) this.#prune();
  }

  result(): Match[] {
    this.#prune();
    const places = [...this.#places.values()];
    return places.map(({ pose, misfit }) => ({ ...pose, score: 1 - misfit / this.#perfect }));
  }

  #prune(): void {
    const { maxPlaces } = this.#limits;
    const ranked = [...this.#places].filter(([, { misfit }]) => misfit <= this.allowed);
    ranked.sort(([, a], [, b]) => a.misfit - b.misfit);
    this.allowed = Math.min(this.allowed, ranked.at(maxPlaces)?.[1].misfit ?? Infinity);
    this.#places = new Map(ranked.slice(0, maxPlaces));
  }
}
