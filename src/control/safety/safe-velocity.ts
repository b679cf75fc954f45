import { IDENTITY, STILL, type Point, type Velocity } from '../../math/pose.ts';
import { limitVelocity, scaleVelocity, type RobotLimits } from '../limits.ts';
import { CollisionChecker } from './collision-checker.ts';
import { brakingSeconds, REACTION } from './stopping.ts';

/** The guard keeps this much room round the body, in metres, since a corner can poke between two returns. The local planner keeps more. */
const GUARD_MARGIN = 0.015;
const SPACING = 0.003;
/** Slower than this, in m/s, a TurtleBot3 does not move at all. */
const CREEP = 0.01;
/** A motion that was blocked needs this many metres free to go on, or the lidar's noise would let it inch up to the obstacle. */
const RESTART = 0.025;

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
  wasBlocked = false,
): { velocity: Velocity; blocked: boolean } {
  const velocity = limitVelocity(wanted, limits);
  const cornerSpeed = ({ v, w }: Velocity): number => Math.abs(v) + Math.abs(w) * limits.radius;
  if (cornerSpeed(velocity) === 0) return { velocity, blocked: false };
  const checker = (margin: number): CollisionChecker =>
    new CollisionChecker(IDENTITY, { points: obstacles }, limits, margin, SPACING);

  const skid = limits.lag + brakingSeconds(measured, limits);
  const isBraking = measured.v * velocity.v + measured.w * velocity.w * limits.radius ** 2 <= 0;
  if (!isBraking && cornerSpeed(measured) > CREEP && checker(0).follow(measured, skid) < skid)
    return { velocity: STILL, blocked: true };

  const restart = RESTART / cornerSpeed(velocity);
  if (wasBlocked && checker(GUARD_MARGIN).follow(velocity, restart) < restart)
    return { velocity: STILL, blocked: true };

  const [reaction, braking] = [limits.lag + REACTION + dataAge, brakingSeconds(velocity, limits)];
  const free = checker(GUARD_MARGIN).follow(velocity, reaction + braking);
  if (free >= reaction + braking) return { velocity, blocked: false };
  // At a share s of the speed it needs s · reaction + s² · braking of those seconds.
  const share = (2 * free) / (Math.sqrt(reaction ** 2 + 4 * braking * free) + reaction);
  if (share * cornerSpeed(velocity) < CREEP) return { velocity: STILL, blocked: true };
  return { velocity: scaleVelocity(velocity, share), blocked: false };
}
