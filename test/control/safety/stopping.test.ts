import { describe, expect, it } from 'vitest';
import { safeVelocity } from '../../../src/control/safety/safe-velocity.ts';
import { speedWithinSight } from '../../../src/control/safety/sight.ts';
import { brakingSeconds, stoppableSpeed, stoppingDistance } from '../../../src/control/safety/stopping.ts';
import { IDENTITY, STILL } from '../../../src/math/pose.ts';
import { DRIVE_PARAMETERS, limitsOf } from '../../../src/nodes/parameters/robot.ts';
import { FULL_SIGHT } from '../../../src/perception/perception.ts';
import { resolveParameters } from '../../../src/ros/parameters.ts';
import { forSeeds } from '../../support/properties.ts';
import { LONG, pointsAlong, ROUND } from '../../support/robots.ts';
import { at } from '../../support/rooms.ts';

const limits = limitsOf(resolveParameters(DRIVE_PARAMETERS, {}));

describe('stopping', () => {
  it('stops from 1 m/s at 2 m/s² after 0.25 s in half a metre', () => {
    expect(stoppingDistance(1, 2, 0.25)).toBe(0.5);
    expect(stoppableSpeed(0.5, 2, 0.25)).toBeCloseTo(1, 9);
  });

  it('lets the robot leave, but not near, what it already touches', () => {
    const touching = [{ x: 0.1, y: 0 }];
    expect(safeVelocity({ v: 0.1, w: 0 }, STILL, touching, limits, 0)).toEqual({
      velocity: STILL,
      blocked: true,
    });
    expect(safeVelocity({ v: -0.1, w: 0 }, STILL, touching, limits, 0).velocity.v).toBe(-0.1);
  });
});

describe('the speed within sight', () => {
  const limits = { radius: 0.1, maxSpeed: 1, maxTurnRate: 2, acceleration: 0.5, lag: 0.05 };

  it('is 0.5 m/s with 0.5 m in sight: 0.25 m in half a second of reaction, and 0.25 m of braking', () => {
    const sight = { ...FULL_SIGHT, ahead: 0.6, behind: 0 };
    expect(speedWithinSight(sight, IDENTITY, 1, limits)).toBeCloseTo(0.5, 9);
    expect(speedWithinSight(sight, IDENTITY, -1, limits)).toBe(0);
  });
});

describe('the velocity that the guard lets through', () => {
  const wallAt = (x) => pointsAlong(at(x, -0.5), at(x, 0.5));

  it('is the highest from which the robot stops 1.5 cm short of a wall, however old its data', () =>
    forSeeds(50, (random) => {
      const [room, age] = [random.uniform(0.03, 0.24), random.uniform(0, 0.3)];
      const { v } = safeVelocity({ v: 0.5, w: 0 }, STILL, wallAt(0.115 + room), ROUND, age).velocity;
      expect(room - (v * (0.25 + age) + v ** 2 / 2)).toSatisfy((spare) => spare > -1e-4 && spare < 0.004);
    }));

  it('keeps the curve that was asked for, within every limit of the base', () =>
    forSeeds(100, (random) => {
      const wanted = { v: random.uniform(0.05, 1), w: random.uniform(-4, 4) };
      const { v, w } = safeVelocity(wanted, STILL, wallAt(0.3), ROUND, 0).velocity;
      expect(w / v).toBeCloseTo(wanted.w / wanted.v, 9);
      expect(Math.max(v / 0.5, Math.abs(w) / 2, (v + 0.1 * Math.abs(w)) / 0.6)).toBeLessThan(1 + 1e-9);
    }));

  it('is zero when the robot already goes too fast to stop, unless it is told to reverse', () => {
    const rule = (v) => safeVelocity({ v, w: 0 }, { v: 0.5, w: 0 }, wallAt(0.25), ROUND, 0);
    expect(rule(0.05)).toEqual({ velocity: STILL, blocked: true });
    expect(rule(-0.05).velocity.v).toBe(-0.05);
  });

  it('needs more room to start again than to go on', () => {
    const isBlocked = (x, wasBlocked) =>
      safeVelocity({ v: 0.1, w: 0 }, STILL, wallAt(x), ROUND, 0, wasBlocked).blocked;
    expect([isBlocked(0.13, false), isBlocked(0.13, true), isBlocked(0.15, true)]).toEqual([
      false,
      true,
      false,
    ]);
  });
});

it('stops from the stoppable speed in exactly the room given', () => {
  forSeeds(100, (random) => {
    const [room, deceleration, reaction] = [
      random.uniform(0.01, 3),
      random.uniform(0.1, 3),
      random.uniform(0, 1),
    ];
    expect(
      stoppingDistance(-stoppableSpeed(room, deceleration, reaction), deceleration, reaction),
    ).toBeCloseTo(room, 9);
  });
  expect(stoppableSpeed(-1, 1, 0.1)).toBe(0);
});

it('brakes for as long as the slower of driving and turning takes', () =>
  expect(
    [
      { v: -0.5, w: 1 },
      { v: 0.1, w: -2.4 },
    ].map((velocity) => brakingSeconds(velocity, ROUND)),
  ).toEqual([0.25, 0.3]));

it('measures the sight from the lidar, and the room from the end of the body', () => {
  const sight = { ...FULL_SIGHT, ahead: 0.5, behind: 0.5 };
  const roomFor = (v) => stoppingDistance(speedWithinSight(sight, at(0.05, 0), v, LONG), 1, 0.55);
  expect([roomFor(1), roomFor(-1)]).toEqual([expect.closeTo(0.45, 9), expect.closeTo(0.15, 9)]);
});
