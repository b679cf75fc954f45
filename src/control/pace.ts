import { clamp } from '../math/pose.ts';
import type { RobotLimits } from './limits.ts';

/** Lateness up to this many seconds is ordinary. */
const ORDINARY = 0.12;
/** A hold-up is forgotten over this many seconds. */
const MEMORY = 8;
const SLOWEST = 0.3;

/** Slows the robot when the control loop runs late, so that it travels no further blind than usual. */
export class Pace {
  #lateness = 0;

  /** The share of top speed that is allowed. */
  get share(): number {
    return clamp(ORDINARY / this.#lateness, SLOWEST, 1);
  }

  /** Notes by how much a cycle or its data was late, `seconds` after the last. */
  observe(lateness: number, seconds: number): void {
    this.#lateness = Math.max(
      Math.min(lateness, ORDINARY / SLOWEST),
      this.#lateness * Math.exp(-seconds / MEMORY),
    );
  }

  apply(limits: RobotLimits): RobotLimits {
    return {
      ...limits,
      maxSpeed: this.share * limits.maxSpeed,
      maxTurnRate: this.share * limits.maxTurnRate,
    };
  }
}
