import { transformPoints, type Point } from '../math/pose.ts';
import type { Random } from '../math/random.ts';
import { cellAt, isFree, isOccupied, MIN_WALLED, type Grid } from './grid.ts';
import { ransacLines, splitAndMerge, type Segment } from './line-extraction.ts';

export const LINE_METHODS = ['split', 'ransac'] as const;
export type LineMethod = (typeof LINE_METHODS)[number];

/** A map's straight walls, in the map frame: the edge of its free space, but not where that is only unexplored. */
export function mapLines(grid: Grid, method: LineMethod, random: Random): Segment[] {
  const { resolution } = grid;
  const options = {
    tolerance: Math.max(0.03, 0.9 * resolution),
    maxGap: 3 * resolution,
    minLength: Math.max(0.3, 5 * resolution),
  };
  const outlines = outlinesOf(grid);
  const offsets = [-1.4, -0.5, 0.5, 1.4].map((cells) => cells * resolution);
  const isByWall = ({ x, y }: Point): boolean =>
    offsets.some((dx) => offsets.some((dy) => isOccupied(grid.cells[cellAt(grid, x + dx, y + dy)])));
  const walls = outlines.map((outline) => outline.filter(isByWall));
  return (walls.flat().length >= MIN_WALLED * outlines.flat().length ? walls : outlines)
    .map((points) => transformPoints(grid.origin, points))
    .flatMap((points) =>
      method === 'split' ? splitAndMerge(points, options) : ransacLines(points, options, random),
    );
}

/** East, north, west, south. */
const STEP_X = [1, 0, -1, 0];
const STEP_Y = [0, 1, 0, -1];

/** Each closed edge of the free space, as the middles of its cell sides in order from a corner. In the grid frame. */
function outlinesOf({ width, height, resolution, cells }: Grid): Point[][] {
  const free = (column: number, row: number): boolean =>
    column >= 0 && row >= 0 && column < width && row < height && isFree(cells[row * width + column]);
  const followed = new Uint8Array(cells.length);
  const outlines: Point[][] = [];
  for (let cell = 0; cell < cells.length; cell++) {
    let [column, row, side] = [cell % width, Math.floor(cell / width), 3];
    if (!free(column, row) || free(column, row - 1) || followed[cell] & (1 << side)) continue;
    const outline: Point[] = [];
    while (!(followed[row * width + column] & (1 << side))) {
      followed[row * width + column] |= 1 << side;
      outline.push({
        x: (column + 0.5 + STEP_X[side] / 2) * resolution,
        y: (row + 0.5 + STEP_Y[side] / 2) * resolution,
      });
      // The wall stays on the right: turn left into a corner, go straight on, or turn right round one.
      const ahead = (side + 1) % 4;
      const [nextColumn, nextRow] = [column + STEP_X[ahead], row + STEP_Y[ahead]];
      if (!free(nextColumn, nextRow)) side = ahead;
      else if (!free(nextColumn + STEP_X[side], nextRow + STEP_Y[side]))
        [column, row] = [nextColumn, nextRow];
      else [column, row, side] = [nextColumn + STEP_X[side], nextRow + STEP_Y[side], (side + 3) % 4];
    }
    outlines.push(outline);
  }
  return outlines;
}
