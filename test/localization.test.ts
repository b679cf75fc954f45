import { describe, expect, it } from 'vitest';
import { readMap } from '../src/formats/map-file.ts';
import { Amcl } from '../src/localization/amcl.ts';
import { kldSampleCount, ParticleFilter } from '../src/localization/tracking/particle-filter.ts';
import { finish } from '../src/math/job.ts';
import { advance, distance, IDENTITY, wrapAngle } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { Places } from '../src/sim/places.ts';
import { box } from '../src/sim/shapes.ts';
import { World } from '../src/sim/world.ts';
import { shippedFile } from '../src/stack/settings.ts';
import { forSeeds } from './support/properties.ts';
import { cellCentreInMap } from '../src/maps/grid.ts';
import { at, ready, room } from './support/scenes.ts';
import { sweepAt } from './support/drives.ts';

const OPTIONS = { minParticles: 300, maxParticles: 2000, maxBeams: 60 };

describe('the particle filter', () => {
  it('sizes its sample by the χ² quantile', () => {
    // The 99 % points for 10 and 100 degrees of freedom are 23.209 and 135.807.
    expect(Math.abs(kldSampleCount(11) - 232.09)).toBeLessThan(1.5);
    expect(Math.abs(kldSampleCount(101) - 1358.07)).toBeLessThan(1.5);
  });

  it('gives the Kalman posterior for a Gaussian prior and likelihood, and shrinks as it narrows', () => {
    const random = new Random(2);
    const filter = new ParticleFilter(random, 20_000, () => at(random.gaussian(0.1), 0));
    expect(filter.weigh((x) => -(((x - 0.1) / 0.05) ** 2) / 2, 1).x).toBeCloseTo(0.08, 2);
    filter.resample(100, 20_000);
    const wide = new ParticleFilter(random, 20_000, () => at(random.gaussian(1), random.gaussian(1)));
    wide.resample(100, 20_000);
    expect(filter.count).toBe(100);
    expect(wide.count).toBeGreaterThan(2000);
  });
});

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

it('is not misled by the far face of a wall that was mapped from inside only', () => {
  const wall = (y, width) => [box(2.8, y, 5.6, width), box(9.2, y, 5.6, width)];
  const [world, inside] = [wall(5.1, 0.2), wall(5.025, 0.05)].map((walls) => room(12, 12, walls));
  const isSeen = ({ x, y }) => y < 5.05 || (y < 6.5 && Math.abs(x - 6) < 0.4 + 0.5 * (y - 5.05));
  const cells = inside.cells.map((value, cell) => (isSeen(cellCentreInMap(inside, cell)) ? value : -1));
  const simulation = ready({ map: { ...inside, cells }, world, start: at(6, 4, 1.5) });
  expect(simulation.drive(at(6.3, 5.9, 1)).reached).toBe(true);
  // Taking one face for the other would put it 0.15 m off.
  expect(distance(simulation.robot.base.pose, at(6.3, 5.9))).toBeLessThan(0.1);
});
