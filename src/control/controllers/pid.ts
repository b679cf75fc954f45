import { clamp } from '../../math/pose.ts';

export interface PidGains {
  readonly kp: number;
  readonly ki: number;
  readonly kd: number;
}

/** Seconds over which the derivative is smoothed. */
const DERIVATIVE_FILTER = 0.1;

/** A PID controller with feed-forward. Against wind-up, the integral rests while it would deepen saturation. */
export class Pid {
  #integral = 0;
  #derivative = 0;
  #lastError: number | undefined;

  reset(): void {
    this.#integral = this.#derivative = 0;
    this.#lastError = undefined;
  }

  update(
    gains: PidGains,
    error: number,
    seconds: number,
    feedForward: number,
    low: number,
    high: number,
  ): number {
    const change = error - (this.#lastError ?? error);
    this.#lastError = error;
    this.#derivative += (change - this.#derivative * seconds) / (DERIVATIVE_FILTER + seconds);
    const direct = feedForward + gains.kp * error + gains.kd * this.#derivative;
    const integral = this.#integral + gains.ki * error * seconds;
    const windsUp = error > 0 ? direct + integral > high : direct + integral < low;
    if (!windsUp) this.#integral = integral;
    return clamp(direct + integral, low, high);
  }
}
