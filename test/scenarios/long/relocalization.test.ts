import { expect, it } from 'vitest';
import { Amcl } from '../../../src/localization/amcl.ts';
import { finish } from '../../../src/math/job.ts';
import { distance } from '../../../src/math/pose.ts';
import { Random } from '../../../src/math/random.ts';
import { box } from '../../../src/sim/shapes.ts';
import { drive } from '../../support/drives.ts';
import { room } from '../../support/rooms.ts';

/** A hall 40 m long between y = 2 and 3.8, with doors at seeded places, and what else is given. */
function hall(seed, things = []) {
  const random = new Random(seed);
  const walls = [];
  for (const y of [1.95, 3.85])
    for (let x = 0, length; x < 40; x += length + 0.9)
      walls.push(box(x + (length = random.uniform(1.5, 4)) / 2, y, length, 0.1));
  return room(40, 5.8, [...walls, ...things]);
}

/** Drives 14 m down the hall, believing to begin `offset` metres further on, and gives each scan's error. */
function errors(map, world, offset) {
  const amcl = finish(Amcl.build(map, new Random(1), { minParticles: 300, maxParticles: 500, maxBeams: 60 }));
  amcl.setPose({ x: 5 + offset, y: 2.9, yaw: 0 }, 0.05, 0.02);
  const route = [5, 19].map((x) => ({ x, y: 2.9 }));
  return [...drive(world, route)].map(({ truth, step, sweep }) => {
    amcl.update(step, sweep);
    if (amcl.hasWork) finish(amcl.work());
    return amcl.state === 'localized' ? distance(amcl.estimate.pose, truth) : 0;
  });
}

it.each([1, 2, 3])('finds out that it is in another stretch of a hall, by its doors (seed %i)', (seed) => {
  const map = hall(seed);
  expect(errors(map, map, 15).at(-1)).toSatisfy((error) => error > 0 && error < 0.05);
});

// The doors from x = 17 on are much like those where it was lifted, and take 11 m to tell apart.
it.each([9, 13, 17, 21, 25])('finds itself within 12 m of being carried along a hall to x = %i', (to) => {
  const map = hall(1);
  const amcl = finish(Amcl.build(map, new Random(1), { minParticles: 300, maxParticles: 500, maxBeams: 60 }));
  amcl.setPose({ x: 4, y: 2.9, yaw: 0 }, 0.05, 0.02);
  for (const route of [
    [4, 6.5],
    [to, to + 12],
  ])
    for (const { step, sweep } of drive(
      map,
      route.map((x) => ({ x, y: 2.9 })),
    )) {
      amcl.update(step, sweep);
      if (amcl.hasWork) finish(amcl.work());
    }
  expect(amcl.state).toBe('localized');
  expect(amcl.estimate.pose.x).toBeCloseTo(to + 12, 0);
});

// Each of these halls has another stretch that looks much like the emptied one.
it.each([11, 37, 38])('keeps its place in a hall whose mapped cabinets are gone (seed %i)', (seed) => {
  const random = new Random(seed, 'cabinets');
  const cabinets = [7, 9, 11, 13, 15, 17].map((x, i) =>
    box(x, i % 2 ? 2.2 : 3.6, random.uniform(0.5, 1.2), 0.4),
  );
  expect(Math.max(...errors(hall(seed, cabinets), hall(seed), 0))).toBeLessThan(0.3);
});
