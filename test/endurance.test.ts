import { expect, it } from 'vitest';
import { Shift, SITES } from './support/endurance/shift.ts';

// Shifts of bench/endurance.ts that once failed, up to the goal at which they did.
it.each([
  ['offices', 18, 2, 'a restart beside a wall'],
  ['offices', 2, 7, 'someone who turns into its side'],
  ['corridor', 13, 4, 'a spin beside a wall while lost'],
  ['house', 27, 5, 'someone who turns back as it sets off'],
  ['offices', 44, 5, 'losing sight of someone on a slow computer'],
])('works a shift in %s (seed %i, %i goals) that failed on %s', (site, seed, goals) => {
  const shift = new Shift(SITES[site], seed);
  while (shift.goals < goals) shift.runGoal();
  expect(shift.failures).toEqual([]);
  expect(Object.keys(shift.struck)).not.toEqual([]);
});
