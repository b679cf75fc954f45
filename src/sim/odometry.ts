import { IDENTITY, wrapAngle, type Pose, type Velocity } from '../math/pose.ts';
import type { Random } from '../math/random.ts';
import type { Base } from './base.ts';

/** The gyro's bias after start-up calibration in rad/s, its share of scale error, and its noise in rad/s. */
const BIAS_SIGMA = 0.0005;
const SCALE_SIGMA = 0.005;
const GYRO_NOISE = 0.002;

/** What turtlebot3_node reports: distance from the wheels, heading wholly from the IMU. */
export class BaseOdometry {
  pose: Pose = IDENTITY;
  readonly #base: Base;
  readonly #random: Random;
  readonly #bias: number;
  readonly #scale: number;
  #imuYaw = 0;
  #reportedImuYaw = 0;
  #reportedTravel = 0;

  constructor(base: Base, random: Random) {
    this.#base = base;
    this.#random = random;
    this.#bias = random.gaussian(BIAS_SIGMA * base.model.slip);
    this.#scale = 1 + random.gaussian(SCALE_SIGMA * base.model.slip);
  }

  get imuYaw(): number {
    return this.#imuYaw;
  }

  gyro(): number {
    const { gyroGain = 1, gyroBias = 0 } = this.#base.faults;
    const rate = this.#base.velocity.w * this.#scale * gyroGain;
    return rate + this.#bias + gyroBias + this.#random.gaussian(GYRO_NOISE);
  }

  /** Follows each step of the base. */
  step(seconds: number): void {
    this.#imuYaw = wrapAngle(this.#imuYaw + this.gyro() * seconds);
  }

  /** Advances the reported pose, and gives the velocity since the last report. */
  report(seconds: number): Velocity {
    const [left, right] = this.#base.wheelTravel;
    const travel = (left + right) / 2 - this.#reportedTravel;
    // Not unwrapped, as on the real robot: crossing ±π gives one wild turn rate and one step backwards.
    const turn = this.#imuYaw - this.#reportedImuYaw;
    this.#reportedTravel += travel;
    this.#reportedImuYaw = this.#imuYaw;
    const { x, y, yaw } = this.pose;
    this.pose = {
      x: x + travel * Math.cos(yaw + turn / 2),
      y: y + travel * Math.sin(yaw + turn / 2),
      yaw: wrapAngle(yaw + turn),
    };
    return { v: travel / seconds, w: turn / seconds };
  }
}
