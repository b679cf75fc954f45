import { describe, expect, it } from 'vitest';
import { CollisionChecker } from '../../../src/control/safety/collision-checker.ts';
import { Footprint } from '../../../src/math/footprint.ts';
import { advance, between, distance, IDENTITY } from '../../../src/math/pose.ts';
import { forSeeds, randomPose } from '../../support/properties.ts';

describe('a polygon', () => {
  it('is stopped where stepping it through the motion first touches a point', () => {
    const hook = Footprint.parse('[[0.3,0.2],[-0.2,0.2],[-0.2,-0.2],[0.3,-0.2],[0.1,0]]');
    forSeeds(100, (random) => {
      const points = Array.from({ length: 6 }, () => randomPose(random, 0.9)).filter(
        ({ x, y }) => hook.distanceTo(x, y) > 0.03,
      );
      const velocity = { v: random.uniform(-0.5, 0.5), w: random.uniform(-2, 2) };
      const gapAfter = (seconds) =>
        Math.min(
          ...points
            .map((point) => between(advance(IDENTITY, velocity, seconds), point))
            .map(({ x, y }) => hook.distanceTo(x, y)),
        );
      const free = new CollisionChecker(
        IDENTITY,
        { points },
        { radius: hook.outerRadius, footprint: hook },
        0.02,
        0.003,
      ).follow(velocity, 2);
      for (let seconds = 0; seconds < free; seconds += 0.005)
        expect(gapAfter(seconds)).toBeGreaterThan(0.018);
      if (free < 2) expect(gapAfter(free)).toBeLessThan(0.024);
    });
  });
});

const pointsAround = (random, count, least) =>
  Array.from({ length: count }, () => randomPose(random, 0.6)).filter(
    (point) => distance(point, IDENTITY) > least,
  );

/** By stepping along the arc. */
function firstTouch(points, velocity, radius, limit) {
  for (let metres = 0; metres < limit; metres += 0.001) {
    const pose = advance(IDENTITY, velocity, metres / Math.abs(velocity.v));
    if (points.some((point) => distance(point, pose) < radius)) return metres;
  }
  return limit;
}

describe('stopping', () => {
  it('finds the free length of an arc as stepping along it does', () =>
    forSeeds(200, (random) => {
      const points = pointsAround(random, 8, 0.11);
      const velocity = { v: random.uniform(-1, 1), w: random.index(4) === 0 ? 0 : random.uniform(-5, 5) };
      const checker = new CollisionChecker(IDENTITY, { points }, { radius: 0.1 }, 0, 0.001);
      const speed = Math.abs(velocity.v);
      expect(speed * checker.follow(velocity, 1.5 / speed)).toBeCloseTo(
        firstTouch(points, velocity, 0.1, 1.5),
        2,
      );
    }));
});
