import { describe, expect, it, vi } from 'vitest';
import { distance, IDENTITY } from '../../src/math/pose.ts';
import { Itinerary } from '../../src/navigation/itinerary.ts';
import { navigate } from '../../src/navigation/navigate.ts';
import { LOW_OBSTACLE, REACHED, STUCK } from '../../src/navigation/outcome.ts';
import { MAX_BUMPS, RECOVERIES, recoveriesWith } from '../../src/navigation/recoveries.ts';
import { WaypointTour } from '../../src/navigation/waypoints.ts';
import { STALLED } from '../../src/perception/motion-faults.ts';
import { failure, FakeContext, newProgress, TICK } from '../support/fake-context.ts';
import { pointsAlong } from '../support/robots.ts';
import { at } from '../support/rooms.ts';

const GOAL = at(3, 0);

/** A trip whose `go` runs it to its end, and collects in `tried` what each recovery said that it was doing. */
function tripTo(goals = [GOAL], changes = {}) {
  const [context, progress, tried] = [Object.assign(new FakeContext(), changes), newProgress(), []];
  const itinerary = new Itinerary(() => [...goals]);
  const go = (each) =>
    context.run(navigate(context, itinerary, progress), () => {
      if (progress.recoveries > tried.length) tried.push(progress.activity.split('. ').at(-1).slice(0, -1));
      each?.();
    });
  return { context, progress, itinerary, tried, go };
}

/** Calls `act` on the first tick on which `condition` holds. */
function when(condition, act) {
  let isDone = false;
  return () => void (!isDone && condition() && ((isDone = true), act()));
}

const count = ({ orders }, motion) => orders.filter((order) => order.motion === motion).length;
const doings = (reason) => RECOVERIES[reason].map(({ doing }) => doing);

describe('an itinerary', () => {
  it('asks only for the newest destination, and only once', () => {
    const [first, second] = [vi.fn(() => [at(1, 0)]), vi.fn(() => [at(2, 0)])];
    const itinerary = new Itinerary(first);
    itinerary.replace(second);
    expect([itinerary.refresh(), itinerary.refresh()]).toEqual([undefined, undefined]);
    expect([first.mock.calls.length, second.mock.calls.length, itinerary.goals]).toEqual([0, 1, [at(2, 0)]]);
  });

  it('counts a new trip whenever a drifting goal is half a metre from where the last began', () => {
    const itinerary = new Itinerary(() => []);
    const trips = [0, 0.3, 0.6, 0.9, 1.2].map((x) => {
      itinerary.replace(() => [at(x, 0)]);
      itinerary.refresh();
      return itinerary.trips;
    });
    expect(trips).toEqual([1, 1, 2, 2, 3]);
  });

  it('compares its end with a pose across the seam of the headings', () => {
    const itinerary = new Itinerary(() => [at(0, 0), at(1, 0, 3.1)]);
    itinerary.refresh();
    expect(
      [at(1, 0, -3.1), at(1, 0, 2.9), at(1.1, 0, 3.1)].map((pose) => itinerary.endsAt(pose, 0.05, 0.1)),
    ).toEqual([true, false, false]);
  });
});

