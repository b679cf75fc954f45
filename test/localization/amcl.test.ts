import { describe, expect, it } from 'vitest';
import { readMap } from '../../src/formats/map-file.ts';
import { Amcl } from '../../src/localization/amcl.ts';
import { finish } from '../../src/math/job.ts';
import { advance, distance, IDENTITY, wrapAngle } from '../../src/math/pose.ts';
import { Random } from '../../src/math/random.ts';
import { DenseCrowd } from '../../src/sim/people.ts';
import { Places } from '../../src/sim/places.ts';
import { box } from '../../src/sim/shapes.ts';
import { World } from '../../src/sim/world.ts';
import { shippedFile } from '../../src/stack/settings.ts';
import { sweepAt } from '../support/drives.ts';
import { forSeeds } from '../support/properties.ts';
import { at, room } from '../support/rooms.ts';
import { span } from '../support/scans.ts';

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

describe('a robot that is carried off', () => {
  /** Localizes it at one pose, and gives the states of the next scans at another. */
  function carried(map, from, to, scans = 10) {
    const [amcl, world, random] = [
      finish(Amcl.build(map, new Random(1), OPTIONS)),
      new World(map),
      new Random(1),
    ];
    const look = (pose) => {
      amcl.update(IDENTITY, sweepAt(world, pose, random));
      if (amcl.hasWork) finish(amcl.work());
      return { state: amcl.state, error: distance(amcl.estimate.pose, pose) };
    };
    amcl.setPose(from, 0.05, 0.02);
    expect(
      span(1, 15)
        .map(() => look(from))
        .at(-1).state,
    ).toBe('localized');
    return span(1, scans).map(() => look(to));
  }
  const isMisled = ({ state, error }) => state === 'localized' && error > 0.1;

  it('from one tight nook into another stops claiming the first within a second', () => {
    const map = room(8, 4, [box(0.85, 0.75, 0.1, 1.5), box(6.85, 0.5, 0.1, 1), box(4, 3.5, 1, 1)]);
    expect(
      carried(map, at(0.4, 0.4, 1), at(7.5, 0.5, 2))
        .slice(5)
        .filter(isMisled),
    ).toEqual([]);
  });

  it('along a corridor, to where a leap of the pose fits nearly as well, doubts that pose', () => {
    const pillars = [box(4, 0.15, 0.4, 0.3), box(14, 0.15, 0.4, 0.3), box(5, 1.65, 1.5, 0.3)];
    expect(
      carried(room(20, 1.8, pillars), at(4, 0.9), at(14, 0.9, 0.15))
        .slice(5)
        .filter(isMisled),
    ).toEqual([]);
  });
});

it('keeps its place beside a bare wall when a crowd comes at once', () => {
  const [floor, pose] = [room(12, 14, [box(8, 7.8, 0.8, 0.5), box(9, 1, 2, 1)]), at(3.1, 7, 3)];
  const [amcl, world] = [finish(Amcl.build(floor, new Random(1), OPTIONS)), new World(floor)];
  forSeeds(5, (random) => {
    world.obstacles.clear();
    amcl.setPose(pose, 0.05, 0.02);
    for (let scan = 0, crowd; scan < 30; scan++) {
      if (scan === 10) crowd = new DenseCrowd(world, random, 0.4);
      crowd?.step(pose, 0.2);
      amcl.update(IDENTITY, sweepAt(world, pose, random));
      if (amcl.hasWork) finish(amcl.work());
      if (crowd) expect([amcl.state, distance(amcl.estimate.pose, pose) < 0.1]).toEqual(['localized', true]);
    }
  });
});
