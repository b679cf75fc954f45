import { advance } from '../../math/pose.ts';
import { stoppableSpeed, stoppingDistance } from '../safety/stopping.ts';
import { blindCorners } from './blind-corners.ts';
import { latency } from './latency.ts';
import { bends, narrows } from './path-shape.ts';
import { firstLook, givingWay, peopleNearby } from './people.ts';
import type { Regulator } from './regulator.ts';
import { sight } from './sight.ts';

/** The speed of the last centimetres, and of the slowest zone, in m/s: above the motors' dead band. */
const CRAWL = 0.03;
/** The last stretch is driven at the speed that would cover it in this many seconds. */
const CLOSING_TIME = 0.5;

const approach: Regulator = ({ remaining }, { limits }) => ({
  limit: Math.max(
    CRAWL,
    Math.min(remaining / CLOSING_TIME, stoppableSpeed(remaining, 0.7 * limits.acceleration, limits.lag)),
  ),
  reason: 'approach',
});

/** A zone's limit holds from a stopping distance before it. */
const speedZone: Regulator = ({ intent }, { pose, limits, zoneShareAt }) => {
  const v =
    (intent.v < 0 ? -1 : 1) * stoppingDistance(limits.maxSpeed, limits.acceleration, limits.lag + 0.2);
  const share = Math.min(...[0, 0.5, 1].map((part) => zoneShareAt(advance(pose, { v, w: 0 }, part))));
  return { limit: Math.max(CRAWL, share * limits.maxSpeed), reason: 'speed_zone' };
};

const keepOut: Regulator = ({ intent }, { isFencedIn }) =>
  isFencedIn && intent.v !== 0 ? { limit: 0, reason: 'keep_out' } : undefined;

/** Every reason for which the local planner goes slowly. Each robot needs a list of its own. */
export function createRegulators(): Regulator[] {
  return [
    sight,
    keepOut,
    firstLook,
    givingWay(),
    peopleNearby,
    blindCorners,
    speedZone,
    latency,
    narrows,
    bends,
    approach,
  ];
}
