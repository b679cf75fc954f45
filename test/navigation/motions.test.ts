import { describe, expect, it } from 'vitest';
import { advance, distance, IDENTITY, STILL, transformPoints } from '../../src/math/pose.ts';
import { backOff } from '../../src/navigation/back-off.ts';
import { followPath, manoeuvre, unless } from '../../src/navigation/motions.ts';
import { chooseOpenWay } from '../../src/navigation/open-way.ts';
import { ProgressChecker } from '../../src/navigation/progress-checker.ts';
import { settlePose } from '../../src/navigation/settle-pose.ts';
import { GYRO_FAULT, NOT_MOVING, STALLED } from '../../src/perception/motion-faults.ts';
import { disc, distanceToShape } from '../../src/sim/shapes.ts';
import { failure, FakeContext, newProgress, TICK } from '../support/fake-context.ts';
import { forSeeds, randomPose } from '../support/properties.ts';
import { LONG, pointsAlong, ROUND } from '../support/robots.ts';
import { at } from '../support/rooms.ts';
import { span, sweepOf, wallsOf } from '../support/scans.ts';

describe('the progress checker', () => {
  /** Checks on every tick after `change` has set the scene, and gives the first outcome with its time. */
  function verdict(change, kind = 'path', context = new FakeContext()) {
    const checker = new ProgressChecker(context, kind);
    context.motion = { state: 'moving' };
    context.velocity = { v: 0.1, w: 0 };
    for (let tick = 1; tick <= 60 / TICK; tick++) {
      context.time = tick * TICK;
      change(context, tick);
      const outcome = checker.check();
      if (outcome) return { ...outcome, time: context.time };
    }
    return undefined;
  }
  const inState = (state) => (context) => (context.motion = { state });
  const guardSays = (state) => (context) => (context.guard.state = state);
  const creeping = (speed) => (context) => (context.pose = at(speed * context.time, 0));

  it.each([
    ['the local planner is done', 'reached', 0, inState('done')],
    ['the local planner is blocked', 'stuck', 2, inState('blocked')],
    ['the guard sees an obstacle', 'stuck', 2, guardSays('obstacle')],
    ['the local planner is blind', 'lidar_blind', 0.5, inState('blind')],
    ['the guard is blind', 'lidar_blind', 0.5, guardSays('blind')],
    ['the wheels stand', 'not_moving', 8, (context) => (context.velocity = STILL)],
    ['the robot gains under 0.1 m in 20 s', 'stuck', 20, creeping(0.004)],
    ['the pose was lost', 'lost', 0, (context) => context.losses++],
    ['the witnesses disagree', 'stalled', 0, (context) => context.strike(STALLED)],
  ])('when %s, gives %s after %f s', (_, reason, seconds, change) =>
    expect(verdict(change)).toMatchObject({ reason, time: expect.closeTo(seconds + TICK / 2, 1.2) }),
  );

  it("waits out a plugin's hold for as long as any other, without calling it stuck", () =>
    expect(verdict(inState('held'))).toMatchObject({ reason: 'plugin_hold', time: expect.closeTo(30, 0.8) }));

  it('is content with slow headway', () => expect(verdict(creeping(0.006))).toBeUndefined());

  it('measures the headway of a spin in radians', () => {
    const turning = (context) => (context.pose = at(0, 0, 0.1 * context.time));
    expect([verdict(turning, 'spin'), verdict(turning, 'path')?.reason]).toEqual([undefined, 'stuck']);
  });

  it('counts a blockage that comes and goes only if it holds for more than a third of the time', () => {
    const oneIn = (count) => (context, tick) => {
      creeping(0.1)(context);
      context.guard.state = tick % count === 0 ? 'obstacle' : 'driving';
    };
    expect([verdict(oneIn(2))?.reason, verdict(oneIn(4))]).toEqual(['stuck', undefined]);
  });

  it('blames people when it has only ever yielded', () =>
    expect(verdict(inState('yielding'))).toMatchObject({
      reason: 'stuck',
      message: expect.stringMatching(/^People/),
    }));

  it('ends a blocked manoeuvre at once, and lets one outlast a lost pose', () => {
    expect(verdict(inState('blocked'), 'forwards')).toMatchObject({ reason: 'stuck', time: TICK });
    expect(verdict((context) => (creeping(0.1)(context), context.losses++), 'forwards')).toBeUndefined();
  });

  it('names the side that is blind', () =>
    expect(verdict(inState('blind'), 'backwards').message).toMatch('nothing behind'));

  it('takes an earlier fault for the cause only while the guard still holds the robot, which has then not arrived', () => {
    const struck = () => {
      const context = new FakeContext();
      context.strike(STALLED);
      return context;
    };
    expect(verdict(creeping(0.1), 'path', struck())).toBeUndefined();
    const held = (context) => (inState('done')(context), guardSays('held')(context));
    expect(verdict(held, 'path', struck())).toMatchObject({
      reason: 'stalled',
      time: expect.closeTo(3, 0.8),
    });
  });
});

