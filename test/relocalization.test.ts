import { describe, expect, it } from 'vitest';
import { BeamModel } from '../src/localization/models/beam-model.ts';
import { Shares } from '../src/localization/models/shares.ts';
import { SurfaceMap } from '../src/localization/models/surface-map.ts';
import { toView } from '../src/localization/models/view.ts';
import { disambiguationHeading } from '../src/localization/relocalization/active-localization.ts';
import { LostTest, NOT_CARRIED } from '../src/localization/relocalization/lost-test.ts';
import { toGridFrame } from '../src/maps/grid.ts';
import { Places } from '../src/sim/places.ts';
import { World } from '../src/sim/world.ts';
import { forSeeds } from './support/properties.ts';
import { Amcl } from '../src/localization/amcl.ts';
import { finish } from '../src/math/job.ts';
import { distance } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { box } from '../src/sim/shapes.ts';
import { drive, sweepAt } from './support/drives.ts';
import { room } from './support/rooms.ts';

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

it.each([9, 13, 17, 21, 25])('finds itself within 10 m of being carried along a hall to x = %i', (to) => {
  const map = hall(1);
  const amcl = finish(Amcl.build(map, new Random(1), { minParticles: 300, maxParticles: 500, maxBeams: 60 }));
  amcl.setPose({ x: 4, y: 2.9, yaw: 0 }, 0.05, 0.02);
  for (const route of [
    [4, 6.5],
    [to, to + 10],
  ])
    for (const { step, sweep } of drive(
      map,
      route.map((x) => ({ x, y: 2.9 })),
    )) {
      amcl.update(step, sweep);
      if (amcl.hasWork) finish(amcl.work());
    }
  expect(amcl.state).toBe('localized');
  expect(amcl.estimate.pose.x).toBeCloseTo(to + 10, 0);
});

it('raises false alarms no more often than its threshold promises, and true ones soon', () => {
  // Unit Gaussians whose mean is 0 for a right pose and 1 for a wrong one have the log-likelihood ratio 1/2 − x.
  const random = new Random(1);
  const scansUntilAlarm = (mean, most = Infinity) => {
    const test = new LostTest(NOT_CARRIED);
    let scans = 0;
    for (; test.logOdds > 0 && scans < most; scans++) test.add(0.5 - mean - random.gaussian(1), 1);
    return scans;
  };
  const DAY = 5 * 86_400;
  let alarms = -1;
  for (let left = 5 * DAY; left > 0; alarms++) left -= scansUntilAlarm(0, left);
  expect(alarms).toBeLessThanOrEqual(5);
  // Wald: the threshold over the mean drift of 1/2, and two scans to persist.
  const delays = Array.from({ length: 300 }, () => scansUntilAlarm(1));
  expect(delays.reduce((a, b) => a + b) / 300).toBeCloseTo(2 * NOT_CARRIED + 2, -1);
});

it('lets two spoiled scans pass, but not three', () => {
  const test = new LostTest(NOT_CARRIED);
  const odds = [0, 0, 0].map(() => (test.add(-50, 0), test.logOdds > 0));
  expect(odds).toEqual([true, true, false]);
});

it('learns shares as a Dirichlet posterior does, and forgets', () => {
  const shares = new Shares(2, [0.75, 0.25]);
  shares.add(0, 1, 3);
  expect([shares.of(0, 0), shares.of(0, 1), shares.of(1, 1)]).toEqual([0.75 / 4, 3.25 / 4, 0.25]);
  for (let i = 0; i < 100; i++) shares.add(0, 0, 1);
  expect(shares.of(0, 1)).toBeCloseTo(0.25 / 9, 3);
});

describe('the beam model', () => {
  const sofa = box(3, 0.45, 2, 0.9);
  const [furnished, bare] = [[sofa], []].map((things) => room(6, 4, [box(5.8, 2.6, 0.4, 1), ...things]));
  const pose = { x: 3, y: 1.6, yaw: 0 };
  const inGrid = toGridFrame(furnished, pose);
  const viewOf = (world, things = []) => {
    const truth = new World(world);
    things.forEach((thing) => truth.add(thing));
    return toView(sweepAt(truth, pose, new Random(1)));
  };
  const model = () => new BeamModel(finish(SurfaceMap.build(furnished)));

  it('prefers the true pose to every other', () => {
    const [beams, view, places] = [model(), viewOf(furnished), new Places(furnished, 0.1)];
    const { likelihood, shortfall } = beams.weigh(view, inGrid);
    expect(shortfall).toBeLessThan(1);
    forSeeds(100, (random) => {
      expect(beams.weigh(view, toGridFrame(furnished, places.random(random))).likelihood).toBeLessThan(
        likelihood,
      );
    });
  });

  it('minds beams through a wall more than as many that something stops', () => {
    const [through, stopped] = [viewOf(bare), viewOf(furnished, [box(3, 1, 1.7, 0.1)])];
    expect(model().weigh(through, inGrid).fit).toBeLessThan(model().weigh(stopped, inGrid).fit);
  });

  it('minds a missing sofa more once it has seen it, and less once it has missed it', () => {
    const [before, having, lacking] = [undefined, furnished, bare].map((world) => {
      const beams = model();
      for (let i = 0; world && i < 5; i++) beams.learn(viewOf(world), inGrid, 1);
      return beams.weigh(viewOf(bare), inGrid).shortfall;
    });
    expect(having).toBeGreaterThan(1.1 * before);
    expect(lacking).toBeLessThan(0.7 * before);
  });

  it('carries what it has learned of a dead sector to other places', () => {
    const masked = (view) => ({
      ...view,
      beams: view.beams.map((beam) => (beam.x < -0.5 ? { ...beam, range: Infinity } : beam)),
    });
    const look = (x, y, yaw) => [
      masked(toView(sweepAt(new World(furnished), { x, y, yaw }, new Random(1)))),
      toGridFrame(furnished, { x, y, yaw }),
    ];
    const [fresh, taught] = [model(), model()];
    for (let i = 0; i < 10; i++) taught.learn(...look(1, 2, 0), 1);
    expect(taught.weigh(...look(4.5, 3, -1.6)).shortfall).toBeLessThan(
      0.6 * fresh.weigh(...look(4.5, 3, -1.6)).shortfall,
    );
  });
});

it('drives the way that tells two poses apart', () => {
  const surfaces = finish(SurfaceMap.build(room(40, 2, [box(15, 0.25, 0.6, 0.5)])));
  const facing = (yaw) => [10, 25].map((x) => ({ pose: { x, y: 1.4, yaw }, weight: 0.5 }));
  expect(finish(disambiguationHeading(surfaces, facing(0), 3))).toBe(0);
  expect(finish(disambiguationHeading(surfaces, facing(Math.PI / 2), 3))).toBe(-Math.PI / 2);
});

// Of 60 seeds, these have the stretches that look most like the emptied one.
it.each([11, 37, 38])('keeps its place in a hall whose mapped cabinets are gone (seed %i)', (seed) => {
  const random = new Random(seed, 'cabinets');
  const cabinets = [7, 9, 11, 13, 15, 17].map((x, i) =>
    box(x, i % 2 ? 2.2 : 3.6, random.uniform(0.5, 1.2), 0.4),
  );
  expect(Math.max(...errors(hall(seed, cabinets), hall(seed), 0))).toBeLessThan(0.3);
});
