import type { Polyline } from '../math/polyline.ts';
import { bearing, clamp, wrapAngle } from '../math/pose.ts';
import { COMFORT } from './arcs.ts';
import type { RobotLimits } from './limits.ts';
import { HORIZON } from './steering.ts';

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

/** The speed from which the robot can slow in time for every narrows and bend of a guide. `rooms` are beside its points. */
export function cruiseAlong(
  guide: Polyline,
  rooms: readonly number[],
  limits: RobotLimits,
): { speed: number; tightest: number } {
  const { points, stations } = guide;
  const near = rooms.filter((_, i) => stations[i] <= Math.min(0.5, limits.maxSpeed * HORIZON));
  const tightest = Math.min(...near);
  let speed = limits.maxSpeed * clamp(0.3 + (1.2 * tightest) / COMFORT, 0.4, 1);
  for (let i = 0; i < points.length && speed > WALKING_PACE; i++) {
    const [before, after] = [guide.at(stations[i] - 0.3), guide.at(stations[i] + 0.3)];
    const isInner = stations[i] > 0.1 && stations[i] < guide.length - 0.1;
    const curvature = isInner
      ? Math.abs(wrapAngle(bearing(points[i], after) - bearing(before, points[i]))) / 0.3
      : 0;
    const there = Math.min(
      WALKING_PACE + SPEED_PER_ROOM * rooms[i],
      Math.sqrt((GRIP * limits.acceleration) / curvature),
      (0.7 * limits.maxTurnRate) / curvature,
    );
    speed = Math.min(
      speed,
      Math.sqrt(
        Math.max(WALKING_PACE, there) ** 2 + 2 * GRIP * limits.acceleration * Math.max(0, stations[i] - 0.2),
      ),
    );
  }
  return { speed, tightest };
}
