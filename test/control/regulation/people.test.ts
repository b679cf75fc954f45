import { describe, expect, it } from 'vitest';
import { speedAmong } from '../../../src/control/regulation/people.ts';
import { at } from '../../support/scenes.ts';

describe('among people', () => {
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
