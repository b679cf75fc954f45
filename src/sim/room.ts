import type { Grid } from '../maps/grid.ts';
import type { Point } from '../math/pose.ts';
import { drawMap } from './draw.ts';
import { distanceToShape, type Shape } from './shapes.ts';

/** The map of a walled room from (0, 0) to (length, width), with things in it. All sizes are in metres. */
export function room(length: number, width: number, things: readonly Shape[] = [], resolution = 0.05): Grid {
  const isSolid = (point: Point): boolean =>
    point.x < 0 ||
    point.y < 0 ||
    point.x > length ||
    point.y > width ||
    things.some((shape) => distanceToShape(shape, point) === 0);
  return drawMap({ x: -0.2, y: -0.2 }, { x: length + 0.2, y: width + 0.2 }, resolution, isSolid);
}
