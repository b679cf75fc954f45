import { describe, expect, it } from 'vitest';
import { regulate } from '../src/control/regulation/regulator.ts';
import { speedWithinSight } from '../src/control/safety/sight.ts';
import { mappedRanges } from '../src/control/safety/map-bounds.ts';
import { advance, distance, IDENTITY, transformPoints } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { levelMount } from '../src/perception/beams.ts';
import { explainScans } from '../src/perception/motion-faults.ts';
import { MoverTracker } from '../src/perception/movers.ts';
import { FULL_SIGHT, Perception } from '../src/perception/perception.ts';
import { ScanMotion } from '../src/perception/scan-motion.ts';
import { toSurfels } from '../src/perception/surfels.ts';
import { Sweep } from '../src/perception/sweep.ts';
import { Polyline } from '../src/math/polyline.ts';
import { FAULT_EXAMPLES } from '../src/sim/faults.ts';
import { LIDARS } from '../src/sim/lidar.ts';
import { Person } from '../src/sim/people.ts';
import { measureScan } from '../src/sim/scan.ts';
import { box, disc } from '../src/sim/shapes.ts';
import { World } from '../src/sim/world.ts';
import { sweepAt } from './support/drives.ts';
import { forSeeds } from './support/properties.ts';
import { at, room, ROOM } from './support/scenes.ts';

const BODY = { radius: 0.1 };

/** Drives along an arc at 5 Hz, and gives each scan's hits in the world's frame, and what the lidar vouches for. */
function perceive(world, faultsAt, random, { start = at(1, 1.2), w = 0.15, length = 20 } = {}) {
  const perception = new Perception();
  return Array.from({ length }, (_, i) => {
    const pose = advance(start, { v: 0.2, w }, 0.2 * i);
    const scan = measureScan(
      LIDARS['LDS-01'],
      { ...IDENTITY, upsideDown: false },
      world,
      () => pose,
      random,
      faultsAt(i),
    );
    const sweep = new Sweep(
      scan,
      levelMount(IDENTITY),
      () => pose,
      (beams) => perception.interpret(beams, BODY, 1 + 0.2 * i),
    );
    return { hits: transformPoints(pose, sweep.points), sight: perception.sight };
  });
}

describe('the perception stage', () => {
  it.each(['sunlight', 'antennas', 'lidar_dirty'])(
    'with %s keeps the room and a thin pole, and drops nearly all else',
    (name) =>
      forSeeds(5, (random) => {
        const [world, pole] = [new World(ROOM), disc(2, 0.8, 0.012)];
        world.add(pole);
        const scans = perceive(world, () => FAULT_EXAMPLES[name], random).slice(10);
        const hits = scans.flatMap((scan) => scan.hits);
        expect(hits.filter((hit) => world.clearance(hit, 1) > 0.15).length).toBeLessThan(0.003 * hits.length);
        expect(hits.length).toBeGreaterThan(10 * 250);
        expect(
          scans.filter((scan) => scan.hits.some((hit) => distance(hit, pole) < 0.05)).length,
        ).toBeGreaterThanOrEqual(7);
      }),
  );

  it.each([1, 2, 3])('never takes a straight wall %i m beside its way for a part of the robot', (y) =>
    forSeeds(2, (random) => {
      const hall = new World(room(20, 10, [box(2, 0.3, 0.6, 0.6)]));
      const scans = perceive(hall, () => ({}), random, { start: at(2, y + 0.05), w: 0, length: 250 });
      // The beams that reach a wall at this distance, with a range of 3.5 m.
      const reaching = (360 * Math.acos((y + 0.05) / 3.5)) / Math.PI;
      expect(scans.at(-1).hits.length).toBeGreaterThan(0.9 * reaching);
    }),
  );

  it('stops vouching for a side on the first scan in which that falls silent', () =>
    forSeeds(5, (random) => {
      const scans = perceive(
        new World(ROOM),
        (i) => (i < 10 ? {} : FAULT_EXAMPLES.lidar_blind_behind),
        random,
      );
      expect(scans[9].sight).toEqual(FULL_SIGHT);
      expect(scans[10].sight).toEqual({ ...FULL_SIGHT, behind: 0 });
    }));

  it("expects from a map the ranges that the simulator's own ray casting gives", () =>
    forSeeds(20, (random) => {
      const pose = at(random.uniform(0.6, 4), random.uniform(0.6, 2.2), random.uniform(-3, 3));
      const [ranges, world] = [mappedRanges(ROOM, pose, IDENTITY, 9), new World(ROOM)];
      for (let degrees = 0; degrees < 360; degrees += 2)
        expect(ranges[degrees]).toBeCloseTo(
          world.cast({ ...pose, yaw: pose.yaw + (degrees * Math.PI) / 180 }, 9),
          4,
        );
    }));
});

