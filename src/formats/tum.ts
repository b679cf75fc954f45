import type { Pose } from '../math/pose.ts';

export interface TimedPose extends Pose {
  readonly time: number;
}

/** The TUM trajectory format: `time x y z qx qy qz qw` a line. */
export function formatTum(trajectory: readonly TimedPose[]): string {
  const fixed = (...values: number[]): string => values.map((value) => value.toFixed(6)).join(' ');
  return trajectory
    .map(
      ({ time, x, y, yaw }) => `${fixed(time, x, y)} 0 0 0 ${fixed(Math.sin(yaw / 2), Math.cos(yaw / 2))}\n`,
    )
    .join('');
}
