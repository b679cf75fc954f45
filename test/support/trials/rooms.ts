import { transformPoint } from '../../../src/math/pose.ts';
import { box, disc, distanceToShape } from '../../../src/sim/shapes.ts';
import { pick } from '../endurance/faults.ts';

const WALL = 0.1;

/** A wall from one point to another. */
export function wall([x0, y0], [x1, y1], material) {
  const shape = box(
    (x0 + x1) / 2,
    (y0 + y1) / 2,
    Math.hypot(x1 - x0, y1 - y0),
    WALL,
    Math.atan2(y1 - y0, x1 - x0),
  );
  return { ...shape, material };
}

export const chair = (pose, legRadius) =>
  [1, -1].flatMap((x) =>
    [1, -1].map((y) => {
      const leg = transformPoint(pose, { x: 0.2 * x, y: 0.2 * y });
      return disc(leg.x, leg.y, legRadius);
    }),
  );

/**
 * A seeded, furnished room from (0, 0) to `corner`, often parted by a wall with a door. Some doors are only 10 or 20 cm wider
 * than `width`. With `isTricky`, walls and furniture may be glass, mirrors, dark or glossy.
 */
export function drawRoom(random, width, isTricky) {
  const [length, depth] = [random.uniform(5, 10), random.uniform(3.5, 6.5)];
  const material = (share) =>
    isTricky && random.uniform() < share ? pick(random, ['glass', 'mirror', 'dark', 'glossy']) : undefined;
  const [low, right, top] = [-WALL / 2, length + WALL / 2, depth + WALL / 2];
  const corners = [
    [low, low],
    [right, low],
    [right, top],
    [low, top],
  ];
  const shapes = corners.map((from, i) => wall(from, corners[(i + 1) % 4], material(i < 2 ? 0.4 : 0)));
  const doors = [];
  if (random.uniform() < 0.7) {
    const gap = random.uniform() < 0.2 ? width + pick(random, [0.1, 0.2]) + 0.1 : random.uniform(0.8, 1);
    const [x, y, stuff] = [
      random.uniform(0.35, 0.65) * length,
      random.uniform(0.5, depth - 0.5 - gap),
      material(0.7),
    ];
    shapes.push(wall([x, 0], [x, y], stuff), wall([x, y + gap], [x, depth], stuff));
    doors.push({ x, y: y + gap / 2, yaw: Math.PI / 2, width: gap });
  }
  const furniture = [];
  while (furniture.length < 2 + (length * depth) / 10) {
    const [x, y, size] = [
      random.uniform(0, length),
      random.uniform(0, depth),
      () => random.uniform(0.3, 1.2),
    ];
    const piece = random.index(4)
      ? box(x, y, size(), size(), random.index(2) * random.uniform(0, 3))
      : disc(x, y, size() / 3);
    if (doors.every((door) => distanceToShape(piece, door) > 1))
      furniture.push({ ...piece, material: material(0.3) });
  }
  return { corner: { x: length, y: depth }, walls: shapes, furniture, doors };
}
