import type { Point } from '../math/pose.ts';
import { cellAtInMap, type GridShape } from './grid.ts';

/** One place is kept for each square of this side, in metres. */
const SPACING = 0.05;

/** Where the robot has driven, in the map frame. A map in the making can draw a gap narrower once the robot is through it. */
export class TraversedCells {
  readonly #places = new Map<string, Point>();

  add(place: Point): void {
    this.#places.set([place.x, place.y].map((metres) => Math.round(metres / SPACING)).join(), place);
  }

  get places(): Point[] {
    return [...this.#places.values()];
  }
}

/** The cells of map-frame places, and the four beside each, so that they join up. A cell may come twice. */
export function cellsAround(grid: GridShape, places: readonly Point[]): number[] {
  return places.flatMap((place) => {
    const cell = cellAtInMap(grid, place);
    return cell < 0 ? [] : [cell, cell + 1, cell - 1, cell + grid.width, cell - grid.width];
  });
}
