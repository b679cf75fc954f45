import { compose } from '../../../src/math/pose.ts';
import { box, disc } from '../../../src/sim/shapes.ts';
import { room } from '../rooms.ts';

const WALL = 0.1;
/** Rooms are this deep, and the hall between their two rows this wide, in metres. */
const DEPTH = 4;
const HALL = 1.8;

/** Two rows of furnished rooms along a hall that runs from `left` for `length` metres. */
function wing(random, left, length, narrow) {
  const [shapes, doors] = [[], []];
  for (const side of [-1, 1]) {
    const middle = DEPTH + HALL / 2;
    const wallY = middle + side * (HALL / 2 + WALL / 2);
    for (let x = left; x < left + length - 1;) {
      const wanted = snap(random.uniform(3, 6));
      const width = left + length - x < wanted + 3 ? left + length - x : wanted;
      const door = random.uniform() < 0.15 ? snap(narrow + (random.index(2) ? 0.1 : 0.2) + 0.024) : 0.9;
      const before = snap(random.uniform(0.5, width - door - 0.6));
      const after = width - before - door;
      shapes.push(
        box(x + before / 2, wallY, before, WALL),
        box(x + width - after / 2, wallY, after, WALL),
        box(x + width - WALL / 2, middle + side * (HALL / 2 + DEPTH / 2), WALL, DEPTH),
      );
      doors.push({ x: x + before + door / 2, y: wallY, yaw: 0, width: door });
      for (let count = 2 + random.index(3); count > 0; count--) {
        const [u, v] = [x + random.uniform(0, width), middle + side * (HALL / 2 + random.uniform(2, DEPTH))];
        const size = () => random.uniform(0.3, 1.2);
        shapes.push(count % 3 ? box(u, v, size(), size(), random.index(2) * size()) : disc(u, v, size() / 3));
      }
      x += width;
    }
  }
  return { shapes, doors };
}

const snap = (metres) => Math.round(metres / 0.05) * 0.05;

/**
 * A seeded floor of offices, at any angle to its frame. Some doors are only 10 or 20 cm wider than `narrow`, to the next
 * cell. With `corridor`, that many metres of bare corridor join two wings; `isBare` tells what lies in it.
 */
export function offices(random, narrow, corridor = 0) {
  const length = snap(corridor ? random.uniform(7, 10) : random.uniform(18, 28));
  const wings = [0, ...(corridor ? [length + corridor] : [])].map((left) =>
    wing(random, left, length, narrow),
  );
  const shapes = wings.flatMap((each) => each.shapes);
  for (const y of corridor ? [DEPTH / 2, 1.5 * DEPTH + HALL] : [])
    shapes.push(box(length + corridor / 2, y, corridor, DEPTH));
  const plan = room(wings.length * length + corridor, 2 * DEPTH + HALL, shapes);
  const frame = {
    x: random.uniform(-9, 9),
    y: random.uniform(-9, 9),
    yaw: random.index(2) * random.uniform(-3, 3),
  };
  const along = ({ x, y }) => Math.cos(frame.yaw) * (x - frame.x) + Math.sin(frame.yaw) * (y - frame.y);
  return {
    grid: { ...plan, origin: compose(frame, plan.origin) },
    doors: wings
      .flatMap(({ doors }) => doors)
      .map((door) => ({ ...compose(frame, door), width: door.width })),
    isBare: (point) => along(point) > length && along(point) < length + corridor,
  };
}