describe('a trip', () => {
  it('takes one plan on open floor, and ends at rest', () => {
    const { context, go } = tripTo();
    expect(go()).toBe(REACHED);
    expect(context).toMatchObject({
      pose: { x: expect.closeTo(3) },
      orders: [{ motion: 'follow' }],
      order: undefined,
    });
  });

  it('does not claim an arrival that the pose is too uncertain for', () =>
    expect(tripTo([GOAL], { localization: { sigma: 0.2 } }).go()).toMatchObject({
      reason: 'unconfirmed',
      message: expect.stringMatching('0.20 m'),
    }));

  it('ends with the reason why its destination is unusable', () => {
    const { context, itinerary, go } = tripTo();
    itinerary.replace(() => failure('unknown_frame'));
    expect([go().reason, context.orders]).toEqual(['unknown_frame', []]);
  });

  it('does not return to a pose that it has passed when it plans again', () => {
    const planner = vi.fn();
    const { context, go } = tripTo([at(1, 1), GOAL], { planner });
    expect(
      go(
        when(
          () => context.pose.x > 2,
          () => (context.isPlanOutdated = true),
        ),
      ),
    ).toBe(REACHED);
    expect(planner.mock.calls).toEqual([[[at(1, 1), GOAL]], [[GOAL]]]);
  });

  it('changes over to a new goal without stopping', () => {
    const { context, itinerary, go } = tripTo();
    const stop = vi.spyOn(context, 'stop');
    expect(
      go(
        when(
          () => context.pose.x > 1,
          () => itinerary.replace(() => [at(2, 2)]),
        ),
      ),
    ).toBe(REACHED);
    expect(distance(context.pose, at(2, 2))).toBeCloseTo(0, 9);
    expect(stop).toHaveBeenCalledOnce();
  });

  it('drives on if the goal moves just as it arrives', () => {
    const { context, itinerary, go } = tripTo();
    go(
      when(
        () => context.motion?.state === 'done',
        () => itinerary.replace(() => [at(3.2, 0)]),
      ),
    );
    expect(context.pose.x).toBeCloseTo(3.2, 9);
  });

  it('plans anew after the pose was lost, and counts that as no recovery', () => {
    const { context, tried, go } = tripTo();
    expect(
      go(
        when(
          () => context.pose.x > 1,
          () => context.losses++,
        ),
      ),
    ).toBe(REACHED);
    expect([count(context, 'follow'), tried]).toEqual([2, []]);
  });

  it.each([
    ['leaves a long detour once the way is open', 5, 2],
    ['keeps to a detour that is hardly longer', 1, 1],
  ])('%s', (_, aside, routes) => {
    const { context, go } = tripTo([at(10, 0)]);
    context.surroundings.obstacles = 1;
    context.planner = (goals) =>
      context.time < 1 ? context.routeThrough([at(5, aside), ...goals]) : undefined;
    expect([go(), count(context, 'follow')]).toEqual([REACHED, routes]);
  });

  it('counts as blocked when its detours add up to ten times the first route and 50 m', () => {
    const { context, itinerary, progress } = tripTo();
    context.planner = (goals) =>
      context.orders.length > 0 ? context.routeThrough([at(0, context.pose.y + 1), ...goals]) : undefined;
    const trip = navigate(context, itinerary, progress);
    expect(context.run(trip, () => (context.isPlanOutdated = true)).reason).toBe('blocked');
    expect(context.pose.y).toBeCloseTo(80, -0.3);
  });
});

