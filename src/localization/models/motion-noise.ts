import { norm, type Pose } from '../../math/pose.ts';

/** Standard deviations of one odometry step, in the frame where it began. */
export type StepNoise = Readonly<Record<'along' | 'across' | 'yaw', number>>;

/** Variances grow in proportion to the motion, so the total does not depend on how finely it is cut into steps. */
export function stepNoise(step: Pose, factor = 1, floor = 0): StepNoise {
  const sigma = (perMetre: number, perRadian: number): number =>
    floor + factor * Math.sqrt(perMetre ** 2 * norm(step.x, step.y) + perRadian ** 2 * Math.abs(step.yaw));
  return { along: sigma(0.02, 0.005), across: sigma(0.01, 0.005), yaw: sigma(0.02, 0.04) };
}
