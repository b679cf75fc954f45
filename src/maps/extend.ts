import { compose, type Point } from '../math/pose.ts';
import { MAX_CELLS, toGridFrame, UNKNOWN, type Grid } from './grid.ts';

/** Metres of unknown space left around each point, and the most by which a side grows. */
const ROOM = 1.5;
const MAX_GROWTH = 50;

/** The map with enough unknown space added to hold some map-frame points; or the map itself, if none is needed or too much. */
export function extendToHold(map: Grid, points: readonly Point[], maxGrowth = MAX_GROWTH): Grid {
  const { width, height, resolution, origin } = map;
  const inGrid = points.map((point) => toGridFrame(map, point));
  const growth = (excesses: number[]): number =>
    excesses.reduce((most, metres) => Math.max(most, Math.ceil((metres + ROOM) / resolution)), 0);
  const left = growth(inGrid.map(({ x }) => -x));
  const below = growth(inGrid.map(({ y }) => -y));
  const right = growth(inGrid.map(({ x }) => x - width * resolution));
  const above = growth(inGrid.map(({ y }) => y - height * resolution));
  const [newWidth, newHeight, most] = [
    left + width + right,
    below + height + above,
    Math.max(left, below, right, above),
  ];
  if (most === 0 || most * resolution > maxGrowth || newWidth * newHeight > MAX_CELLS) return map;
  const cells = new Int8Array(newWidth * newHeight).fill(UNKNOWN);
  for (let row = 0; row < height; row++)
    cells.set(map.cells.subarray(row * width, (row + 1) * width), (row + below) * newWidth + left);
  return {
    width: newWidth,
    height: newHeight,
    resolution,
    origin: compose(origin, { x: -left * resolution, y: -below * resolution, yaw: 0 }),
    cells,
  };
}