describe('recoveries', () => {
  it.each(['no_path', 'goal_occupied', 'start_occupied'])('are not tried for %s', (reason) => {
    const { context, tried, go } = tripTo([GOAL], { planner: () => failure(reason) });
    expect([go(), tried, context.orders]).toEqual([failure(reason), [], []]);
  });

  it('for a blocked goal are tried in the order of the table, and then the cause is given', () => {
    const { tried, go } = tripTo([GOAL], { planner: () => failure('goal_blocked') });
    expect(go()).toEqual(failure('goal_blocked'));
    expect(tried).toEqual(doings('goal_blocked'));
  });

  it('that are added come before those of the table, which they leave as it is', () => {
    const before = doings('stuck');
    const table = recoveriesWith(
      ['Beeping', 'Waving'].map((doing) => ({ doing, causes: ['stuck', 'no_path'] })),
    );
    expect(table.stuck.map(({ doing }) => doing)).toEqual(['Beeping', 'Waving', ...before]);
    expect([table.no_path.length, RECOVERIES.no_path, doings('stuck')]).toEqual([2, undefined, before]);
  });

  it('begin with a wait, which ends as soon as there is a way', () => {
    const { context, tried, go } = tripTo();
    context.planner = () => (context.time < 0.5 ? failure('blocked') : undefined);
    expect([go(), tried]).toEqual([REACHED, ['Waiting']]);
    expect(context.time).toBeLessThan(3 / 0.5 + 1.5);
  });

  it('are all there again for trouble at another place', () => {
    const { context, tried, go } = tripTo([at(6, 0)]);
    const isStuck = () =>
      (context.pose.x > 1 && tried.length < 1) || (context.pose.x > 4 && tried.length < 2);
    context.hindrance = () => (isStuck() ? 'blocked' : undefined);
    expect([go(), tried]).toEqual([REACHED, ['Waiting', 'Waiting']]);
  });

  it('are not used up while people are about, but the waiting has an end', () => {
    const { context, tried, go } = tripTo([GOAL], { planner: () => failure('goal_blocked') });
    context.surroundings.people = 1;
    expect(go().reason).toBe('goal_blocked');
    expect(tried).toEqual([...Array(40).fill('Waiting'), ...doings('goal_blocked')]);
  });

  it('give way to a new goal at once', () => {
    const { context, itinerary, go } = tripTo([GOAL], {
      planner: ([goal]) => (goal === GOAL ? failure('blocked') : undefined),
    });
    expect(
      go(
        when(
          () => context.pose.yaw > 0.3,
          () => itinerary.replace(() => [at(0, 2)]),
        ),
      ),
    ).toBe(REACHED);
    expect(context.orders.map(({ motion }) => motion)).toEqual(['back_up', 'spin', 'follow']);
    expect(context.time).toBeLessThan(10);
  });

  it('creep ahead when there is no room to back up', () => {
    const { context, go } = tripTo([GOAL], {
      hindrance: ({ motion }) => (motion === 'back_up' ? 'blocked' : undefined),
    });
    context.planner = () => (context.pose.x < 0.1 ? failure('blocked') : undefined);
    expect(go()).toBe(REACHED);
    expect(context.orders.map(({ motion }) => motion)).toEqual(['back_up', 'advance', 'follow']);
  });

  it('go nearer to a door that looks shut only from afar', () => {
    const { context, tried, go } = tripTo([at(6, 0)]);
    context.planner = () => (context.time > 1 && context.pose.x < 1.5 ? failure('blocked') : undefined);
    // It is hemmed in but for the way that it planned.
    context.hindrance = ({ motion }) => (motion === 'follow' ? undefined : 'blocked');
    expect(
      go(
        when(
          () => context.time > 1,
          () => (context.isPlanOutdated = true),
        ),
      ),
    ).toBe(REACHED);
    expect(tried.at(-1)).toBe('Going nearer to look');
  });

  it('do not go nearer along the path of an earlier trip', () => {
    const { context, go } = tripTo([GOAL], {
      planner: () => failure('blocked'),
      activePath: pointsAlong(at(0, 0), at(0, 3)),
      hindrance: () => 'blocked',
    });
    expect([go().reason, count(context, 'follow')]).toEqual(['blocked', 0]);
  });

  it('try each direction in turn to leave marks that are too near to refute', () => {
    const { context, tried, go } = tripTo();
    let isHemmedIn = true;
    const isWayOut = ({ motion }) =>
      motion === 'spin' || (motion === 'advance' && Math.cos(context.pose.yaw) < -0.9);
    context.hindrance = (order) => (isHemmedIn && !isWayOut(order) ? 'blocked' : undefined);
    const outcome = go(() => (isHemmedIn &&= distance(context.pose, IDENTITY) < 0.2));
    expect([outcome, tried.at(-1)]).toEqual([REACHED, 'Trying every way out']);
  });

  it('keep the planner off a passage in which the robot sticks again and again, but only for this trip', () => {
    const { context, tried, go } = tripTo([GOAL], { hindrance: () => 'blocked' });
    let avoided = [];
    expect(
      go(
        when(
          () => context.avoided.length > 0,
          () => ({ avoided } = context),
        ),
      ),
    ).toEqual(STUCK);
    expect(tried).toEqual(doings('stuck'));
    expect([avoided, context.avoided]).toMatchObject([[{ x: expect.closeTo(0.3), y: 0 }], []]);
  });

  it('turn a blind lidar until it sees', () => {
    const { context, go } = tripTo();
    context.hindrance = ({ motion }) =>
      motion === 'follow' && context.surroundings.isBlindAhead ? 'blind' : undefined;
    context.surroundings.isBlindAhead = true;
    expect(go(() => (context.surroundings.isBlindAhead &&= context.pose.yaw < 1))).toBe(REACHED);
    expect(context.orders.map(({ motion }) => motion)).toEqual(['follow', 'spin', 'follow']);
  });

  it('ask for help with a lidar that stays blind, and give up after the timeout', () => {
    const { context, progress, go } = tripTo([GOAL], {
      hindrance: ({ motion }) => (motion === 'follow' ? 'blind' : undefined),
    });
    context.surroundings.isBlindAhead = true;
    let asked = 0;
    expect(go(() => (asked += progress.hold ? TICK : 0)).reason).toBe('lidar_blind');
    expect([asked, progress.hold]).toEqual([expect.closeTo(30, 0), undefined]);
  });

  it('wait in a refuge until another robot has passed', () => {
    const { context, go } = tripTo([GOAL], { traffic: { refuge: at(0, 1) } });
    context.planner = ([goal]) => (goal === GOAL && context.traffic.refuge ? failure('blocked') : undefined);
    let waitedAt;
    expect(
      go(
        when(
          () => context.time > 60,
          () => ([waitedAt, context.traffic] = [context.pose, {}]),
        ),
      ),
    ).toBe(REACHED);
    expect(distance(waitedAt, at(0, 1))).toBeCloseTo(0, 9);
  });

  it('add to the cause that nothing in sight is on the map, and what the guard warns of', () => {
    const { context, go } = tripTo([GOAL], { planner: () => failure('blocked'), localization: { fit: 0 } });
    context.guard.warning = { message: 'The wheels slip.' };
    expect(go().message).toMatch(/^It is blocked.*pose may be wrong.*The wheels slip\.$/);
  });
});

