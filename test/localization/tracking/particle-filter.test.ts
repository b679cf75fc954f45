import { describe, expect, it } from 'vitest';
import { kldSampleCount, ParticleFilter } from '../../../src/localization/tracking/particle-filter.ts';
import { Random } from '../../../src/math/random.ts';
import { at } from '../../support/rooms.ts';

describe('the particle filter', () => {
  it('sizes its sample by the χ² quantile', () => {
    // The 99 % points for 10 and 100 degrees of freedom are 23.209 and 135.807.
    expect(Math.abs(kldSampleCount(11) - 232.09)).toBeLessThan(1.5);
    expect(Math.abs(kldSampleCount(101) - 1358.07)).toBeLessThan(1.5);
  });

  it('gives the Kalman posterior for a Gaussian prior and likelihood, and shrinks as it narrows', () => {
    const random = new Random(2);
    const filter = new ParticleFilter(random, 20_000, () => at(random.gaussian(0.1), 0));
    expect(filter.weigh((x) => -(((x - 0.1) / 0.05) ** 2) / 2, 1).x).toBeCloseTo(0.08, 2);
    filter.resample(100, 20_000);
    const wide = new ParticleFilter(random, 20_000, () => at(random.gaussian(1), random.gaussian(1)));
    wide.resample(100, 20_000);
    expect(filter.count).toBe(100);
    expect(wide.count).toBeGreaterThan(2000);
  });
});
