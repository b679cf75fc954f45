import type { Point } from '../../math/pose.ts';
import type { Sight } from '../../perception/perception.ts';
import type { RobotLimits } from '../limits.ts';
import { REACTION, stoppableSpeed } from './stopping.ts';

/** The age of a scan at worst, in seconds. */
const SCAN_AGE = 0.3;
/** With less than this many metres in sight beyond the body, the robot is blind that way. */
const LEAST_SIGHT = 0.06;

/** The speed, forwards or backwards as `v` is, from which the robot can stop on floor that the lidar vouches for. */
export function speedWithinSight(sight: Sight, lidarInBase: Point, v: number, limits: RobotLimits): number {
  if (v === 0) return Infinity;
  const way = Math.sign(v);
  const body = Math.max(...(limits.footprint?.corners.map(({ x }) => way * x) ?? [limits.radius]));
  const room = (v > 0 ? sight.ahead : sight.behind) + way * lidarInBase.x - body;
  return room < LEAST_SIGHT ? 0 : stoppableSpeed(room, limits.acceleration, limits.lag + REACTION + SCAN_AGE);
}
