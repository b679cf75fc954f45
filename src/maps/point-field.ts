import { IDENTITY, norm, type Point, type Pose } from '../math/pose.ts';
import type { GridShape } from './grid.ts';

const CELLS_ACROSS = 80;

/**
 * The distance to the nearest of a set of points, in a square window around the robot. Each cell remembers
 * its nearest point, so answers are good to a millimetre or two although the cells are centimetres wide.
 */
export class PointField implements GridShape {
  readonly width = CELLS_ACROSS;
  readonly height = CELLS_ACROSS;
  resolution = 1;
  origin: Pose = IDENTITY;
  /** Distances are capped at this. */
  reach = 0;
  readonly #squared = new Float32Array(CELLS_ACROSS ** 2);
  readonly #nearest = new Int32Array(CELLS_ACROSS ** 2).fill(-1);
  points: readonly Point[] = [];

  rebuild(centre: Point, halfSize: number, reach: number, points: readonly Point[]): void {
    this.resolution = (2 * halfSize) / CELLS_ACROSS;
    this.origin = { x: centre.x - halfSize, y: centre.y - halfSize, yaw: 0 };
    this.reach = reach;
    this.points = points;
    this.#squared.fill(Infinity);
    this.#nearest.fill(-1);
    for (let i = 0; i < points.length; i++) this.#stamp(i);
  }

  get halfSize(): number {
    return (this.resolution * CELLS_ACROSS) / 2;
  }

  add(points: readonly Point[]): void {
    const first = this.points.length;
    this.points = this.points.concat(points);
    for (let i = first; i < this.points.length; i++) this.#stamp(i);
  }

  /** The distance at a cell's centre. */
  cellDistance(cell: number): number {
    return Math.min(this.reach, Math.sqrt(this.#squared[cell]) * this.resolution);
  }

  distanceAt(x: number, y: number): number {
    const column = Math.floor((x - this.origin.x) / this.resolution - 0.5);
    const row = Math.floor((y - this.origin.y) / this.resolution - 0.5);
    if (!(column >= 0 && row >= 0 && column < CELLS_ACROSS - 1 && row < CELLS_ACROSS - 1)) return this.reach;
    const cell = row * CELLS_ACROSS + column;
    if (this.#nearest[cell] < 0) return this.reach;
    return Math.min(
      this.reach,
      this.#toPointOf(cell, x, y),
      this.#toPointOf(cell + 1, x, y),
      this.#toPointOf(cell + CELLS_ACROSS, x, y),
      this.#toPointOf(cell + CELLS_ACROSS + 1, x, y),
    );
  }

  #toPointOf(cell: number, x: number, y: number): number {
    const index = this.#nearest[cell];
    return index < 0 ? Infinity : norm(this.points[index].x - x, this.points[index].y - y);
  }

  #stamp(index: number): void {
    const squared = this.#squared;
    const nearest = this.#nearest;
    const u = (this.points[index].x - this.origin.x) / this.resolution - 0.5;
    const v = (this.points[index].y - this.origin.y) / this.resolution - 0.5;
    const span = this.reach / this.resolution + 1.5;
    const lastRow = Math.min(CELLS_ACROSS - 1, Math.floor(v + span));
    for (let row = Math.max(0, Math.ceil(v - span)); row <= lastRow; row++) {
      const half = Math.sqrt(span * span - (row - v) * (row - v));
      const lastColumn = Math.min(CELLS_ACROSS - 1, Math.floor(u + half)) | 0;
      for (let column = Math.max(0, Math.ceil(u - half)) | 0; column <= lastColumn; column++) {
        const cell = row * CELLS_ACROSS + column;
        const square = (column - u) * (column - u) + (row - v) * (row - v);
        if (square < squared[cell]) {
          squared[cell] = square;
          nearest[cell] = index;
        }
      }
    }
  }
}
