import type { Velocity } from '../math/pose.ts';
import { explainWheels, wheelFault, type MotionFault } from './motion-faults.ts';

/** A wheel may follow its command this many seconds later than the stated lag: motors take time, and so does Wi-Fi. */
const SLUGGISHNESS = 0.45;
/** Smaller differences, in m/s, can be a dead band or rounding. */
const SLACK = 0.025;
/** A wheel is wrong if it does less than this share of what it is told, or more than twice as much, for this many seconds. */
const LEAST_SHARE = 0.35;
const PATIENCE = 0.14;
/** It is weak if over the last metre or so it does less than this share. */
const WEAK = 0.8;
const WEAK_MEMORY = 1;

/** Compares each wheel's speed, as odometry tells it, with what it was lately told. */
export class WheelMonitor {
  #commands: { time: number; wheels: number[] }[] = [];
  #wrongSince: number | undefined;
  /** For each wheel, the metres that it was told to go and that it went, both fading. */
  readonly #told = [0, 0];
  readonly #went = [0, 0];

  /** A wheel that lags behind, but not so far that the tracker cannot make up for it. */
  get warning(): MotionFault | undefined {
    const shares = this.#told.map((told, i) => (told > 0.5 * WEAK_MEMORY ? this.#went[i] / told : 1));
    const share = Math.min(...shares);
    const which =
      Math.max(...shares) < WEAK
        ? 'Both wheels do'
        : `The ${shares[0] < shares[1] ? 'left' : 'right'} wheel does`;
    return share < WEAK
      ? wheelFault(
          `${which} only ${Math.round(100 * share)} % of the speed asked for. Check the motors, the tyres and the battery.`,
        )
      : undefined;
  }

  clear(): void {
    [this.#commands, this.#wrongSince] = [[], undefined];
  }

  noteCommand(time: number, velocity: Velocity, wheelSeparation: number): void {
    this.#commands.push({ time, wheels: wheelsOf(velocity, wheelSeparation) });
    while (this.#commands.length > 1 && this.#commands[1].time < time - 2) this.#commands.shift();
  }

  /** Takes the velocity of the `seconds` up to a time. Gives a fault once one has lasted. */
  check(
    time: number,
    seconds: number,
    velocity: Velocity,
    wheelSeparation: number,
    lag: number,
  ): MotionFault | undefined {
    const first = this.#commands.findLastIndex((command) => command.time <= time - lag - SLUGGISHNESS);
    const recent = first < 0 ? [] : this.#commands.slice(first);
    const measured = wheelsOf(velocity, wheelSeparation);
    const told = recent.findLast((command) => command.time <= time - lag)?.wheels;
    // A robot that is told to stand may be pushed by hand.
    const isWrong = measured.map((speed, i) => {
      if (!told?.some(Boolean)) return false;
      const speeds = recent.map(({ wheels }) => wheels[i]);
      const [low, high] = [Math.min(...speeds), Math.max(...speeds)];
      if (low * high > 0 && high - low < 0.05 && Math.abs(told[i]) > 0.08)
        this.#weigh(i, told[i], speed, seconds);
      const slack = SLACK + 0.2 * Math.abs(told[1 - i]) * Number(low <= 0 && high >= 0);
      const isFar = speed < low - slack || speed > high + slack;
      return (
        isFar &&
        (speed < Math.min(LEAST_SHARE * low, 2 * low) || speed > Math.max(LEAST_SHARE * high, 2 * high))
      );
    });
    this.#wrongSince = isWrong.includes(true) ? (this.#wrongSince ?? time) : undefined;
    return told && time - (this.#wrongSince ?? time) >= PATIENCE
      ? explainWheels(told, measured, isWrong)
      : undefined;
  }

  #weigh(wheel: number, told: number, speed: number, seconds: number): void {
    const kept = Math.exp((-Math.abs(told) * seconds) / WEAK_MEMORY);
    this.#told[wheel] = kept * this.#told[wheel] + Math.abs(told) * seconds;
    this.#went[wheel] = kept * this.#went[wheel] + Math.sign(told) * speed * seconds;
  }
}

function wheelsOf({ v, w }: Velocity, wheelSeparation: number): number[] {
  return [v - (w * wheelSeparation) / 2, v + (w * wheelSeparation) / 2];
}
