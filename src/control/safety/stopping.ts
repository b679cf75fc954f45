import type { Velocity } from '../../math/pose.ts';
import type { RobotLimits } from '../limits.ts';

/** Seconds of reaction on top of the base's lag: a command's lifetime, and as much again for doubt. */
export const REACTION = 0.15;

/** The highest speed from which the robot stops within `room`, going on unchanged for `reaction` seconds first. */
export function stoppableSpeed(room: number, deceleration: number, reaction: number): number {
  if (room <= 0) return 0;
  const lost = deceleration * reaction;
  return Math.sqrt(lost * lost + 2 * deceleration * room) - lost;
}

export function stoppingDistance(speed: number, deceleration: number, reaction: number): number {
  return Math.abs(speed) * reaction + (speed * speed) / (2 * deceleration);
}

/** For how long the robot would have to go on at a velocity, to get as far as it does while braking from it. */
export function brakingSeconds({ v, w }: Velocity, limits: RobotLimits): number {
  return Math.max(Math.abs(v) / limits.acceleration, Math.abs(w) / limits.turnAcceleration) / 2;
}
