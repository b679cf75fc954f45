import type { Velocity } from '../../math/pose.ts';
import type { Mount } from '../../perception/beams.ts';
import { turnRateOf, uprightnessOf, type GyroSample } from '../../perception/gyro.ts';
import type { PoseTrail } from '../../perception/pose-trail.ts';
import { GlobalFilter } from './global-filter.ts';
import type { FilterName } from './kalman.ts';
import { MotionFilter, type Fix } from './motion-filter.ts';

/** Gyro readings wait for the odometry of their time, but no more of them than this. */
const MAX_HELD = 200;

/** A sample about the z axis of the IMU's own frame. */
export interface GyroReading extends GyroSample {
  readonly frame: string;
}

/** Feeds wheels, gyro and absolute fixes to the filters, in order of time. */
export class OdometryFusion {
  /** In the odometry frame. It takes no fixes, so it never jumps. */
  local: MotionFilter | undefined;
  readonly #filterName: FilterName;
  readonly #trail: PoseTrail;
  readonly #mountOf: (frame: string) => Mount | undefined;
  #global: GlobalFilter;
  #held: GyroReading[] = [];
  #lastSample: GyroSample | undefined;

  /** `trail` is the base's odometry. */
  constructor(filterName: FilterName, trail: PoseTrail, mountOf: (frame: string) => Mount | undefined) {
    this.#filterName = filterName;
    this.#trail = trail;
    this.#mountOf = mountOf;
    this.#global = new GlobalFilter(filterName);
  }

  /** In the frame of the fixes, once there are some. */
  get global(): MotionFilter | undefined {
    return this.#global.filter;
  }

  reset(): void {
    [this.local, this.#global] = [undefined, new GlobalFilter(this.#filterName)];
  }

  addGyro(reading: GyroReading): void {
    if (this.#held.push(reading) > MAX_HELD) this.#held.shift();
  }

  /** `now` is the time on the robot's clock. A fix far from it is on another clock, and is taken as new. */
  addFix(time: number, fix: Fix, now: number): void {
    const { latestTime } = this.#trail;
    const stamp = Math.abs(time - now) < 10 ? Math.min(time, latestTime) : latestTime;
    this.#global.addFix(stamp, fix, this.#trail.at(stamp));
  }

  /** Advances to the trail's latest pose, at which the wheels measured `velocity`. Gives the local filter. */
  update(velocity: Velocity, trustsGyro: boolean): MotionFilter {
    const { latestTime, latest } = this.#trail;
    // Velocities cannot bridge a gap in the messages; the base's own pose can.
    if (!this.local || latestTime - this.local.time > 0.5)
      this.local = new MotionFilter(latestTime, latest, { filter: this.#filterName });
    const filters = this.global ? [this.local, this.global] : [this.local];
    const due = this.#takeReadings(latestTime);
    if (trustsGyro) this.#fuseGyro(filters, due, latestTime);
    for (const filter of filters) filter.addWheels(latestTime, velocity);
    return this.local;
  }

  #takeReadings(until: number): GyroReading[] {
    const due = this.#held.filter(({ time }) => time <= until + 0.005);
    this.#held = this.#held.filter(({ time }) => time > until + 0.005 && time < until + 1);
    return due;
  }

  #fuseGyro(filters: readonly MotionFilter[], readings: readonly GyroReading[], until: number): void {
    if (readings.length === 0) return;
    const upright = uprightnessOf(this.#mountOf(readings[0].frame));
    if (Number.isNaN(upright)) return;
    for (const { time, rate: measured, yaw } of readings) {
      const sample = { time, rate: measured / upright, yaw };
      const rate = turnRateOf(sample, this.#lastSample, this.#trail);
      this.#lastSample = sample;
      if (time > until - 0.5) for (const filter of filters) filter.addGyro(time, rate);
    }
  }
}
