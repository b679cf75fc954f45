import { expect, it } from 'vitest';
import { Random } from '../../src/math/random.ts';
import { ARENA, calibrateDrive, drive, eights } from '../support/drives.ts';

it('recovers wheel errors of 1 to 3 % to a tenth of their size, and within its stated uncertainty', () => {
  const scans = [...drive(ARENA, eights(4))];
  const parts = [1, 2, 3, 4].flatMap((seed) => calibrateDrive(scans, new Random(seed)));
  for (const { error, sigma } of parts) expect(error).toBeLessThan(3 * sigma);
  expect(
    Math.hypot(...parts.map(({ error, injected }) => error / injected)) / Math.sqrt(parts.length),
  ).toBeLessThan(0.1);
});
