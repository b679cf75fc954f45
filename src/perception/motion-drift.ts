import { norm, wrapAngle } from '../math/pose.ts';
import {
  GYRO_FAULT,
  lidarTurnedBy,
  type MotionEstimates,
  type MotionFault,
  type MotionWarning,
} from './motion-faults.ts';

/** The sums fade over this many metres, and count once they hold half as many. */
const MEMORY = 1.5;
/** A lidar that is turned by more than the first angle, in radians, is named. Past the second, no heading can be trusted. */
const SKEWED = 0.06;
const MAX_SKEW = 0.13;
/** The wheels may be off by this share, and the heading by this many rad/s. */
const MAX_SLIP = 0.15;
const MAX_VEER = 0.04;

/** Sums the small differences between the witnesses, which no single stretch of motion shows. */
export class MotionDrift {
  /** Metres by odometry; and by the scans, along that and across it. */
  #metres = 0;
  #along = 0;
  #across = 0;
  #seconds = 0;
  #veer = 0;
  /** How many turns in a row the gyro alone has got wrong. */
  #gyroMisses = 0;

  get fault(): MotionFault | undefined {
    return Math.abs(this.#skew) > MAX_SKEW ? lidarTurnedBy(this.#skew) : undefined;
  }

  /** Whether the scans have been seen to move the way that the robot faces. */
  get isAligned(): boolean {
    return this.#metres > MEMORY / 10 && Math.abs(this.#across) < SKEWED * this.#along;
  }

  /** What the robot can drive on with. */
  get warning(): MotionWarning | undefined {
    if (this.#gyroMisses >= 2) return GYRO_FAULT;
    if (this.#metres < MEMORY / 2) return undefined;
    if (Math.abs(this.#veer) > MAX_VEER * this.#seconds) return GYRO_FAULT;
    if (Math.abs(this.#skew) > SKEWED) return lidarTurnedBy(this.#skew);
    const share = this.#along / this.#metres;
    if (Math.abs(share - 1) <= MAX_SLIP) return undefined;
    return {
      code: 'wheel_slip',
      message: `The robot goes ${Math.round(100 * share)} % as far as its odometry says. The wheels slip, or their size or encoders are set wrongly: see "trundle calibrate".`,
    };
  }

  get #skew(): number {
    return this.#metres < MEMORY / 3 ? 0 : -Math.atan2(this.#across, this.#along);
  }

  /** Takes a stretch that overlaps no other. `isFirm` tells whether the scans fix the position in both directions. */
  add({ odometry, scans, gyro, seconds }: MotionEstimates, isFirm: boolean): void {
    const veer = wrapAngle(odometry.yaw - scans.yaw);
    const gyroError = Math.abs(wrapAngle(gyro - scans.yaw));
    if (gyroError > 0.06 + 0.4 * Math.abs(scans.yaw) && Math.abs(veer) < gyroError / 3) this.#gyroMisses++;
    else if (Math.abs(scans.yaw) > 0.2 || this.#gyroMisses < 2) this.#gyroMisses = 0;
    // In a turn, errors of timing and of the lidar's place would pass for these.
    const metres = norm(odometry.x, odometry.y);
    if (!isFirm || metres < 0.03 || Math.abs(scans.yaw) > 0.4 * seconds) return;
    const kept = Math.exp(-metres / MEMORY);
    this.#metres = kept * this.#metres + metres;
    this.#along = kept * this.#along + (scans.x * odometry.x + scans.y * odometry.y) / metres;
    this.#across = kept * this.#across + (scans.y * odometry.x - scans.x * odometry.y) / metres;
    this.#seconds = kept * this.#seconds + seconds;
    this.#veer = kept * this.#veer + veer;
  }
}
