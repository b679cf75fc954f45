import { describe, expect, it } from 'vitest';
import { SurfaceMap } from '../../../src/localization/models/surface-map.ts';
import { PoseTrack } from '../../../src/localization/tracking/pose-track.ts';
import { toGridFrame } from '../../../src/maps/grid.ts';
import { finish } from '../../../src/math/job.ts';
import { compose, IDENTITY, norm, wrapAngle } from '../../../src/math/pose.ts';
import { Random } from '../../../src/math/random.ts';
import { box } from '../../../src/sim/shapes.ts';
import { World } from '../../../src/sim/world.ts';
import { sweepAt } from '../../support/drives.ts';
import { forSeeds } from '../../support/properties.ts';
import { at, room, ROOM } from '../../support/rooms.ts';
import { span } from '../../support/scans.ts';

/** Drives straight on from a pose in steps of 4 cm, matching each scan of `world` to `map`. Gives each error in the map frame. */
function follow(
  map,
  world,
  start,
  { scans = 25, wheels = 1, guess = start, sigma = 0.05, step = 0.04, seed = 1 } = {},
) {
  const [surfaces, truth, random] = [finish(SurfaceMap.build(map)), new World(world), new Random(seed)];
  let track = PoseTrack.at(toGridFrame(map, guess), sigma, sigma, { mean: 1, sigma: 0.01 });
  return span(1, scans).map((i) => {
    const pose = compose(start, at(step * i, 0));
    track = track
      .moved(at(wheels * step, 0))
      .matched(surfaces, sweepAt(truth, pose, random).points, IDENTITY);
    const found = compose(map.origin, track.pose);
    return { x: found.x - pose.x, y: found.y - pose.y, yaw: wrapAngle(found.yaw - pose.yaw), track };
  });
}

describe('a pose track', () => {
  it('follows odometry exactly, and turns doubt about the heading into doubt across the way', () => {
    const track = PoseTrack.at(at(1, 2, Math.PI / 2), 0.01, 0.1).moved(at(3, 0, 0.5));
    expect(track.pose).toEqual({ x: expect.closeTo(1, 9), y: 5, yaw: expect.closeTo(Math.PI / 2 + 0.5, 9) });
    const sure = PoseTrack.at(at(1, 2, Math.PI / 2), 0.01, 0).moved(at(3, 0, 0.5));
    const gained = track.covariance.map((value, i) => value - sure.covariance[i]);
    expect(gained).toEqual(
      [0.09, 0, -0.03, 0, 0, 0, -0.03, 0, 0.01].map((value) => expect.closeTo(value, 9)),
    );
  });

  it('finds the pose to a centimetre from a guess that is 10 cm and 0.1 rad off', () =>
    forSeeds(8, (random) => {
      const start = at(random.uniform(1, 4), random.uniform(0.8, 2), random.uniform(-3, 3));
      const guess = compose(start, at(...span(0, 2).map(() => random.uniform(-0.1, 0.1))));
      const { x, y, yaw, track } = follow(ROOM, ROOM, start, { guess, sigma: 0.15, scans: 4, step: 0 }).at(
        -1,
      );
      expect(Math.max(norm(x, y), Math.abs(yaw))).toBeLessThan(0.01);
      expect(track.fit).toBeGreaterThan(0.95);
    }));

  it('is not pulled by a cupboard that the map lacks', () => {
    const errors = follow(room(5, 3), room(5, 3, [box(2.5, 0.15, 1.5, 0.3)]), at(2, 1.2));
    expect(Math.max(...errors.map(({ x, y }) => norm(x, y)))).toBeLessThan(0.015);
  });

  it('leaves the position along a bare corridor to odometry, and grows unsure of it', () => {
    const corridor = room(30, 2);
    const { x, y, track } = follow(corridor, corridor, at(10, 0.8), { scans: 100, wheels: 1.03 }).at(-1);
    expect([x, y]).toEqual([expect.closeTo(0.12, 1.7), expect.closeTo(0, 2)]);
    expect(Math.sqrt(track.covariance[0])).toBeGreaterThan(x / 3);
    expect(Math.sqrt(track.covariance[4])).toBeLessThan(0.01);
  });

  describe('in a corridor whose mapped width is off, with the end wall 3 m away,', () => {
    function errorAlong(excess) {
      const errors = follow(room(7, 1.5), room(7, 1.5 - excess, [], 0.01), at(3.9, 0.75), {
        scans: 30,
        step: 0.005,
      });
      return Math.max(...errors.slice(3).map(({ x }) => Math.abs(x)));
    }

    it.each([-0.03, 0.03])('stays within 2 cm along it (%f m too wide)', (excess) =>
      expect(errorAlong(excess)).toBeLessThan(0.02),
    );

    // Walls that are all drawn too thick or too thin would look the same, and would move the end wall by half of the excess.
    it.each([-0.06, 0.06])('is off by little more than half of that (%f m too wide)', (excess) =>
      expect(errorAlong(excess)).toBeLessThan(0.036),
    );
  });

  it('learns the scale of a map that is drawn 2 % too large', () => {
    const world = room(4, 2.5);
    const map = { ...world, resolution: 1.02 * world.resolution };
    expect(follow(map, world, at(1, 1), { scans: 50 }).at(-1).track.mapScale.mean).toBeCloseTo(1.02, 2);
  });

  it('is no surer after a restart than before, and keeps the scale', () => {
    const track = PoseTrack.at(IDENTITY, 0.5, 0.01, { mean: 1.02, sigma: 0.003 }).restarted(
      at(1, 2),
      0.1,
      0.2,
    );
    expect(track).toMatchObject({
      pose: at(1, 2),
      mapScale: { mean: 1.02, sigma: expect.closeTo(0.003, 9) },
    });
    expect([track.covariance[0], track.covariance[8]]).toEqual([0.25, expect.closeTo(0.04, 9)]);
  });
});
