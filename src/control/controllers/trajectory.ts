import { lastAtOrBelow } from '../../math/polyline.ts';
import { advance, STILL, velocityBetween, type Pose, type Velocity } from '../../math/pose.ts';

/** Poses with ascending times, joined by arcs. */
export interface Trajectory {
  readonly times: readonly number[];
  readonly poses: readonly Pose[];
}

export function arcTrajectory(time: number, start: Pose, velocity: Velocity, seconds: number): Trajectory {
  const pieces = Math.max(1, Math.ceil(seconds / 0.2));
  const offsets = Array.from({ length: pieces + 1 }, (_, i) => (seconds * i) / pieces);
  return { times: offsets.map((t) => time + t), poses: offsets.map((t) => advance(start, velocity, t)) };
}

/** Where the trajectory is at a time, and how fast. It stands still after its end. */
export function sampleTrajectory(
  { times, poses }: Trajectory,
  time: number,
): { pose: Pose; velocity: Velocity } {
  const i = lastAtOrBelow(times, time);
  if (i === times.length - 1) return { pose: poses[i], velocity: STILL };
  const velocity = velocityBetween(poses[i], poses[i + 1], times[i + 1] - times[i]);
  return { pose: advance(poses[i], velocity, time - times[i]), velocity };
}
