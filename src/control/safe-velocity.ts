import { STILL, type Point, type Velocity } from '../math/pose.ts';
import { limitVelocity, scaleVelocity, type RobotLimits } from './limits.ts';
import { freeDistance, freeSeconds, stoppableSpeed, stoppingDistance } from './stopping.ts';
import type { Footprint } from '../math/footprint.ts';

/** The guard keeps this much room around the robot, in metres. The local planner keeps more. */
const GUARD_MARGIN = 0.01;
/** A corner can poke between two returns, so a polygon gets more. */
const CORNER_MARGIN = 0.018;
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
  if (limits.footprint)
    return safeForPolygon(velocity, measured, obstacles, { ...limits, footprint: limits.footprint }, dataAge);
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

/** The same rule for a body with corners, which can also hit something by turning. */
function safeForPolygon(
  wanted: Velocity,
  measured: Velocity,
  obstacles: readonly Point[],
  limits: RobotLimits & { footprint: Footprint },
  dataAge: number,
): { velocity: Velocity; blocked: boolean } {
  // For how long at full speed the robot would have to go on, to get as far as it does while braking.
  const braking = ({ v, w }: Velocity): number =>
    Math.max(Math.abs(v) / limits.acceleration, Math.abs(w) / limits.turnAcceleration) / 2;
  const cornerSpeed = ({ v, w }: Velocity): number => Math.abs(v) + Math.abs(w) * limits.radius;
  const skid = limits.lag + braking(measured);
  const sameWay = measured.v * wanted.v + measured.w * wanted.w * limits.radius ** 2 > 0;
  if (
    sameWay &&
    cornerSpeed(measured) > CREEP &&
    freeSeconds(obstacles, measured, limits.footprint, 0, skid) < skid
  )
    return { velocity: STILL, blocked: true };
  if (cornerSpeed(wanted) === 0) return { velocity: wanted, blocked: false };
  const reaction = limits.lag + REACTION + dataAge;
  const free = freeSeconds(obstacles, wanted, limits.footprint, CORNER_MARGIN, reaction + braking(wanted));
  // At a share s of the speed it needs s · reaction + s² · braking of those seconds.
  const share = Math.min(
    1,
    (Math.sqrt(reaction ** 2 + 4 * braking(wanted) * free) - reaction) / (2 * braking(wanted)) + 1e-9,
  );
  if (share < 1 && share * cornerSpeed(wanted) < CREEP) return { velocity: STILL, blocked: true };
  return { velocity: scaleVelocity(wanted, share), blocked: false };
}
