import { FREE, OCCUPIED, type Grid } from '../maps/grid.ts';
import type { Point, Pose } from '../math/pose.ts';
import type { Random } from '../math/random.ts';
import { drawMap } from './draw.ts';
import { distanceToShape, type Shape } from './shapes.ts';

/** How a map differs from the room that it shows. */
export interface MapFlaws {
  readonly resolution: number;
  /** Metres on the map for each true one. */
  readonly scale?: number;
  /** The map curves by this many radians for each metre along x. */
  readonly bend?: number;
  /** The share of the floor cells beside a surface that are drawn as part of it. */
  readonly ragged?: number;
}

export interface Survey {
  readonly map: Grid;
  /** Where a true pose lies on the map. */
  inMap(pose: Pose): Pose;
}

/** Draws a flawed map of shapes within a rectangle, outside which all is solid. */
export function survey(
  shapes: readonly Shape[],
  [low, high]: readonly [Point, Point],
  { resolution, scale = 1, bend = 0, ragged = 0 }: MapFlaws,
  random: Random,
): Survey {
  const middle = (low.x + high.x) / 2;
  const sagAt = (x: number): number => (bend * (x - middle) ** 2) / 2;
  const isSolid = (inMap: Point): boolean => {
    const x = inMap.x / scale;
    const y = inMap.y / scale - sagAt(x);
    const isOutside = x < low.x || y < low.y || x > high.x || y > high.y;
    // A mapper marks every cell that a beam ends in, so nothing is too thin to show.
    return isOutside || shapes.some((shape) => distanceToShape(shape, { x, y }) < resolution / 2.001);
  };
  const border = 0.3 + Math.abs(sagAt(low.x)) + random.uniform(0, resolution);
  const clean = drawMap(
    { x: scale * (low.x - border), y: scale * (low.y - border) },
    { x: scale * (high.x + border), y: scale * (high.y + border) },
    resolution,
    isSolid,
  );
  const isBesideSurface = (cell: number): boolean =>
    [1, -1, clean.width, -clean.width].some((step) => clean.cells[cell + step] === OCCUPIED);
  const cells = clean.cells.map((value, cell) =>
    value === FREE && isBesideSurface(cell) && random.uniform() < ragged ? OCCUPIED : value,
  );
  return {
    map: { ...clean, cells },
    inMap: ({ x, y, yaw }) => ({
      x: scale * x,
      y: scale * (y + sagAt(x)),
      yaw: yaw + (bend * (x - middle)) / 2,
    }),
  };
}
