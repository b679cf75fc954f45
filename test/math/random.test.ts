import { expect, it } from 'vitest';
import { Random } from '../../src/math/random.ts';

it('draws Gaussians with the right moments, and other numbers for another stream', () => {
  const random = new Random(1);
  const draws = Array.from({ length: 50_000 }, () => random.gaussian(2));
  const moment = (power) => draws.reduce((sum, x) => sum + x ** power, 0) / draws.length;
  expect(Math.abs(moment(1))).toBeLessThan(0.03);
  expect(Math.abs(moment(2) - 4)).toBeLessThan(0.1);
  expect(Math.abs(moment(4) - 48)).toBeLessThan(3);
  expect(new Random(1, 'a').uniform()).toBe(new Random(1, 'a').uniform());
  expect(new Random(1, 'a').uniform()).not.toBe(new Random(1, 'b').uniform());
});
