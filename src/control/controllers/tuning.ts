import { clamp } from '../../math/pose.ts';
import type { PidGains } from './pid.ts';

export interface Ultimate {
  /** The proportional gain at which the loop oscillates steadily, in 1/s, and the period of that, in s. */
  readonly gain: number;
  readonly period: number;
}

/** The Ziegler–Nichols ultimate-gain rule for PI, in its calmer form: Kp = 0.4 Ku and Ti = 0.8 Tu. */
export function zieglerNichols({ gain, period }: Ultimate): PidGains {
  return { kp: 0.4 * gain, ki: (0.4 * gain) / (0.8 * period), kd: 0 };
}

const FIRST_GAIN = 2;
const GAIN_STEP = 1.15;
const MAX_GAIN = 60;
/** Seconds that each gain is watched. */
const TRIAL = 3;
/** An oscillation is steady if each swing is at least this share of the one before. */
const STEADY = 0.9;

/**
 * Raises a position loop's gain until it oscillates steadily. Each trial steps the target by `kick`, back and forth.
 * It is given the time and the position, and yields the command, which stays within ± `limit`.
 */
export function* findUltimate(
  kick: number,
  limit: number,
): Generator<number, Ultimate | undefined, { time: number; position: number }> {
  let { time, position } = yield 0;
  const origin = position;
  for (let gain = FIRST_GAIN, side = 1; gain < MAX_GAIN; gain *= GAIN_STEP, side = -side) {
    const target = origin + (side * kick) / 2;
    const swings: { time: number; size: number }[] = [];
    let [sign, size] = [Math.sign(target - position), 0];
    for (const end = time + TRIAL; time < end;) {
      const error = target - position;
      if (error * sign < -kick / 50) {
        swings.push({ time, size });
        [sign, size] = [-sign, 0];
      }
      size = Math.max(size, Math.abs(error));
      ({ time, position } = yield clamp(gain * error, -limit, limit));
    }
    // The first swing is the step itself.
    const [first, last, count] = [swings[1], swings[swings.length - 1], swings.length - 2];
    if (count >= 3 && (last.size / first.size) ** (1 / count) >= STEADY && last.size > kick / 10)
      return { gain, period: (2 * (last.time - first.time)) / count };
  }
  return undefined;
}
