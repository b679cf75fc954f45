import { expect, it } from 'vitest';
import { LostTest, NOT_CARRIED } from '../../../src/localization/relocalization/lost-test.ts';
import { Random } from '../../../src/math/random.ts';

it('raises false alarms no more often than its threshold promises, and true ones soon', () => {
  // Unit Gaussians whose mean is 0 for a right pose and 1 for a wrong one have the log-likelihood ratio 1/2 − x.
  const random = new Random(1);
  const scansUntilAlarm = (mean, most = Infinity) => {
    const test = new LostTest(NOT_CARRIED);
    let scans = 0;
    for (; test.logOdds > 0 && scans < most; scans++) test.add(0.5 - mean - random.gaussian(1), 1);
    return scans;
  };
  const DAY = 5 * 86_400;
  let alarms = -1;
  for (let left = 5 * DAY; left > 0; alarms++) left -= scansUntilAlarm(0, left);
  expect(alarms).toBeLessThanOrEqual(5);
  // Wald: the threshold over the mean drift of 1/2, and two scans to persist.
  const delays = Array.from({ length: 300 }, () => scansUntilAlarm(1));
  expect(delays.reduce((a, b) => a + b) / 300).toBeCloseTo(2 * NOT_CARRIED + 2, -1);
});

it('lets two spoiled scans pass, but not three', () => {
  const test = new LostTest(NOT_CARRIED);
  const odds = [0, 0, 0].map(() => (test.add(-50, 0), test.logOdds > 0));
  expect(odds).toEqual([true, true, false]);
});
