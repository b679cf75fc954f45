import { describe, expect, it } from 'vitest';
import { readMap } from '../../src/formats/map-file.ts';
import { Amcl } from '../../src/localization/amcl.ts';
import { finish } from '../../src/math/job.ts';
import { advance, distance, IDENTITY, wrapAngle } from '../../src/math/pose.ts';
import { Random } from '../../src/math/random.ts';
import { Places } from '../../src/sim/places.ts';
import { box } from '../../src/sim/shapes.ts';
import { World } from '../../src/sim/world.ts';
import { shippedFile } from '../../src/stack/settings.ts';
import { sweepAt } from '../support/drives.ts';
import { forSeeds } from '../support/properties.ts';
import { at, room } from '../support/scenes.ts';

const OPTIONS = { minParticles: 300, maxParticles: 2000, maxBeams: 60 };

describe('AMCL', () => {
  const house = readMap(shippedFile('maps/house.yaml')).grid;

  it('turns a rough click into a pose good to 2 cm, without moving', () => {
    const places = new Places(house, 0.2);
    const amcl = finish(Amcl.build(house, new Random(1), OPTIONS));
    forSeeds(25, (random) => {
      const truth = places.random(random);
      const off = () => random.uniform(-0.3, 0.3);
      amcl.setPose(at(truth.x + off(), truth.y + off(), truth.yaw + off()), 0.5, 0.26);
      for (let i = 0; i < 8; i++) amcl.update(IDENTITY, sweepAt(new World(house), truth, random));
      expect(distance(amcl.estimate.pose, truth)).toBeLessThan(0.02);
      expect(Math.abs(wrapAngle(amcl.estimate.pose.yaw - truth.yaw))).toBeLessThan(0.01);
    });
  });

  it('is not biased when the real walls lie in the middle of the wall cells', () => {
    const map = room(6, 5, [box(3, 2.5, 1, 1)]);
    const world = new World({
      ...room(6.05, 5.05, [box(3.025, 2.525, 0.95, 0.95)], 0.025),
      origin: at(-0.225, -0.225),
    });
    const random = new Random(3);
    const amcl = finish(Amcl.build(map, random, OPTIONS));
    const step = advance(IDENTITY, { v: 0.2, w: 0.125 }, 0.2);
    let truth = at(3, 0.9);
    amcl.setPose(truth, 0.15, 0.1);
    for (let i = 0; i < 250; i++) {
      truth = advance(truth, { v: 0.2, w: 0.125 }, 0.2);
      amcl.update(step, sweepAt(world, truth, random));
      if (i > 50) expect(distance(amcl.estimate.pose, truth)).toBeLessThan(0.012);
    }
  });

  it('does not jump to make a lone box fit a pillar', () => {
    const hall = room(20, 20, [box(14.3, 10, 0.3, 0.3)]);
    const world = new World(hall);
    world.add(box(13.3, 10, 0.3, 0.3));
    const random = new Random(4);
    const amcl = finish(Amcl.build(hall, random, OPTIONS));
    amcl.setPose(at(10.3, 10), 0.5, 0.26);
    for (let i = 0; i < 20; i++) amcl.update(IDENTITY, sweepAt(world, at(10.3, 10), random));
    expect(distance(amcl.estimate.pose, at(10.3, 10))).toBeLessThan(0.05);
  });
});
