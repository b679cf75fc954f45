import { clamp } from '../../math/pose.ts';
import type { Regulator } from './regulator.ts';

/** Lateness up to this many seconds is ordinary. */
const ORDINARY = 0.12;
/** A hold-up is forgotten over this many seconds. */
const MEMORY = 8;
const SLOWEST = 0.3;

/** Keeps track of how late the control loop runs, and so how fast the robot may go. */
export class LatencyRegulator {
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
}

/** Slows a robot whose control runs late, so that it travels no further blind than usual. */
export const latency: Regulator = (_, { latencyShare, limits }) => ({
  limit: latencyShare * limits.maxSpeed,
  turnLimit: latencyShare * limits.maxTurnRate,
  reason: 'latency',
});
