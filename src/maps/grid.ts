import { between, clamp, transformPoint, type Point, type Pose } from '../math/pose.ts';

export const FREE = 0;
export const OCCUPIED = 100;
export const UNKNOWN = -1;

/** The largest map that Trundle accepts: 400 m square at 5 cm. */
export const MAX_CELLS = 64_000_000;

/** Where less than this share of the free space's edge is occupied, a map's walls are grey, and all of the edge counts. */
export const MIN_WALLED = 0.25;

/** A raster's place in the map. The grid frame starts at the outer corner of cell (0, 0), in metres. */
export interface GridShape {
  readonly width: number;
  readonly height: number;
  /** Metres a cell. */
  readonly resolution: number;
  /** `mapFromGrid`. */
  readonly origin: Pose;
}

/** Row-major occupancy from the bottom row up, as in nav_msgs/OccupancyGrid: 0–100, or −1 for unknown. */
export interface Grid extends GridShape {
  readonly cells: Int8Array;
}

/** Graded maps (`mode: scale`) become walls from map_server's default threshold up. */
export function isOccupied(value: number): boolean {
  return value >= 65;
}

export function isFree(value: number): boolean {
  return value >= 0 && value < 65;
}

/** Unknown counts as solid: on many real maps most of the walls are grey. */
export function isNotFree(value: number): boolean {
  return !isFree(value);
}

export function toGridFrame(shape: GridShape, inMap: Point & { yaw?: number }): Pose {
  return between(shape.origin, { x: inMap.x, y: inMap.y, yaw: inMap.yaw ?? 0 });
}

/** The index of the cell at a grid-frame position, or −1 outside. */
export function cellAt({ width, height, resolution }: GridShape, x: number, y: number): number {
  const column = Math.floor(x / resolution);
  const row = Math.floor(y / resolution);
  return column >= 0 && row >= 0 && column < width && row < height ? row * width + column : -1;
}

/** Likewise at a map-frame position. */
export function cellAtInMap(shape: GridShape, inMap: Point): number {
  const { x, y } = toGridFrame(shape, inMap);
  return cellAt(shape, x, y);
}

/** In the grid frame. */
export function cellCentre({ width, resolution }: GridShape, cell: number): Point {
  return { x: ((cell % width) + 0.5) * resolution, y: (Math.floor(cell / width) + 0.5) * resolution };
}

export function cellCentreInMap(shape: GridShape, cell: number): Point {
  return transformPoint(shape.origin, cellCentre(shape, cell));
}

/** Bilinear interpolation between cell centres at a grid-frame position, level beyond the outermost. */
export function sampleField(shape: GridShape, field: Float32Array, x: number, y: number): number {
  const { width, height, resolution } = shape;
  const u = clamp(x / resolution - 0.5, 0, width - 1);
  const v = clamp(y / resolution - 0.5, 0, height - 1);
  const column = u | 0;
  const row = v | 0;
  const below = row * width + column;
  const above = row + 1 < height ? below + width : below;
  const right = column + 1 < width ? 1 : 0;
  const low = field[below] + (field[below + right] - field[below]) * (u - column);
  const high = field[above] + (field[above + right] - field[above]) * (u - column);
  return low + (high - low) * (v - row);
}

/** `graded` cells, between free and occupied, come only from maps in scale or raw mode. */
export function countCells({ cells }: Grid): Record<'free' | 'occupied' | 'unknown' | 'graded', number> {
  const counts = { free: 0, occupied: 0, unknown: 0, graded: 0 };
  for (let cell = 0; cell < cells.length; cell++) {
    const value = cells[cell];
    if (value === FREE) counts.free++;
    else if (value === OCCUPIED) counts.occupied++;
    else if (value === UNKNOWN) counts.unknown++;
    else counts.graded++;
  }
  return counts;
}

export function hasSameLayout(a: GridShape, b: GridShape): boolean {
  const layout = ({ width, height, resolution, origin }: GridShape): string =>
    JSON.stringify([width, height, resolution, origin]);
  return layout(a) === layout(b);
}

export function hasSameCells({ cells }: Grid, { cells: others }: Grid): boolean {
  if (cells.length !== others.length) return false;
  for (let cell = 0; cell < cells.length; cell++) if (cells[cell] !== others[cell]) return false;
  return true;
}
