import { describe, expect, it } from 'vitest';
import {
  advance,
  between,
  compose,
  distance,
  IDENTITY,
  velocityBetween,
  wrapAngle,
} from '../../src/math/pose.ts';
import { forSeeds, randomPose } from '../support/properties.ts';

describe('poses', () => {
  it('composes a quarter turn', () => {
    expect(compose({ x: 1, y: 2, yaw: Math.PI / 2 }, { x: 3, y: 0, yaw: 0 })).toMatchObject({
      x: expect.closeTo(1),
      y: 5,
    });
  });

  it('undoes compose with between', () =>
    forSeeds(100, (random) => {
      const [a, b] = [randomPose(random), randomPose(random)];
      const back = between(a, compose(a, b));
      expect(distance(back, b) + Math.abs(wrapAngle(back.yaw - b.yaw))).toBeLessThan(1e-9);
    }));

  it('drives a quarter of a circle of radius v/w', () => {
    const end = advance(IDENTITY, { v: 2, w: 1 }, Math.PI / 2);
    expect([end.x, end.y, end.yaw]).toEqual([2, 2, Math.PI / 2].map((value) => expect.closeTo(value, 9)));
  });

  it('recovers the velocity of an arc', () =>
    forSeeds(100, (random) => {
      const [start, v, w] = [randomPose(random), random.uniform(-1, 1), random.uniform(-3, 3)];
      expect(velocityBetween(start, advance(start, { v, w }, 0.5), 0.5)).toEqual({
        v: expect.closeTo(v, 8),
        w: expect.closeTo(w, 8),
      });
    }));
});