describe('a manoeuvre', () => {
  it('tells how far it has come, and stops at its end', () => {
    const [context, progress] = [new FakeContext(), newProgress()];
    expect(context.run(manoeuvre(context, { motion: 'spin', amount: -1, seconds: 5 }, progress)).reason).toBe(
      'reached',
    );
    expect(progress).toMatchObject({ travelled: expect.closeTo(1), remaining: expect.closeTo(0) });
    expect(context.order).toBeUndefined();
  });

  it.each([
    ['timeout', undefined],
    ['collision_ahead', 'blocked'],
  ])('that ends as %s stops the robot', (reason, state) => {
    const context = Object.assign(new FakeContext(), { hindrance: () => state });
    expect(context.run(manoeuvre(context, { motion: 'back_up', amount: 2, seconds: 1 })).reason).toBe(reason);
    expect(context.order).toBeUndefined();
  });

  it.each([{ amount: NaN }, { amount: Infinity }, { amount: 1, speed: 0 }, { amount: 1, speed: NaN }])(
    'refuses %o without moving',
    (order) => {
      const context = new FakeContext();
      expect(context.run(manoeuvre(context, { motion: 'back_up', seconds: 5, ...order })).reason).toBe(
        'bad_goal',
      );
      expect(context.orders).toEqual([]);
    },
  );

  it('stops the robot when something else matters more', () => {
    const context = new FakeContext();
    const spin = manoeuvre(context, { motion: 'spin', amount: 3, seconds: 10 });
    expect(context.run(unless(() => context.pose.yaw > 1, spin))).toBeUndefined();
    expect(context).toMatchObject({ order: undefined, pose: { yaw: expect.closeTo(1, 1) } });
  });
});

describe('a given path', () => {
  const PATH = [at(0, 0), at(1, 0)];

  it('is followed by the controller that was named, with no recovery when it is blocked', () => {
    const context = Object.assign(new FakeContext(), { hindrance: () => 'blocked' });
    expect(context.run(followPath(context, PATH, 'vfh')).reason).toBe('stuck');
    expect(context).toMatchObject({ orders: [{ motion: 'follow', controller: 'vfh' }], order: undefined });
  });

  it.each([
    [0.05, 'reached'],
    [0.051, 'unconfirmed'],
    [NaN, 'reached'],
  ])('that ends with a deviation of %f m, against a tolerance of 0.05 m, is %s', (sigma, reason) => {
    const context = Object.assign(new FakeContext(), { localization: { sigma } });
    expect(context.run(followPath(context, PATH)).reason).toBe(reason);
  });
});

describe('backing off', () => {
  const FAILURE = failure('stalled');
  function heldIn(velocity, body = ROUND) {
    const context = Object.assign(new FakeContext(), { body });
    context.strike(STALLED, velocity);
    return context;
  }

  it.each([1, -1])(
    'retreats from a drive in direction %i, and marks what stood just beyond the body',
    (way) => {
      const context = heldIn({ v: 0.2 * way, w: 0.3 });
      const felt = context.run(backOff(context, FAILURE));
      expect(context.pose.x).toBeCloseTo(-0.12 * way, 9);
      expect(felt.length).toBeGreaterThan(10);
      for (const point of transformPoints(context.pose, felt)) {
        expect(way * point.x).toBeGreaterThan(0);
        expect(distance(point, IDENTITY)).toSatisfy((range) => range > 0.1 && range < 0.1201);
      }
    },
  );

  it('undoes a turn, tries both wheels, and marks the side that the tail swung to', () => {
    const context = heldIn({ v: 0, w: 1 }, LONG);
    const felt = context.run(backOff(context, FAILURE));
    expect(context.orders).toMatchObject([{ motion: 'spin', amount: -0.4 }, { motion: 'advance' }]);
    expect(felt.length).toBeGreaterThan(0);
    for (const { x, y } of transformPoints(context.pose, felt))
      expect([x < -0.2, y < -0.1]).toEqual([true, true]);
  });

  it('blames the robot itself if it cannot move the other way either', () => {
    const context = heldIn({ v: 0.2, w: 0 });
    expect(
      context.run(backOff(context, FAILURE), () => context.order && context.strike(NOT_MOVING)).reason,
    ).toBe('not_moving');
  });

  it('is not tried for a fault that nothing outside could cause', () => {
    const context = new FakeContext();
    context.strike(GYRO_FAULT);
    expect(context.run(backOff(context, FAILURE))).toBe(FAILURE);
    expect(context.orders).toEqual([]);
  });
});

