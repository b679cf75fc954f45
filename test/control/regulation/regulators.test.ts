import { describe, expect, it } from 'vitest';
import { regulate } from '../../../src/control/regulation/regulator.ts';

describe('the speed regulators', () => {
  const limits = { radius: 0.1, maxSpeed: 1, maxTurnRate: 2, acceleration: 0.5, lag: 0.05 };

  it('let the lowest limit win, with its reason', () => {
    const regulators = [
      () => ({ limit: 0.6, turnLimit: 1, reason: 'a' }),
      () => undefined,
      () => ({ limit: 0.3, reason: 'b' }),
    ];
    expect(regulate(regulators, {}, { limits })).toEqual({ limit: 0.3, turnLimit: 1, reason: 'b' });
    expect(regulate([() => ({ limit: 5, reason: 'c' })], {}, { limits })).toEqual({
      limit: 1,
      turnLimit: 2,
      reason: '',
    });
  });
});
