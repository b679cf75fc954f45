import { advance, between, norm, type Point } from '../../math/pose.ts';
import { stoppableSpeed, stoppingDistance } from '../safety/stopping.ts';
import type { Regulator } from './regulator.ts';

/**
 * No speed is safe from someone who steps out at arm's length, and the robot must still pass doors. So it goes no
 * slower than lets it stand within this many metres.
 */
const SHORT_STOP = 0.09;
const STEPS = 12;

/** Keeps to a speed from which the robot stands before anyone who comes from behind an edge can be at its front. */
export const blindCorners: Regulator = ({ intent, referencePath }, around) => {
  const { pose, limits, walkingSpeed } = around;
  if (intent.v === 0 || walkingSpeed === 0) return undefined;
  const reaction = around.scanPeriod + limits.lag;
  const slowest = stoppableSpeed(SHORT_STOP, limits.acceleration, reaction);
  const isAhead = (edge: Point): boolean =>
    between(pose, { ...edge, yaw: 0 }).x * intent.v > -0.02 * Math.abs(intent.v);
  const edges = around.blindCorners.filter(isAhead);
  for (let step = STEPS; step > 0 && limits.maxSpeed > slowest; step--) {
    const speed = slowest + ((limits.maxSpeed - slowest) * step) / STEPS;
    const metres = stoppingDistance(speed, limits.acceleration, reaction);
    const rest = referencePath?.line.at(metres) ?? advance(pose, { v: Math.sign(intent.v), w: 0 }, metres);
    const reach = limits.radius + walkingSpeed * (reaction + speed / limits.acceleration);
    if (edges.every(({ x, y }) => norm(x - rest.x, y - rest.y) > reach))
      return { limit: speed, reason: 'blind_corner' };
  }
  return { limit: slowest, reason: 'blind_corner' };
};
