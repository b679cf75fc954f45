/** Seconds a second by which the two clocks may drift apart. Crystals stay well within it. */
const MAX_DRIFT = 0.002;

/**
 * The robot's time, told from its stamps. The quickest message so far fixes the offset from our own clock, so a
 * clock that is a year off does no harm while a growing backlog still shows as age.
 */
export class SensorClock {
  #offset = Infinity;
  #observedAt = 0;

  get isSet(): boolean {
    return this.#offset !== Infinity;
  }

  observe(stamp: number, localTime: number): void {
    this.#offset = Math.min(localTime - stamp, this.#offset + MAX_DRIFT * (localTime - this.#observedAt));
    this.#observedAt = localTime;
  }

  sensorTime(localTime: number): number {
    return localTime - this.#offset;
  }

  reset(): void {
    this.#offset = Infinity;
  }
}
