import { describe, expect, it } from 'vitest';
import { LatencyRegulator } from '../../../src/control/regulation/latency.ts';
import { regulate } from '../../../src/control/regulation/regulator.ts';
import { createRegulators } from '../../../src/control/regulation/regulators.ts';
import { Polyline } from '../../../src/math/polyline.ts';
import { advance, distance, IDENTITY } from '../../../src/math/pose.ts';
import { FULL_SIGHT } from '../../../src/perception/perception.ts';
import { forSeeds } from '../../support/properties.ts';
import { ROUND, surroundings } from '../../support/robots.ts';
import { at } from '../../support/rooms.ts';
import { span } from '../../support/scans.ts';

describe('the speed regulators', () => {
  const limits = { radius: 0.1, maxSpeed: 1, maxTurnRate: 2, acceleration: 0.5, lag: 0.05 };

  it('let the lowest limit win, with its reason', () => {
    const regulators = [
      () => ({ limit: 0.6, turnLimit: 1, reason: 'a' }),
      () => undefined,
      () => ({ limit: 0.3, reason: 'b' }),
    ];
    expect(regulate(regulators, {}, { limits })).toEqual({ limit: 0.3, turnLimit: 1, reason: 'b' });
    expect(regulate([() => ({ limit: 5, reason: 'c' })], {}, { limits })).toEqual({
      limit: 1,
      turnLimit: 2,
      reason: '',
    });
  });
});

const FORWARDS = { intent: { v: 0.3, w: 0 }, remaining: Infinity };
const BACKWARDS = { intent: { v: -0.3, w: 0 }, remaining: Infinity };
const TURNING = { intent: { v: 0, w: 1 }, remaining: Infinity };
const ruling = (motion, changes) => regulate(createRegulators(), motion, surroundings(changes));

describe('the whole list', () => {
  it('allows top speed in an empty hall', () =>
    expect(ruling(FORWARDS)).toEqual({ limit: 0.5, turnLimit: 2, reason: '' }));

  it.each([
    ['sight', { sight: { ...FULL_SIGHT, ahead: 0.3 } }],
    ['keep_out', { isFencedIn: true }],
    ['first_look', { hasWatched: false }],
    ['giving_way', { movers: [{ x: 0.3, y: 0, vx: 0, vy: 0, radius: 0.15, doubt: 0.1 }] }],
    ['people', { movers: [{ x: 0, y: 1.2, vx: 0, vy: 0, radius: 0.15, doubt: 0.1 }] }],
    ['blind_corner', { blindCorners: [at(0.6, 0.3)] }],
    ['speed_zone', { zoneShareAt: () => 0.5 }],
    ['latency', { latencyShare: 0.5 }],
  ])('names %s when that alone slows the robot', (reason, changes) =>
    expect(ruling(FORWARDS, changes)).toMatchObject({ reason, limit: expect.toSatisfy((v) => v < 0.5) }),
  );

  it('holds the robot only in the direction in which it is blind', () => {
    const sight = { ...FULL_SIGHT, behind: 0 };
    expect([FORWARDS, BACKWARDS, TURNING].map((motion) => ruling(motion, { sight }).limit)).toEqual([
      0.5, 0, 0.5,
    ]);
  });

  it('allows only turns while a keep-out zone could lie anywhere', () =>
    expect(
      [FORWARDS, BACKWARDS, TURNING].map((motion) => ruling(motion, { isFencedIn: true }).limit),
    ).toEqual([0, 0, 0.5]));

  it('allows not even a turn before the scans have shown what moves', () =>
    expect(ruling(TURNING, { hasWatched: false }).limit).toBe(0));
});

describe('the approach to a goal', () => {
  it('never asks for more than the robot can stop from, nor for less than a crawl', () =>
    forSeeds(100, (random) => {
      const remaining = random.uniform(0.02, 1);
      const limits = { ...ROUND, acceleration: random.uniform(0.2, 2), lag: random.uniform(0, 0.3) };
      const { limit } = ruling({ ...FORWARDS, remaining }, { limits });
      expect(limit * limits.lag + limit ** 2 / (2 * limits.acceleration)).toBeLessThan(remaining);
      expect(limit).toBeGreaterThanOrEqual(0.03);
    }));

  it('ends at a crawl that is above the dead band', () =>
    expect(ruling({ ...FORWARDS, remaining: 0 })).toMatchObject({ limit: 0.03, reason: 'approach' }));
});

