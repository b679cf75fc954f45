import { describe, expect, it } from 'vitest';
import { CollisionChecker } from '../../../src/control/safety/collision-checker.ts';
import { PointField } from '../../../src/maps/point-field.ts';
import { Footprint } from '../../../src/math/footprint.ts';
import { advance, between, distance, IDENTITY } from '../../../src/math/pose.ts';
import { forSeeds, randomPose } from '../../support/properties.ts';
import { LONG, ROUND } from '../../support/robots.ts';
import { at } from '../../support/rooms.ts';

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

describe('a circle', () => {
  it('is stopped where stepping it along the arc first touches a point', () =>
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

describe('the collision checker', () => {
  const checkerOf = (points, body = ROUND) => new CollisionChecker(IDENTITY, { points }, body, 0.02, 0.001);
  const AHEAD = { v: 1, w: 0 };

  it('stops the margin short of a point, and tells where that is', () => {
    const checker = checkerOf([at(1, 0)]);
    expect(checker.follow(AHEAD, 5)).toBeCloseTo(0.88, 2);
    expect(checker.end.x).toBeCloseTo(0.88, 2);
  });

  it('gives a flat front the whole way to any point ahead of it', () =>
    forSeeds(100, (random) => {
      const point = at(random.uniform(0.2, 1), random.uniform(-0.1, 0.1));
      expect(checkerOf([point], LONG).follow(AHEAD, 5)).toBeCloseTo(point.x - 0.12, 2);
    }));

  it('tells the least room on the way, and gives up where that is hopeless', () => {
    const checker = checkerOf([at(1, 0.15)]);
    expect(checker.follow(AHEAD, 2, 0.12)).toBe(2);
    expect(checker.tightest).toBeCloseTo(0.05, 3);
    expect(checker.follow(AHEAD, 2, 0.12, 0.06)).toBeNaN();
  });

  it.each([0.11, 0.09])('lets a body with a point %f m from its centre leave, but come no nearer', (x) => {
    expect(checkerOf([at(x, 0)]).follow(AHEAD, 1)).toBe(0);
    expect(checkerOf([at(x, 0)]).follow({ v: -1, w: 0 }, 1)).toBe(1);
  });

  it('keeps the margin from other things while it touches one', () =>
    expect(checkerOf([at(-0.09, 0), at(1, 0)]).follow(AHEAD, 5)).toBeCloseTo(0.88, 2));

  it('lets a circle turn beside a post, and a tail only away from it', () => {
    const post = [at(-0.2, -0.16)];
    expect(checkerOf(post).follow({ v: 0, w: 1 }, 1)).toBe(1);
    expect(checkerOf(post, LONG).follow({ v: 0, w: 1 }, 1)).toBeLessThan(0.25);
    expect(checkerOf(post, LONG).follow({ v: 0, w: -1 }, 1)).toBe(1);
  });

  // 0.25 s of lag and reaction take 0.125 m, and braking takes as much again.
  it('allows 0.5 m/s only with 0.25 m free', () =>
    expect([0.36, 0.38].map((x) => checkerOf([at(x, 0)]).allows({ v: 0.5, w: 0 }, ROUND, 0.1))).toEqual([
      false,
      true,
    ]));

  it.each([
    ['circle', ROUND],
    ['polygon', LONG],
  ])('gives a %s the same room with a distance field as without', (_, body) =>
    forSeeds(30, (random) => {
      const [points, field] = [pointsAround(random, 12, 0.35), new PointField()];
      field.rebuild(IDENTITY, 1, body.radius + 0.15, points);
      const [quick, plain] = [field, { points }].map(
        (obstacles) => new CollisionChecker(IDENTITY, obstacles, body),
      );
      for (let i = 0; i < 10; i++) {
        const { x, y, yaw } = randomPose(random, 0.5);
        const [a, b] = [quick, plain].map((checker) => Math.max(0, checker.gapAt(x, y, yaw, 0.12)));
        expect(a).toBeCloseTo(b, 2);
      }
    }),
  );
});
