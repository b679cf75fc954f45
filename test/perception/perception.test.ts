import { describe, expect, it } from 'vitest';
import { advance, compose, distance, IDENTITY, transformPoints } from '../../src/math/pose.ts';
import { levelMount } from '../../src/perception/beams.ts';
import { occludingEdges } from '../../src/perception/occlusions.ts';
import { FULL_SIGHT, Perception } from '../../src/perception/perception.ts';
import { Sweep } from '../../src/perception/sweep.ts';
import { FAULT_EXAMPLES } from '../../src/sim/faults.ts';
import { LIDARS } from '../../src/sim/lidar.ts';
import { measureScan } from '../../src/sim/scan.ts';
import { box, castAtShape, disc, signedDistanceToShape } from '../../src/sim/shapes.ts';
import { World } from '../../src/sim/world.ts';
import { forSeeds, randomPose } from '../support/properties.ts';
import { at, room, ROOM } from '../support/rooms.ts';
import { beamsOf, DEGREE, rangesOf, scanOf, span, sweepOf, wallsOf } from '../support/scans.ts';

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
});

describe('the sight that a lidar vouches for', () => {
  const ranges = rangesOf(wallsOf(4, 3));
  function sightAfter(scans) {
    const perception = new Perception();
    scans.forEach(([scan, pose], i) => perception.interpret(beamsOf(scan, pose), BODY, 1 + 0.2 * i));
    return perception.sight;
  }

  it('is none when the ranges repeat while the robot moves, but whole while it stands', () => {
    const repeating = (step) => span(0, 4).map((i) => [ranges, at(step * i, 0)]);
    expect(sightAfter(repeating(0.04))).toEqual({ ahead: 0, behind: 0, isBlind: true, isFrozen: true });
    expect(sightAfter(repeating(0))).toEqual(FULL_SIGHT);
  });

  it('is none under a cover, and whole in an open hall', () => {
    expect(sightAfter([[Array(360).fill(0.15)]])).toMatchObject({ ahead: 0, isBlind: true, isFrozen: false });
    expect(sightAfter([[Array(360).fill(Infinity)]])).toEqual(FULL_SIGHT);
  });

  it('is none where the driver sends no beams', () =>
    expect(sightAfter([[ranges.slice(0, 270)]])).toEqual({ ...FULL_SIGHT, ahead: 0 }));
});

describe('a sweep', () => {
  const WALLS = wallsOf(4, 3);
  const offWall = (point) => Math.min(...WALLS.map((wall) => Math.abs(signedDistanceToShape(wall, point))));

  it('puts the returns of a moving, offset or upside-down lidar back on the walls', () =>
    forSeeds(10, (random) => {
      const [lidar, hand] = [randomPose(random, 0.1), random.index(2) ? 1 : -1];
      const [velocity, timeIncrement] = [
        { v: random.uniform(-0.5, 0.5), w: random.uniform(-2, 2) },
        (random.index(2) ? 0.2 : -0.2) / 360,
      ];
      const poseAt = (seconds) => advance(at(0.3, 0.2, 1), velocity, seconds);
      const ranges = span(0, 359).map((i) => {
        const ray = compose(poseAt(i * timeIncrement), { ...lidar, yaw: lidar.yaw + hand * i * DEGREE });
        return Math.min(...WALLS.map((wall) => castAtShape(wall, ray, Math.cos(ray.yaw), Math.sin(ray.yaw))));
      });
      const { yAxis, ...mount } = levelMount(lidar);
      const { points } = new Sweep(
        { ...scanOf(ranges), timeIncrement },
        { ...mount, yAxis: { x: hand * yAxis.x, y: hand * yAxis.y } },
        poseAt,
      );
      expect(points).toHaveLength(360);
      expect(Math.max(...transformPoints(poseAt(0), points).map(offWall))).toBeLessThan(0.001);
    }));

  it('shows the edge of a partition as a blind corner, and neither a thin pole nor the corners of the room', () => {
    expect(occludingEdges(sweepOf([...WALLS, disc(0.8, 0, 0.02)]))).toEqual([]);
    expect(occludingEdges(sweepOf([...WALLS, box(1.05, 0.9, 0.1, 1.2)]))).toMatchObject([
      { x: expect.closeTo(1, 1), y: expect.closeTo(0.3, 1) },
    ]);
  });
});
