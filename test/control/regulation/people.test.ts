import { describe, expect, it } from 'vitest';
import { givingWay, intrusionOf, speedAmong } from '../../../src/control/regulation/people.ts';
import { IDENTITY } from '../../../src/math/pose.ts';
import { surroundings } from '../../support/robots.ts';
import { at } from '../../support/rooms.ts';

describe('the speed among people', () => {
  it('goes only as fast as lets it stand before someone who turns on it at 1 m/s arrives', () => {
    const limits = { radius: 0.2, acceleration: 0.8, lag: 0.1 };
    const speedAt = (x, y) => speedAmong([{ x, y, radius: 0.2 }], at(0, 0), limits, 0.1);
    for (const x of [1.4, 2, 3]) {
      let [v, gap] = [speedAt(x, 0), x - 0.4];
      for (let ms = 0; v > 0; ms++) [v, gap] = [ms < 600 ? v : v - 0.0008, gap - (v + 1) / 1000];
      expect(gap).toBeCloseTo(0, 2);
    }
    expect(speedAmong([], at(0, 0), limits, 0.1)).toBe(Infinity);
    expect(speedAt(0.5, 0)).toBeGreaterThan(0);
    expect(speedAt(-1.4, 0)).toBeGreaterThan(speedAt(1.4, 0));
  });
});

const person = (x, y, vx = 0, vy = 0) => ({ x, y, vx, vy, radius: 0.15, doubt: 0.1 });

describe('giving way', () => {
  const stands = (movers, { regulator = givingWay(), time = 0, intent = { v: 0.2, w: 0 } } = {}) =>
    regulator({ intent }, surroundings({ movers, time }))?.limit === 0;

  it('stands for someone whose way crosses its own, but not for one who has crossed', () => {
    expect(stands([person(0.3, -0.9, 0, 1)])).toBe(true);
    expect(stands([person(0.3, 1.5, 0, 1)])).toBe(false);
  });

  it('stands for someone who walks past within reach of turning into its side', () => {
    expect(stands([person(0.1, 0.7, -1, 0)])).toBe(true);
    expect(stands([person(0.1, 0.7)])).toBe(false);
    expect(stands([person(0.1, 1.2, -1, 0)])).toBe(false);
  });

  it('waits longer for someone who walks away, and may turn back, than for one who passes by', () => {
    expect(stands([person(0.95, 0, 0.6, 0)])).toBe(true);
    expect(stands([person(0.95, 0, 0, 0.6)])).toBe(false);
    expect(stands([person(1.3, 0, 0.6, 0)])).toBe(false);
  });

  it('drives on ahead of someone who follows it', () =>
    expect(stands([person(-0.8, 0, 0.3, 0)])).toBe(false));

  it('goes on standing for 0.8 s after it loses sight of someone who comes at it', () => {
    const regulator = givingWay();
    expect(stands([person(1, 0, -1, 0)], { regulator })).toBe(true);
    expect([0.7, 0.9].map((time) => stands([], { regulator, time }))).toEqual([true, false]);
  });

  it('does not go on standing when the clock is set back', () => {
    const regulator = givingWay();
    expect(stands([person(1, 0, -1, 0)], { regulator, time: 100 })).toBe(true);
    expect(stands([], { regulator, time: 60 })).toBe(false);
  });

  it("does not even turn for 1.2 s after someone was within arm's length", () => {
    const [regulator, intent] = [givingWay(), { v: 0, w: 1 }];
    expect(stands([person(-0.3, 0)], { regulator, intent })).toBe(true);
    expect([1.1, 1.3].map((time) => stands([], { regulator, time, intent }))).toEqual([true, false]);
  });
});

it('counts an arc into the lane of a walker as an intrusion, and one away from it as none', () => {
  const intrusion = (v) => intrusionOf([person(0.8, -2, 0, 1)], IDENTITY, { v, w: 0 }, 0.1);
  expect(intrusion(0.4)).toBeGreaterThan(0.2);
  expect(intrusion(-0.4)).toBe(0);
});