it('follows a person who walks on two legs as one, at their speed', () => {
  const [world, random, tracker, pose] = [new World(room(6, 4)), new Random(1), new MoverTracker(), at(3, 1)];
  const person = new Person(world, new Polyline([at(5, 2), at(1, 2)]), 0.8);
  const tracks = Array.from({ length }, (_, i) => {
    person.step({ pose, model: { ...BODY, corners: [] } }, 0.2);
    tracker.update(sweepAt(world, pose, random), pose, 0.2 * i);
    return tracker.at(0.2 * i);
  });
  for (const movers of tracks.slice(8)) expect(movers).toMatchObject([{ vx: expect.closeTo(-0.8, 0.2) }]);
});

describe('the witnesses of motion', () => {
  it('measure the step between two scans to a centimetre, from a guess that the robot stood', () =>
    forSeeds(20, (random) => {
      const [world, from] = [
        new World(room(4, 3, [box(3.2, 2.4, 0.5, 0.5)])),
        at(1.5, 1.3, random.uniform(-3, 3)),
      ];
      const velocity = { v: random.uniform(-0.1, 0.1), w: random.uniform(-0.05, 0.05) };
      const [before, after] = [from, advance(from, velocity, 1)].map((pose) =>
        toSurfels(sweepAt(world, pose, random).points, IDENTITY),
      );
      expect(
        distance(new ScanMotion(before, after).match(IDENTITY).pose, advance(IDENTITY, velocity, 1)),
      ).toBeLessThan(0.01);
    }));

  const [ahead, left, right] = [at(0.1, 0), at(0, 0, 0.5), at(0, 0, -0.5)];
  it.each([
    [undefined, ahead, ahead, ahead, 0],
    ['stalled', ahead, ahead, IDENTITY, 0],
    ['odometry_fault', ahead, at(-0.1, 0), ahead, 0],
    ['odometry_fault', left, at(0.05, 0, 0.5), left, 0.5],
    ['gyro_fault', left, right, left, -0.5],
    ['wheel_fault', left, left, right, -0.5],
    ['lidar_mounting', left, left, right, 0.5],
    ['lidar_mounting', ahead, ahead, at(0, 0.1), 0],
  ])('name the one that differs: %s', (code, command, odometry, scans, gyro) => {
    expect(explainScans({ command, odometry, scans, gyro, seconds: 0.5 })?.code).toBe(code);
  });
});

describe('the speed regulators', () => {
  const limits = { radius: 0.1, maxSpeed: 1, maxTurnRate: 2, acceleration: 0.5, lag: 0.05 };

  it('let the lowest limit win, with its reason', () => {
    const regulators = [
      () => ({ limit: 0.6, turnLimit: 1, reason: 'a' }),
      () => undefined,
      () => ({ limit: 0.3, reason: 'b' }),
    ];
    expect(regulate(regulators, {}, { limits })).toEqual({ limit: 0.3, turnLimit: 1, reason: 'b' });
    expect(regulate([() => ({ limit: 5, reason: 'c' })], {}, { limits })).toEqual({
      limit: 1,
      turnLimit: 2,
      reason: '',
    });
  });

  it('allow 0.5 m/s with 0.5 m in sight: 0.25 m in half a second of reaction, and 0.25 m of braking', () => {
    const sight = { ...FULL_SIGHT, ahead: 0.6, behind: 0 };
    expect(speedWithinSight(sight, IDENTITY, 1, limits)).toBeCloseTo(0.5, 9);
    expect(speedWithinSight(sight, IDENTITY, -1, limits)).toBe(0);
  });
});
