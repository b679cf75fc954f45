import { norm, type Pose } from '../../math/pose.ts';

/** Standard deviations of one odometry step, in the frame where it began. */
export interface StepNoise {
  readonly along: number;
  readonly across: number;
  readonly yaw: number;
}

/** Variances grow in proportion to the motion, so the total does not depend on how finely it is cut into steps. */
export function stepNoise(step: Pose): StepNoise {
  const metres = norm(step.x, step.y);
  const radians = Math.abs(step.yaw);
  return {
    along: Math.sqrt(0.02 ** 2 * metres + 0.005 ** 2 * radians),
    across: Math.sqrt(0.01 ** 2 * metres + 0.005 ** 2 * radians),
    yaw: Math.sqrt(0.02 ** 2 * metres + 0.04 ** 2 * radians),
  };
}
