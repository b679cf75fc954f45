import { Polyline } from '../math/polyline.ts';
import { between, distance } from '../math/pose.ts';
import { BLIND_RANGE } from '../perception/sweep.ts';
import { backOff, HELD } from './back-off.ts';
import { planFor, VIA_RADIUS } from './drive.ts';
import { followPath, manoeuvre, unless, wait } from './motions.ts';
import { blindSide } from './outcome.ts';
import type { Reason } from './reasons.ts';
import type { Recovery, RecoveryTable } from './recovery.ts';

/** Metres of one approach. */
const APPROACH = 1.5;
const CREEP = 0.08;
/** How often on one trip the robot may run into something that it cannot see. */
export const MAX_BUMPS = 8;

/** Most obstacles are people, so waiting comes first. It ends as soon as there is a way. */
function waitFor(seconds: number): Recovery {
  return {
    doing: 'Waiting',
    *run({ context, itinerary }) {
      for (const end = context.time + seconds; context.time < end && !context.traffic.refuge;) {
        yield* wait(context, 1);
        const route = itinerary && (yield* planFor(context, itinerary));
        if (route && 'path' in route) return route;
      }
      return undefined;
    },
  };
}

export const WAIT = waitFor(8);

/** Any motion also shows which returns go along with the robot, so if there is no room behind, it tries ahead. */
const BACK_UP: Recovery = {
  doing: 'Backing up',
  *run({ context }) {
    const from = context.odomFromBase;
    yield* manoeuvre(context, { motion: 'back_up', amount: 0.2, speed: CREEP, seconds: 6 });
    if (distance(from, context.odomFromBase) < 0.05)
      yield* manoeuvre(context, { motion: 'advance', amount: 0.2, speed: CREEP, seconds: 6 });
    return undefined;
  },
};

const TURN: Recovery = {
  doing: 'Turning to look round',
  *run({ context }) {
    yield* manoeuvre(context, { motion: 'spin', amount: Math.PI / 2, seconds: 10 });
    return undefined;
  },
};

const FORGET: Recovery = {
  doing: 'Forgetting old obstacles',
  *run({ context }) {
    context.forgetObstacles();
    yield* wait(context, 1);
    return undefined;
  },
};

/** From afar, a pose that is slightly off can make an open door look shut. */
const GO_NEARER: Recovery = {
  doing: 'Going nearer to look',
  *run(situation) {
    const { context, hasRoute, failure } = situation;
    if (!hasRoute) return failure;
    const line = new Polyline(context.activePath);
    const here = line.project(context.pose);
    const path = context.activePath.filter(
      (_, i) => line.stations[i] >= here && line.stations[i] <= here + APPROACH,
    );
    if (path.length >= 2 && distance(context.pose, path[0]) <= VIA_RADIUS) yield* followPath(context, path);
    return yield* FORGET.run(situation);
  },
};

/** Stuck again and again where the planner sees a way: it is narrower than it looks. */
const GO_ROUND: Recovery = {
  doing: 'Looking for another way',
  *run(situation) {
    const { activePath, pose } = situation.context;
    const line = new Polyline(activePath);
    const station = line.project(pose) + 0.3;
    if (station < line.length - 0.3) situation.avoid([between(pose, { ...line.at(station), yaw: 0 })], false);
    return yield* WAIT.run(situation);
  },
};

/** Someone who brushed past leaves marks too near for the lidar to refute, and the guard honours them until the robot has moved away. */
const ESCAPE: Recovery = {
  doing: 'Trying every way out',
  *run({ context }) {
    const from = context.odomFromBase;
    for (let turns = 0; turns < 8; turns++) {
      for (const motion of ['advance', 'back_up'] as const) {
        yield* manoeuvre(context, { motion, amount: 2 * BLIND_RANGE, speed: CREEP, seconds: 6 });
        if (distance(from, context.odomFromBase) > BLIND_RANGE) return undefined;
      }
      yield* manoeuvre(context, { motion: 'spin', amount: Math.PI / 4, seconds: 5 });
    }
    return undefined;
  },
};

const BACK_OFF: Recovery = {
  doing: 'Backing off',
  isUrgent: true,
  *run(situation) {
    const felt = yield* backOff(situation.context, situation.failure);
    if (!Array.isArray(felt)) return felt;
    situation.avoid(felt, true);
    return undefined;
  },
};

/** A sector that works gives returns as soon as it is turned towards something. If it does not, only a person can help. */
const CHECK_SIGHT: Recovery = {
  doing: 'Turning to check it',
  *run({ context, progress, failure }) {
    const sees = (): boolean => !context.surroundings.isBlindAhead;
    // It may be someone who stands right against the robot.
    yield* unless(sees, wait(context, 3));
    yield* unless(sees, manoeuvre(context, { motion: 'spin', amount: 2 * Math.PI, seconds: 15 }));
    progress.hold = blindSide('ahead');
    try {
      yield* unless(sees, wait(context, context.options.wait_timeout));
    } finally {
      progress.hold = undefined;
    }
    return sees() ? undefined : failure;
  },
};

const times = (count: number, recovery: Recovery): Recovery[] => Array<Recovery>(count).fill(recovery);
const UNBLOCK = [waitFor(3), BACK_UP, TURN, WAIT, FORGET, BACK_UP, WAIT, FORGET, WAIT];

export const RECOVERIES: RecoveryTable = {
  blocked: [...UNBLOCK, GO_NEARER, GO_NEARER],
  goal_blocked: UNBLOCK,
  stuck: [waitFor(3), BACK_UP, TURN, ESCAPE, FORGET, GO_ROUND, BACK_UP, GO_ROUND, FORGET, ESCAPE],
  lidar_blind: times(10, CHECK_SIGHT),
  ...Object.fromEntries(HELD.map((cause) => [cause, times(MAX_BUMPS, BACK_OFF)])),
};

/** Trundle's table, with some more recoveries put first. */
export function recoveriesWith(
  more: readonly (Recovery & { readonly causes: readonly Reason[] })[],
): RecoveryTable {
  const table = { ...RECOVERIES };
  for (const recovery of more.toReversed())
    for (const cause of recovery.causes) table[cause] = [recovery, ...(table[cause] ?? [])];
  return table;
}