describe('the open way', () => {
  const sweep = sweepOf(wallsOf(6, 1));

  it('leads along a corridor, away from where the robot has been', () => {
    expect(chooseOpenWay(sweep, [], IDENTITY, [], 0.1)).toMatchObject({ turn: 0, length: 2.5 });
    expect(Math.cos(chooseOpenWay(sweep, [], IDENTITY, [at(2.5, 0)], 0.1).turn)).toBeLessThan(-0.9);
  });

  it('leans towards the heading that the localizer advises', () =>
    expect(Math.cos(chooseOpenWay(sweep, [], IDENTITY, [], 0.1, Math.PI).turn)).toBeCloseTo(-1, 9));

  it('keeps off all that is seen, and all that was felt', () =>
    forSeeds(15, (random) => {
      const [seen, felt] = [5, 5].map((count) =>
        span(1, count)
          .map(() => randomPose(random, 1.5))
          .filter((point) => distance(point, IDENTITY) > 0.4),
      );
      const shapes = [...wallsOf(4, 4), ...seen.map(({ x, y }) => disc(x, y, 0.15))];
      const { turn, length } = chooseOpenWay(sweepOf(shapes), felt, IDENTITY, [], 0.1);
      const leg = pointsAlong(IDENTITY, advance(at(0, 0, turn), { v: 1, w: 0 }, length));
      const solids = [...shapes, ...felt.map(({ x, y }) => disc(x, y, 0))];
      expect(
        Math.min(...leg.flatMap((point) => solids.map((shape) => distanceToShape(shape, point)))),
      ).toBeGreaterThan(0.14);
    }));

  it('is none in a closet', () =>
    expect(chooseOpenWay(sweepOf(wallsOf(0.5, 0.5)), [], IDENTITY, [], 0.1)).toBeUndefined());
});

describe('settling a pose', () => {
  function inCorridor(length, changes = {}) {
    const context = Object.assign(new FakeContext(), changes);
    const look = () => {
      if (!context.order)
        context.view = { sweep: sweepOf(wallsOf(length, 1), context.pose), isProven: true, ...changes.view };
    };
    return {
      context,
      settle: (each) => context.run(settlePose(context, newProgress()), () => (look(), each?.())),
    };
  }

  it.each([4, 20])(
    'drives on down a bare corridor for all of the %i m that are allowed, and then gives up',
    (allowed) => {
      const { context, settle } = inCorridor(60, { options: { settle_distance: allowed } });
      expect(settle()).toMatchObject({
        reason: 'ambiguous',
        message: expect.stringMatching('settle_distance'),
      });
      expect(context.pose.x).toBeCloseTo(allowed, 0.7);
    },
  );

  it('gives up soon where it finds no way to go', () => {
    const { context, settle } = inCorridor(20, {
      view: { sweep: sweepOf(wallsOf(0.5, 0.5)) },
      options: { settle_distance: 50 },
    });
    expect(settle().message).toMatch('no way is clear');
    expect(context.time).toBeLessThan(120);
  });

  it('only turns round once while a keep-out zone could lie anywhere', () => {
    const { context, settle } = inCorridor(20, { surroundings: { isFencedIn: true } });
    expect(settle().message).toMatch('keep-out');
    expect(context.orders).toMatchObject([{ motion: 'spin', amount: 2 * Math.PI }]);
  });

  it('does not move by a lidar that has never given a return', () => {
    const { context, settle } = inCorridor(20, { view: { isProven: false } });
    expect([settle().reason, context.orders]).toEqual(['lidar_blind', []]);
  });

  it('goes the other way after a bound that the lidar does not show has ended a leg', () => {
    const { context, settle } = inCorridor(20);
    context.hindrance = ({ motion }) =>
      motion === 'advance' && context.pose.x > 1 && Math.cos(context.pose.yaw) > 0 ? 'blocked' : undefined;
    settle();
    expect(context.pose.x).toBeLessThan(-1);
  });

  it('backs off from something that holds the body', () => {
    const { context, settle } = inCorridor(20);
    settle(() => context.pose.x > 1 && context.guard.faults === 0 && context.strike(STALLED));
    expect(context.orders.filter(({ motion }) => motion === 'retreat')).toHaveLength(1);
  });
});