describe('a speed zone', () => {
  const from = (edge) => ({ zoneShareAt: ({ x }) => (x > edge ? 0.4 : 1) });

  // From 0.5 m/s the robot reacts over 0.15 m and brakes over 0.125 m.
  it('holds from a stopping distance before its edge', () =>
    expect([0.27, 0.28].map((edge) => ruling(FORWARDS, from(edge)).limit)).toEqual([0.2, 0.5]));

  it('does not slow a robot that backs away from it', () =>
    expect(ruling(BACKWARDS, from(0.1)).limit).toBe(0.5));

  it('never stops the robot', () => expect(ruling(FORWARDS, { zoneShareAt: () => 0 }).limit).toBe(0.03));
});

describe('a late control loop', () => {
  it.each([
    [0, 1],
    [0.12, 1],
    [0.24, 0.5],
    [60, 0.3],
  ])('that is %f s late leaves a share of %f', (lateness, share) => {
    const regulator = new LatencyRegulator();
    regulator.observe(lateness, 0.1);
    expect(regulator.share).toBeCloseTo(share, 9);
  });

  it('is forgotten with a time constant of 8 s, however long the hold-up was', () => {
    const regulator = new LatencyRegulator();
    regulator.observe(60, 0.1);
    for (let i = 0; i < 80; i++) regulator.observe(0, 0.1);
    expect(regulator.share).toBeCloseTo(0.3 * Math.E, 9);
  });

  it('slows turns as much as driving', () =>
    expect(ruling(FORWARDS, { latencyShare: 0.5 })).toMatchObject({ limit: 0.25, turnLimit: 1 }));
});

describe('the shape of the path', () => {
  const limits = { ...ROUND, maxSpeed: 1.5 };
  const along = (points, roomAt = () => 1) => {
    const line = new Polyline(points);
    return { ...FORWARDS, referencePath: { line, rooms: line.stations.map(roomAt) } };
  };
  const straight = new Polyline([at(0, 0), at(3, 0)]).resample(0.05);
  const circle = (radius) => span(0, 40).map((i) => advance(IDENTITY, { v: 1, w: 1 / radius }, 0.05 * i));

  it('does not slow the robot on a wide, straight way', () =>
    expect(ruling(along(straight), { limits }).limit).toBe(1.5));

  it.each([1, 2, 3])('keeps the sideways acceleration on a circle of %f m to half of the limit', (radius) => {
    const { limit, reason } = ruling(along(circle(radius)), { limits });
    expect(reason).toBe('bend');
    expect(limit ** 2 / radius).toSatisfy((sideways) => sideways > 0.49 && sideways < 0.6);
  });

  it('slows for a narrow place ahead just in time, at half of the deceleration', () => {
    // 2 cm of room allow 0.44 m/s, which must be reached 0.2 m before the place.
    const { limit, reason } = ruling(
      along(straight, (station) => (station > 1.19 ? 0.02 : 1)),
      { limits },
    );
    expect(reason).toBe('narrows');
    expect(limit).toBeCloseTo(Math.sqrt(0.44 ** 2 + 2 * 0.5 * 1), 6);
  });

  it('slows even a slow robot in a gap, but to no less than 40 %', () => {
    const slow = { ...ROUND, maxSpeed: 0.2 };
    const speeds = [0, 0.04, 0.12].map(
      (room) =>
        ruling(
          along(straight, () => room),
          { limits: slow },
        ).limit,
    );
    expect(speeds).toEqual([0.08, 0.14, 0.2].map((speed) => expect.closeTo(speed, 9)));
  });
});

describe('a blind corner', () => {
  const speedAt = (edge, motion = FORWARDS, changes = {}) =>
    ruling(motion, { blindCorners: [edge], ...changes }).limit;
  /** How far a walker from the edge still is from the body when the robot has stopped, after 0.3 s of reaction. */
  const spare = (edge, v) => distance(edge, at(0.3 * v + v ** 2 / 2, 0)) - ROUND.radius - (0.3 + v);

  it('leaves about the highest speed from which the robot stands before a walker arrives', () =>
    forSeeds(100, (random) => {
      const edge = at(random.uniform(0.8, 1.2), random.uniform(-0.5, 0.5));
      const v = speedAt(edge);
      expect(spare(edge, v)).toBeGreaterThan(0);
      if (v < 0.5) expect(spare(edge, v + 0.025)).toBeLessThan(0);
    }));

  it("at arm's length still lets the robot pass, at the speed that stops within 9 cm", () => {
    const v = speedAt(at(0.1, 0.15));
    expect(0.3 * v + v ** 2 / 2).toBeCloseTo(0.09, 9);
  });

  it('counts only in the direction of travel, and only where people walk', () => {
    expect(speedAt(at(-0.3, 0.2))).toBe(0.5);
    expect(speedAt(at(-0.3, 0.2), BACKWARDS)).toBeLessThan(0.25);
    expect(speedAt(at(0.3, 0.2), FORWARDS, { walkingSpeed: 0 })).toBe(0.5);
  });
});
