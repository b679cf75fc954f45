import type { Regulator } from './regulator.ts';
import { advance, between, clamp, distance, norm, type Pose, type Velocity } from '../../math/pose.ts';
import type { Mover } from '../../perception/movers.ts';
import { distanceToBody } from '../../perception/self-filter.ts';
import type { RobotLimits } from '../limits.ts';
import { stoppableSpeed } from '../safety/stopping.ts';

/** Seconds ahead to which people's ways are predicted, and the room in metres that the robot likes to leave them. */
const FORESIGHT = 3;
const PERSONAL_SPACE = 0.2;
/** The robot may have to stop anywhere, so it also keeps out of where someone will be up to this many seconds later. */
const LANE = 2.5;
/** The room that must be left when the robot has come to rest. */
const LAST_ROOM = 0.08;
/** Whoever could reach the robot within this many seconds, by turning towards it, is waited for. */
const TURNING = 0.5;
/** One who walks away gets this many more: if they have turned back, they are not even where they are expected. */
const REVERSING = 0.8;
/** Turning and reversing together count for no more than this many metres. */
const MAX_REACH = 0.8;
/** Seconds until the robot could know better, and act. */
const NEXT_CHANCE = 0.7;
/** Seconds for which the robot goes on standing after it last saw someone come at it. */
const LINGER = 0.8;
/** Within this many metres, legs drop into the lidar's blind zone. After that the robot neither drives nor turns for this many seconds. */
const [ARMS_LENGTH, BRUSHING] = [0.12, 1.2];
/** Anyone may turn and come at the robot at this speed, in m/s; and it takes this many seconds to see that they have. */
const WALKING = 1;
const NOTICING = 0.4;
/** Nearness alone slows the robot to no less than this, in m/s, or a crowd would hold it for good. */
const AMBLE = 0.1;

/** The speed from which the robot could be at rest before anyone can get in front of it, whichever way they walk now. */
export function speedAmong(movers: readonly Mover[], pose: Pose, limits: RobotLimits, age: number): number {
  const reaction = NOTICING + age + limits.lag;
  const gaps = movers.map((mover) => {
    const { x, y } = between(pose, { x: mover.x, y: mover.y, yaw: 0 });
    const reach = limits.radius + mover.radius;
    // From behind they have to come round to its side first.
    return x >= 0 ? norm(x, y) - reach : norm(x, Math.abs(y) - reach);
  });
  const closing = stoppableSpeed(
    Math.min(...gaps) + WALKING ** 2 / (2 * limits.acceleration),
    limits.acceleration,
    reaction,
  );
  return Math.max(AMBLE, closing - WALKING);
}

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
        gapToLane(mover, x - mover.x - mover.vx * seconds, y - mover.y - mover.vy * seconds) - radius;
      worst = Math.max(worst, (PERSONAL_SPACE - gap) * (1 - seconds / (2 * FORESIGHT)));
    }
  }
  return worst;
}

export const peopleNearby: Regulator = (_, { movers, pose, limits, scanAge }) => ({
  limit: speedAmong(movers, pose, limits, scanAge),
  reason: 'people',
});

/** After a lidar dropout it takes two scans to detect what moves. */
export const firstLook: Regulator = (_, { hasWatched }) =>
  hasWatched ? undefined : { limit: 0, reason: 'first_look' };

/** Stands for someone who is about to be in the way. One who comes at the robot is waited for a little longer: tracks are most easily lost at close range. */
export function givingWay(): Regulator {
  // The clock may be set back, so times count by their distance.
  let [threatenedAt, brushedAt] = [-Infinity, -Infinity];
  return ({ intent }, { movers, pose, limits, time }) => {
    const stand = { limit: 0, reason: 'giving_way' };
    const isBrushing = (mover: Mover): boolean =>
      distance(mover, pose) - mover.radius - limits.radius < ARMS_LENGTH;
    if (movers.some(isBrushing)) brushedAt = time;
    if (Math.abs(time - brushedAt) < BRUSHING) return stand;
    if (!mustYield(movers, pose, intent, limits))
      return intent.v !== 0 && Math.abs(time - threatenedAt) < LINGER ? stand : undefined;
    const arrivesSoon = (mover: Mover): boolean =>
      norm(mover.vx, mover.vy) > 0.3 && isInLane(mover, pose, limits.radius);
    if (movers.some(arrivesSoon)) threatenedAt = time;
    return stand;
  };
}

/** Whether the robot must brake now, to be sure of standing before anyone can be at the side that it moves towards. */
function mustYield(movers: readonly Mover[], pose: Pose, velocity: Velocity, limits: RobotLimits): boolean {
  if (velocity.v === 0 && velocity.w === 0) return false;
  const stopping = NEXT_CHANCE + Math.abs(velocity.v) / limits.acceleration;
  for (let seconds = 0; seconds <= stopping; seconds += 0.1) {
    const { x, y, yaw } = advance(pose, velocity, seconds);
    for (const mover of movers) {
      const [dx, dy] = [mover.x + mover.vx * seconds - x, mover.y + mover.vy * seconds - y];
      const doubt = mover.doubt * (seconds + 0.2);
      const couldTurn = seconds === 0 ? reachOf(mover, dx, dy) : 0;
      // Turning in place swings the corners round, so then every side is ahead.
      const [ahead, left] = [
        dx * Math.cos(yaw) + dy * Math.sin(yaw),
        dy * Math.cos(yaw) - dx * Math.sin(yaw),
      ];
      const isAhead = Math.sign(velocity.v) * ahead >= -doubt - couldTurn / 2;
      const toBody = velocity.v === 0 ? norm(dx, dy) - limits.radius : distanceToBody(limits, ahead, left);
      const room = toBody - mover.radius - couldTurn;
      if (isAhead && room < doubt + LAST_ROOM && (room < doubt || !isInLane(mover, pose, limits.radius)))
        return true;
    }
  }
  return false;
}

/** How many metres nearer someone at this offset could be before the robot stands. */
function reachOf({ vx, vy, doubt }: Mover, dx: number, dy: number): number {
  const receding = Math.max(0, (dx * vx + dy * vy) / norm(dx, dy) - doubt / 2);
  return Math.min(MAX_REACH, TURNING * norm(vx, vy) + REVERSING * receding);
}

/** Whether a robot that stood here would be walked into. It then does better to squeeze past. */
function isInLane(mover: Mover, pose: Pose, radius: number): boolean {
  return gapToLane(mover, pose.x - mover.x, pose.y - mover.y) < radius + 0.03;
}

/** From the strip that someone will walk through, to a point at this offset from them. */
function gapToLane({ vx, vy, radius }: Mover, dx: number, dy: number): number {
  const later = clamp((dx * vx + dy * vy) / (vx * vx + vy * vy || 1), 0, LANE);
  return norm(dx - vx * later, dy - vy * later) - radius;
}
