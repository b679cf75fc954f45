import { advance, norm, type Pose, type Velocity } from '../math/pose.ts';
import type { Mover } from '../sensing/movers.ts';
import type { RobotLimits } from './limits.ts';

/** Seconds ahead to which people's ways are predicted, and the room in metres that the robot likes to leave them. */
const FORESIGHT = 3;
const PERSONAL_SPACE = 0.2;
/** The room that must be left when the robot has come to rest. */
const LAST_ROOM = 0.08;
/** Seconds until the robot could know better, and act. */
const NEXT_CHANCE = 0.55;

/** How far, in metres, an arc leads into the room of those who keep walking as they do. What is further off counts less. */
export function intrusionOf(
  movers: readonly Mover[],
  pose: Pose,
  velocity: Velocity,
  radius: number,
): number {
  let worst = 0;
  for (let seconds = 0.3; seconds <= FORESIGHT; seconds += 0.3) {
    const { x, y } = advance(pose, velocity, seconds);
    for (const mover of movers) {
      const gap =
        norm(mover.x + mover.vx * seconds - x, mover.y + mover.vy * seconds - y) - mover.radius - radius;
      worst = Math.max(worst, (PERSONAL_SPACE - gap) * (1 - seconds / (2 * FORESIGHT)));
    }
  }
  return worst;
}

/** Whether the robot must brake now, to be sure of standing before anyone can be at the side that it moves towards. */
export function mustYield(
  movers: readonly Mover[],
  pose: Pose,
  velocity: Velocity,
  limits: RobotLimits,
): boolean {
  if (velocity.v === 0) return false;
  const stopping = NEXT_CHANCE + Math.abs(velocity.v) / limits.acceleration;
  for (let seconds = 0; seconds <= stopping; seconds += 0.1) {
    const { x, y, yaw } = advance(pose, velocity, seconds);
    for (const mover of movers) {
      const [dx, dy] = [mover.x + mover.vx * seconds - x, mover.y + mover.vy * seconds - y];
      const slack = LAST_ROOM + mover.doubt * (seconds + 0.2);
      const isAhead = Math.sign(velocity.v) * (dx * Math.cos(yaw) + dy * Math.sin(yaw)) > -slack;
      if (isAhead && norm(dx, dy) < mover.radius + limits.radius + slack) return true;
    }
  }
  return false;
}
