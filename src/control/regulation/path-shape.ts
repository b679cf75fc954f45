import type { Polyline } from '../../math/polyline.ts';
import type { Regulator, PlannedMotion } from './regulator.ts';
import { bearing, clamp, wrapAngle } from '../../math/pose.ts';
import { COMFORT } from '../safety/collision-checker.ts';
import { HORIZON, type RobotLimits } from '../limits.ts';

/** No passage or bend asks for less than this, in m/s, on account of speed alone. */
const WALKING_PACE = 0.3;
/** Each metre of room beside the robot allows this many m/s more. */
const SPEED_PER_ROOM = 7;
/** Bends and slowing down may use this share of the acceleration. */
const GRIP = 0.5;

/** The room beyond which the robot may go at top speed. */
export function roomForTopSpeed({ maxSpeed }: RobotLimits): number {
  return Math.max(COMFORT, (maxSpeed - WALKING_PACE) / SPEED_PER_ROOM);
}

/** The least room beside the next half metre or so of a reference path. */
export function tightestAhead(
  { line, rooms }: NonNullable<PlannedMotion['referencePath']>,
  { maxSpeed }: RobotLimits,
): number {
  return Math.min(...rooms.filter((_, i) => line.stations[i] <= Math.min(0.5, maxSpeed * HORIZON)));
}

/** The speed from which the robot can slow in time to the speed that each point of a line allows. */
function speedAlong(
  { stations }: Polyline,
  limits: RobotLimits,
  allowedAt: (point: number) => number,
): number {
  let speed = Infinity;
  for (let i = 0; i < stations.length && limits.maxSpeed > WALKING_PACE; i++) {
    const slowing = 2 * GRIP * limits.acceleration * Math.max(0, stations[i] - 0.2);
    speed = Math.min(speed, Math.sqrt(Math.max(WALKING_PACE, allowedAt(i)) ** 2 + slowing));
  }
  return speed;
}

export const narrows: Regulator = ({ referencePath }, { limits }) =>
  referencePath && {
    limit: Math.min(
      limits.maxSpeed * clamp(0.3 + (1.2 * tightestAhead(referencePath, limits)) / COMFORT, 0.4, 1),
      speedAlong(referencePath.line, limits, (i) => WALKING_PACE + SPEED_PER_ROOM * referencePath.rooms[i]),
    ),
    reason: 'narrows',
  };

export const bends: Regulator = ({ referencePath }, { limits }) => {
  if (!referencePath) return undefined;
  const { line } = referencePath;
  const limit = speedAlong(line, limits, (i) => {
    const [point, station] = [line.points[i], line.stations[i]];
    if (station <= 0.1 || station >= line.length - 0.1) return Infinity;
    const turn = wrapAngle(bearing(point, line.at(station + 0.3)) - bearing(line.at(station - 0.3), point));
    const curvature = Math.abs(turn) / 0.3;
    return Math.min(
      Math.sqrt((GRIP * limits.acceleration) / curvature),
      (0.7 * limits.maxTurnRate) / curvature,
    );
  });
  return { limit, reason: 'bend' };
};
