// Draws the maps in maps/ from their dimensions. Run with: npx tsx scripts/draw-maps.ts
import { writeMap } from '../src/formats/map-file.ts';
import type { Point } from '../src/math/pose.ts';
import { drawMap } from '../src/sim/draw.ts';
import { box, disc, distanceToShape, type Shape } from '../src/sim/shapes.ts';

const within = (shapes: Shape[], point: Point): boolean =>
  shapes.some((shape) => distanceToShape(shape, point) === 0);
const span = (x0: number, y0: number, x1: number, y1: number): Shape =>
  box((x0 + x1) / 2, (y0 + y1) / 2, x1 - x0, y1 - y0);

/** A regular hexagon with two corners on its x axis. */
function inHexagon(x: number, y: number, circumradius: number, point: Point): boolean {
  const dx = Math.abs(point.x - x);
  const dy = Math.abs(point.y - y) / Math.sqrt(3);
  return dy <= circumradius / 2 && dx + dy <= circumradius;
}

// The dimensions of Gazebo's turtlebot3_world, by ROBOTIS.
const pillars = [-1.1, 0, 1.1].flatMap((x) => [-1.1, 0, 1.1].map((y) => disc(x, y, 0.15)));
writeMap(
  'maps/turtlebot3_world',
  drawMap(
    { x: -3.3, y: -3 },
    { x: 3.3, y: 3 },
    0.05,
    (point) =>
      !inHexagon(0, 0, 2.933, point) ||
      inHexagon(3.5, 0, 1.173, point) ||
      inHexagon(1.8, 2.7, 0.807, { x: Math.abs(point.x), y: Math.abs(point.y) }) ||
      within(pillars, point),
  ),
);

// A house of our own. Like the world above, it has open floor at (−2, −0.5).
const rooms = [
  span(-6, -1.2, 6, 0.2), // hall
  span(-6, 0.3, -0.5, 4.5), // living room
  span(-0.4, 0.3, 3, 4.5), // kitchen
  span(3.1, 0.3, 6, 4.5), // study
  span(-6, -4.5, -2, -1.3), // bedroom
  span(-1.9, -4.5, 0.6, -1.3), // bathroom
  span(0.7, -4.5, 6, -1.3), // second bedroom
];
const doors = [
  box(-2.6, 0.25, 1.4, 0.2),
  box(1.9, 0.25, 0.8, 0.2),
  box(3.9, 0.25, 0.8, 0.2),
  box(-0.45, 3, 0.2, 1),
  box(-3.1, -1.25, 0.8, 0.2),
  box(-0.35, -1.25, 0.7, 0.2),
  box(1.6, -1.25, 0.8, 0.2),
];
const legs = (x: number, y: number, length: number, width: number): Shape[] =>
  [-1, 1].flatMap((i) => [-1, 1].map((j) => box(x + (i * length) / 2, y + (j * width) / 2, 0.1, 0.1)));
const furniture = [
  span(-6, 1.2, -5.1, 3.4), // sofa
  box(-3.9, 2.3, 0.6, 1.1), // coffee table
  box(-3.9, 3.95, 0.7, 0.7, 0.3), // armchair
  span(-2.4, 4.1, -0.9, 4.5), // shelf
  disc(-0.9, 0.7, 0.22), // plant
  span(-0.4, 3.9, 3, 4.5), // counter
  span(2.4, 2.2, 3, 3.9),
  ...legs(0.8, 1.8, 1.2, 0.8), // dining table
  span(4.2, 3.8, 6, 4.5), // desk
  disc(5, 3.3, 0.25), // chair
  span(5.65, 0.6, 6, 2.4), // bookcase
  span(-6, -3.9, -4, -2.3), // bed
  span(-2.6, -4.5, -2, -2.8), // wardrobe
  span(-1.9, -4.5, -0.2, -3.75), // bath
  disc(0.35, -2.6, 0.25), // basin
  span(4, -4.5, 6, -3.4), // bed
  span(2.8, -1.8, 4.4, -1.3), // dresser
  box(1.6, -3.6, 0.6, 0.6, 0.6), // chest
  span(5.6, -1.2, 6, -0.3), // shoe rack
];
writeMap(
  'maps/house',
  drawMap(
    { x: -6.3, y: -4.8 },
    { x: 6.3, y: 4.8 },
    0.05,
    (point) => !within([...rooms, ...doors], point) || within(furniture, point),
  ),
);
