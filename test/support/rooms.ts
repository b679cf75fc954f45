import { cellAtInMap } from '../../src/maps/grid.ts';
import { drawMap } from '../../src/sim/draw.ts';
import { distanceToShape } from '../../src/sim/shapes.ts';

/** A walled room from (0, 0) to (length, width), with things in it. */
export function room(length, width, shapes = [], resolution = 0.05) {
  const isSolid = (p) =>
    p.x < 0 ||
    p.y < 0 ||
    p.x > length ||
    p.y > width ||
    shapes.some((shape) => distanceToShape(shape, p) === 0);
  return drawMap({ x: -0.2, y: -0.2 }, { x: length + 0.2, y: width + 0.2 }, resolution, isSolid);
}

/** A map of a room that ends at the corner `to`. */
export function cropped(world, to) {
  return drawMap(world.origin, to, world.resolution, (point) => world.cells[cellAtInMap(world, point)] !== 0);
}
