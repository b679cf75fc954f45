import type { Velocity } from '../math/pose.ts';
import type { Footprint } from '../math/footprint.ts';

/** Seconds for which a controller looks ahead, unless its problem says otherwise. */
export const HORIZON = 1.4;

/** What a differential-drive robot is and can do. Metres, seconds and radians. */
export interface RobotLimits {
  /** Of the circle that holds the body; and the body itself, unless it is that circle. */
  readonly radius: number;
  readonly footprint?: Footprint;
  readonly maxSpeed: number;
  readonly maxTurnRate: number;
  readonly acceleration: number;
  readonly turnAcceleration: number;
  readonly wheelSeparation: number;
  readonly maxWheelSpeed: number;
  /** From sending a command to the wheels' answer. */
  readonly lag: number;
}

/** The factor, at most 1, that brings a velocity within every speed limit. */
function speedScale({ v, w }: Velocity, limits: RobotLimits): number {
  const outerWheel = Math.abs(v) + (Math.abs(w) * limits.wheelSeparation) / 2;
  return Math.min(
    1,
    limits.maxSpeed / Math.abs(v),
    limits.maxTurnRate / Math.abs(w),
    limits.maxWheelSpeed / outerWheel,
  );
}

/** Slows both parts alike, so that the curve stays the same. */
export function scaleVelocity({ v, w }: Velocity, factor: number): Velocity {
  return { v: v * factor, w: w * factor };
}

export function limitVelocity(velocity: Velocity, limits: RobotLimits): Velocity {
  return scaleVelocity(velocity, speedScale(velocity, limits));
}
