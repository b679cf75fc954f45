import { describe, expect, it } from 'vitest';
import { advance } from '../../src/math/pose.ts';
import { Random } from '../../src/math/random.ts';
import { traceBeam } from '../../src/sim/optics.ts';
import { box, disc } from '../../src/sim/shapes.ts';
import { World } from '../../src/sim/world.ts';
import { forSeeds, randomGrid, randomPose } from '../support/properties.ts';
import { at, room } from '../support/rooms.ts';

it('casts rays as small steps would', () =>
  forSeeds(100, (random) => {
    const world = new World({ ...randomGrid(random, 30, 30, 0.03), origin: at(-1.5, -1.5, 0.2) });
    world.add(disc(0.8, 0.5, 0.2));
    world.add(box(-0.7, -0.4, 0.5, 0.2, 1));
    const ray = randomPose(random, 1);
    let range = 0;
    while (range < 2 && world.clearance(advance(ray, { v: 1, w: 0 }, range), 0.01) > 0) range += 0.0005;
    expect(Math.min(2, world.cast(ray, 2))).toBeCloseTo(range, 2);
  }));

it('casts a ray that runs exactly along the border between cells', () => {
  const world = new World(room(12, 8));
  const ranges = [0, 1, 2, -1, -2].map((quarter) => world.cast(at(2, 4, (quarter * Math.PI) / 2), 20));
  expect(ranges).toEqual([10, 4, 2, 4, 2].map((metres) => expect.closeTo(metres, 6)));
});

describe('a beam', () => {
  /** The share of beams from (1, 1) that return from a range, with a pane across x = 2 in a room of 4 × 6 m. */
  function shareAt(range, material, yaw, x = 1) {
    const [world, random] = [new World(room(4, 6)), new Random(1)];
    const pane = { ...box(2.01, 3, 0.02, 6), material };
    const ranges = Array.from({ length: 400 }, () => traceBeam(world, at(x, 1, yaw), 10, [pane], random));
    return ranges.filter((one) => Math.abs(one - range) < 1e-3).length / ranges.length;
  }
  const slant = Math.cos(0.5);

  it('passes through glass and bounces off a mirror, unless it meets them head on', () => {
    expect(shareAt(3 / slant, 'glass', 0.5)).toBe(1);
    expect(shareAt((1.5 + 2) / slant, 'mirror', 0.5, 0.5)).toBe(1);
    expect([shareAt(1, 'glass', 0), shareAt(1, 'mirror', 0)]).toEqual([1, 1]);
  });

  it('is lost on a dark surface from afar, and on a glossy one at a slant', () => {
    expect([
      shareAt(0.4, 'dark', 0, 1.6),
      shareAt(0.8, 'dark', 0, 1.2),
      shareAt(1.6, 'dark', 0, 0.4),
    ]).toEqual([1, 0.5, 0].map((share) => expect.closeTo(share, 0.8)));
    expect([shareAt(1, 'glossy', 0), shareAt(1 / Math.cos(1.1), 'glossy', 1.1)]).toEqual([
      1,
      expect.closeTo(0, 1),
    ]);
  });
});
