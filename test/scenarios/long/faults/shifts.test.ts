import { expect, it } from 'vitest';
import { Shift, SITES } from '../../../support/endurance/shift.ts';

// Shifts of bench/endurance.ts that once failed, up to the goal at which they did.
it.each([
  ['offices', 18, 2, 'a restart beside a wall'],
  ['offices', 2, 7, 'someone who turns into its side'],
  ['corridor', 13, 4, 'a spin beside a wall while lost'],
  ['house', 27, 5, 'someone who turns back as it sets off'],
  ['offices', 44, 5, 'losing sight of someone on a slow computer'],
  ['offices', 182, 4, 'setting off with the first scan after a gap'],
  ['corridor', 1063, 1, 'a door that looked shut from afar, with the pose a little off'],
  ['offices', 2096, 5, 'being carried off as it arrived, which the scoring missed'],
  ['corridor', 4063, 2, 'being carried into a like corridor, where no scan fitted badly enough'],
  ['corridor', 5071, 5, 'being carried along a corridor, where its pose leapt to fit nearly as well'],
  ['corridor', 5191, 3, 'looking for its place down a long, bare corridor'],
  ['corridor', 5227, 1, 'being set down by the scene at full speed, 0.1 m before a wall'],
  ['offices', 7106, 6, 'being carried from one tight nook into another'],
  ['corridor', 2089, 1, 'a crowd that the scene had penned in with it'],
])('works a shift in %s (seed %i, %i goals) that failed on %s', (site, seed, goals) => {
  const shift = new Shift(SITES[site], seed);
  while (shift.goals < goals) shift.runGoal();
  expect(shift.failures).toEqual([]);
  expect(Object.keys(shift.struck)).not.toEqual([]);
});
