import type { Job } from '../math/job.ts';
import { clamp, norm, type Point } from '../math/pose.ts';
import { FREE, MAX_CELLS, OCCUPIED, UNKNOWN, type Grid } from './grid.ts';

/** In hundredths: a hit is a probability of 0.7, and a beam passing through one of 0.42. */
const HIT = 85;
const MISS = -32;
const LIMIT = 1500;
const CELLS_PER_STEP = 50_000;

/** Occupancy mapping with known poses (Moravec and Elfes, 1985; Thrun et al., Probabilistic Robotics, table 9.1). */
export class LogOddsGrid {
  readonly #low: Point;
  readonly #width: number;
  readonly #height: number;
  readonly #resolution: number;
  readonly #logOdds: Int16Array;
  /** The scan that last changed each cell, so that each changes it once; 0 for none. */
  readonly #touchedBy: Uint16Array;
  #scan = 0;

  /** Covers a rectangle of the map, with larger cells if it would otherwise have too many. */
  constructor(low: Point, high: Point, resolution: number) {
    while ((high.x - low.x + 1) * (high.y - low.y + 1) > 0.9 * MAX_CELLS * resolution ** 2) resolution *= 2;
    this.#resolution = resolution;
    this.#low = {
      x: Math.floor(low.x / resolution) * resolution,
      y: Math.floor(low.y / resolution) * resolution,
    };
    this.#width = Math.ceil((high.x - this.#low.x) / resolution) + 1;
    this.#height = Math.ceil((high.y - this.#low.y) / resolution) + 1;
    this.#logOdds = new Int16Array(this.#width * this.#height);
    this.#touchedBy = new Uint16Array(this.#width * this.#height);
  }

  covers({ x, y }: Point): boolean {
    const [u, v] = [(x - this.#low.x) / this.#resolution, (y - this.#low.y) / this.#resolution];
    return u >= 1 && v >= 1 && u < this.#width - 1 && v < this.#height - 1;
  }

  /** One scan: beams from the lidar to things, and to places where they met nothing. All must be covered. */
  add(lidar: Point, hits: readonly Point[], clear: readonly Point[]): void {
    this.#scan = (this.#scan % 0xffff) + 1;
    for (const { x, y } of hits) {
      this.#update(
        Math.floor((y - this.#low.y) / this.#resolution) * this.#width +
          Math.floor((x - this.#low.x) / this.#resolution),
        HIT,
      );
    }
    for (const end of [...hits, ...clear]) this.#trace(lidar, end);
  }

  *toGrid(): Job<Grid> {
    const [width, height] = [this.#width, this.#height];
    const cells = new Int8Array(width * height).fill(UNKNOWN);
    const end = cells.length - width - 1;
    for (let first = width + 1; first < end; first += CELLS_PER_STEP) {
      this.#classify(cells, first, Math.min(end, first + CELLS_PER_STEP));
      yield;
    }
    return { width, height, resolution: this.#resolution, origin: { ...this.#low, yaw: 0 }, cells };
  }

  #classify(cells: Int8Array, first: number, end: number): void {
    const width = this.#width;
    const isFree = (cell: number): boolean => this.#touchedBy[cell] > 0 && this.#logOdds[cell] <= 0;
    for (let cell = first; cell < end; cell++) {
      if (this.#touchedBy[cell] > 0) cells[cell] = this.#logOdds[cell] > 0 ? OCCUPIED : FREE;
      // A cell that only fell between two beams would otherwise stand in the room like a post.
      else if ((isFree(cell - 1) && isFree(cell + 1)) || (isFree(cell - width) && isFree(cell + width)))
        cells[cell] = FREE;
    }
  }

  #trace(from: Point, to: Point): void {
    const resolution = this.#resolution;
    const length = norm(to.x - from.x, to.y - from.y);
    const steps = Math.max(Math.abs(to.x - from.x), Math.abs(to.y - from.y)) / resolution;
    const stepU = (to.x - from.x) / resolution / steps;
    const stepV = (to.y - from.y) / resolution / steps;
    let u = (from.x - this.#low.x) / resolution;
    let v = (from.y - this.#low.y) / resolution;
    // The last half cell is left alone, or a wall's own noise would wear it away.
    for (let left = steps * (1 - resolution / 2 / length); left > 0; left--, u += stepU, v += stepV) {
      this.#update((v | 0) * this.#width + (u | 0), MISS);
    }
  }

  #update(cell: number, change: number): void {
    if (this.#touchedBy[cell] === this.#scan) return;
    this.#touchedBy[cell] = this.#scan;
    this.#logOdds[cell] = clamp(this.#logOdds[cell] + change, -LIMIT, LIMIT);
  }
}
