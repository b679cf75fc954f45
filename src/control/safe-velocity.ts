import { STILL, type Point, type Velocity } from '../math/pose.ts';
import { limitVelocity, scaleVelocity, type RobotLimits } from './limits.ts';
import { freeDistance, stoppableSpeed, stoppingDistance } from './stopping.ts';

/** The guard keeps this much room around the robot, in metres. The local planner keeps more. */
export const GUARD_MARGIN = 0.01;
/** It comes to rest this far short of that, in metres. */
const STANDOFF = 0.01;
/** Seconds of reaction on top of the base's lag: a command's lifetime, and as much again for doubt. */
export const REACTION = 0.15;
/** Slower than this, in m/s, a TurtleBot3 does not move at all. */
const CREEP = 0.01;

/**
 * The guard's rule: the wanted velocity, slowed along its own curve until the wheels can do it and the robot can
 * stop before every base-frame obstacle. Zero if the motion that the robot already has is about to hit one.
 */
export function safeVelocity(
  wanted: Velocity,
  measured: Velocity,
  obstacles: readonly Point[],
  limits: RobotLimits,
  dataAge: number,
): { velocity: Velocity; blocked: boolean } {
  const velocity = limitVelocity(wanted, limits);
  if (velocity.v === 0) return { velocity, blocked: false };
  const sameWay = measured.v * velocity.v > 0;
  const skid = stoppingDistance(measured.v, limits.acceleration, limits.lag);
  if (sameWay && Math.abs(measured.v) > CREEP && freeDistance(obstacles, measured, limits.radius) < skid) {
    return { velocity: STILL, blocked: true };
  }
  const room = freeDistance(obstacles, velocity, limits.radius + GUARD_MARGIN) - STANDOFF;
  const allowed = stoppableSpeed(room, limits.acceleration, limits.lag + REACTION + dataAge);
  if (allowed >= Math.abs(velocity.v)) return { velocity, blocked: false };
  if (allowed < CREEP) return { velocity: STILL, blocked: true };
  return { velocity: scaleVelocity(velocity, allowed / Math.abs(velocity.v)), blocked: false };
}
