import { lastAtOrBelow } from '../math/polyline.ts';
import { advance, interpolatePoses, STILL, type Pose, type Velocity } from '../math/pose.ts';

/** The last few seconds of a moving pose, to look up by time. */
export class PoseTrail {
  readonly #seconds: number;
  readonly #times: number[] = [];
  readonly #poses: Pose[] = [];
  #velocity = STILL;

  constructor(seconds = 5) {
    this.#seconds = seconds;
  }

  get isEmpty(): boolean {
    return this.#times.length === 0;
  }

  get oldestTime(): number {
    return this.#times[0] ?? Infinity;
  }

  get latestTime(): number {
    return this.#times.at(-1) ?? -Infinity;
  }

  get latest(): Pose {
    return this.#poses[this.#poses.length - 1];
  }

  get velocity(): Velocity {
    return this.#velocity;
  }

  /** Times must ascend. */
  add(time: number, pose: Pose, velocity: Velocity): void {
    this.#times.push(time);
    this.#poses.push(pose);
    this.#velocity = velocity;
    if (time - this.#times[0] > 2 * this.#seconds) {
      const expired = lastAtOrBelow(this.#times, time - this.#seconds);
      this.#times.splice(0, expired);
      this.#poses.splice(0, expired);
    }
  }

  clear(): void {
    this.#times.length = this.#poses.length = 0;
    this.#velocity = STILL;
  }

  /** Interpolates; holds the oldest pose before the trail, and coasts on after it. The trail must not be empty. */
  at(time: number): Pose {
    if (time >= this.latestTime) return advance(this.latest, this.#velocity, time - this.latestTime);
    if (time <= this.#times[0]) return this.#poses[0];
    const i = lastAtOrBelow(this.#times, time);
    const share = (time - this.#times[i]) / (this.#times[i + 1] - this.#times[i]);
    return interpolatePoses(this.#poses[i], this.#poses[i + 1], share);
  }
}
