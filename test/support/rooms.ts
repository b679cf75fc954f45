import { cellAtInMap } from '../../src/maps/grid.ts';
import { drawMap } from '../../src/sim/draw.ts';
import { box, distanceToShape } from '../../src/sim/shapes.ts';

export const at = (x, y, yaw = 0) => ({ x, y, yaw });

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

/** Two rooms, 6 × 3 m together, joined by a door at (3, 1.5). */
export function twoRooms(door, resolution = 0.05) {
  const wall = (3 - door) / 2;
  return room(6, 3, [box(3, wall / 2, 0.1, wall), box(3, 3 - wall / 2, 0.1, wall)], resolution);
}

export const ROOM = room(5, 3, [box(4.6, 2.7, 0.8, 0.6), box(0.2, 0.2, 0.4, 0.4)]);