describe('something that the lidar cannot see', () => {
  const bumping = (context, times) => () => {
    const isAtIt = context.order?.motion === 'follow' && context.pose.x > 1 && context.velocity.v > 0;
    if (isAtIt && context.guard.faults < times) context.strike(STALLED);
  };

  it('is backed away from, and remembered after the trip', () => {
    const { context, tried, go } = tripTo();
    expect([go(bumping(context, 1)), tried]).toEqual([REACHED, ['Backing off']]);
    expect(Math.max(...context.avoided.map(({ x }) => x))).toBeCloseTo(1.13, 1.4);
  });

  it('ends the goal when the robot keeps running into it', () => {
    const { context, go } = tripTo();
    expect([go(bumping(context, Infinity)), count(context, 'retreat')]).toEqual([LOW_OBSTACLE, MAX_BUMPS]);
  });

  it('is named when it closes the only way', () => {
    const { context, go } = tripTo();
    context.planner = () => (context.avoided.length > 0 ? failure('blocked') : undefined);
    expect(go(bumping(context, 1))).toBe(LOW_OBSTACLE);
  });

  it('may have gone by a later trip, and is then tried again', () => {
    const { context, go } = tripTo([GOAL], { avoided: [at(1, 0)] });
    context.planner = () => (context.avoided.length > 0 ? failure('blocked') : undefined);
    expect([go(), context.avoided]).toEqual([REACHED, []]);
  });
});

describe('a tour of waypoints', () => {
  function tour({ first, repeats, missed, ...options } = {}) {
    const [context, planned] = [new FakeContext(), []];
    context.planner = ([{ x }]) => (planned.push(x), x === missed ? failure('no_path') : undefined);
    const waypoints = new WaypointTour(
      [1, 2, 3].map((x) => () => [at(x, 0)]),
      first,
      repeats,
    );
    const { reason } = context.run(
      waypoints.run(
        context,
        { stop_on_failure: false, waypoint_pause_duration: 0, ...options },
        newProgress(),
      ),
    );
    return { reason, planned, misses: waypoints.misses, seconds: context.time };
  }

  it('begins where it is told, and loops from the start', () =>
    expect(tour({ first: 1, repeats: 1 })).toMatchObject({
      reason: 'reached',
      planned: [2, 3, 1, 2, 3],
      misses: [],
    }));

  it('notes a miss and goes on', () =>
    expect(tour({ missed: 2 })).toMatchObject({
      reason: 'reached',
      planned: [1, 2, 3],
      misses: [{ index: 1, outcome: failure('no_path') }],
    }));

  it('stops at a miss when told to', () =>
    expect(tour({ missed: 2, stop_on_failure: true })).toMatchObject({
      reason: 'missed_waypoint',
      planned: [1, 2],
    }));

  it('pauses at each waypoint', () =>
    expect(tour({ waypoint_pause_duration: 2000 }).seconds - tour().seconds).toBeCloseTo(6, 0));

  it('refuses to begin past its end', () =>
    expect(tour({ first: 3 })).toMatchObject({ reason: 'bad_goal', planned: [] }));
});
