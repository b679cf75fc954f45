import { cellCentreInMap, FREE, OCCUPIED, UNKNOWN, type Grid } from '../maps/grid.ts';
import type { Point } from '../math/pose.ts';

/**
 * Draws the map that a perfect survey of a rectangle would give: open floor free, the surface of solid things
 * occupied, and their insides unknown.
 */
export function drawMap(
  low: Point,
  high: Point,
  resolution: number,
  isSolid: (point: Point) => boolean,
): Grid {
  const width = Math.round((high.x - low.x) / resolution);
  const height = Math.round((high.y - low.y) / resolution);
  const grid = {
    width,
    height,
    resolution,
    origin: { ...low, yaw: 0 },
    cells: new Int8Array(width * height),
  };
  const floor = grid.cells.map((_, cell) => Number(!isSolid(cellCentreInMap(grid, cell))));
  const isFloor = (column: number, row: number): boolean =>
    column >= 0 && column < width && floor[row * width + column] === 1;
  const cells = floor.map((open, cell) => {
    if (open) return FREE;
    const offsets = [-1, 0, 1];
    const touchesFloor = offsets.some((dy) =>
      offsets.some((dx) => isFloor((cell % width) + dx, Math.floor(cell / width) + dy)),
    );
    return touchesFloor ? OCCUPIED : UNKNOWN;
  });
  return { ...grid, cells };
}
