import { describe, expect, it } from 'vitest';
import { Guard } from '../../../src/control/safety/guard.ts';
import { advance, IDENTITY, STILL } from '../../../src/math/pose.ts';
import { FULL_SIGHT } from '../../../src/perception/perception.ts';
import { BLIND_RANGE } from '../../../src/perception/sweep.ts';
import { box } from '../../../src/sim/shapes.ts';
import { ROUND } from '../../support/robots.ts';
import { observationOf, wallsOf } from '../../support/scans.ts';

const [AHEAD, BACK] = [
  { v: 0.5, w: 0 },
  { v: -0.5, w: 0 },
];
const wallAt = (x) => box(x + 0.05, 0, 0.1, 4);

function guardAmong(shapes, { trust = 'proven', sight = FULL_SIGHT } = {}) {
  const guard = new Guard(() => ROUND);
  guard.monitor.trust = trust;
  guard.observe({ ...observationOf(shapes), sight }, 0);
  return guard;
}

const rule = (guard, wanted, time = 0, pose = IDENTITY) => guard.rule(wanted, pose, STILL, time, 0);

/** Tells the base to drive while its wheels stand, and gives the time at which the guard finds that out. */
function stall(guard, sight = FULL_SIGHT) {
  let tick = 0;
  for (; guard.monitor.faults === 0 && tick < 100; tick++) {
    guard.monitor.noteCommand(tick / 20, { v: 0.2, w: 0 });
    guard.monitor.noteOdometry(tick / 20, 0, STILL);
    if (tick % 4 === 0)
      guard.observe({ ...observationOf(wallsOf(4, 3), IDENTITY, tick / 20), sight }, tick / 20);
  }
  expect(guard.monitor.fault.code).toBe('not_moving');
  return tick / 20;
}

describe('the guard', () => {
  it('lets a command through on open floor, scaled to what the base can do', () =>
    expect(rule(guardAmong([]), { v: 1, w: 1 })).toEqual({ velocity: { v: 0.5, w: 0.5 }, state: 'driving' }));

  it('stops a driver short of a wall that has passed into the blind zone, and lets it back away', () => {
    const guard = guardAmong([wallAt(0.6)]);
    let [pose, ruling] = [IDENTITY, undefined];
    for (let time = 0; time < 10; time += 0.1) {
      const isTooNear = 0.6 - pose.x < BLIND_RANGE;
      guard.observe(observationOf(isTooNear ? [] : [wallAt(0.6)], pose, time), time);
      ruling = rule(guard, AHEAD, time, pose);
      pose = advance(pose, ruling.velocity, 0.1);
    }
    expect(ruling).toEqual({ velocity: STILL, state: 'obstacle' });
    expect(0.6 - pose.x - ROUND.radius).toSatisfy((gap) => gap > 0.01 && gap < 0.03);
    expect(rule(guard, BACK, 10, pose).velocity).toEqual(BACK);
  });

  it('refuses to drive where the lidar is blind, but lets the robot turn', () => {
    const guard = guardAmong([], { sight: { ...FULL_SIGHT, ahead: 0 } });
    expect(guard.isBlindAhead).toBe(true);
    expect(rule(guard, AHEAD)).toEqual({ velocity: STILL, state: 'blind' });
    for (const wanted of [BACK, { v: 0, w: 1 }]) expect(rule(guard, wanted).velocity).toEqual(wanted);
  });

  it('leaves a second to stop for things on any side, until the robot is known to go where it is told', () => {
    const { v } = rule(guardAmong([wallAt(0.34)], { trust: 'unproven' }), BACK).velocity;
    expect(-v + v ** 2 / 2).toBeCloseTo(0.2, 2);
  });

  it('holds a robot that went the wrong way before, if anything is near', () => {
    const speeds = ['unproven', 'misdirected'].map((trust) =>
      rule(guardAmong([wallAt(0.17)], { trust }), BACK),
    );
    expect(speeds).toMatchObject([{ velocity: { v: -0.04 } }, { velocity: STILL, state: 'held' }]);
  });

  it('does not let a stalled robot push on until the driver has let go', () => {
    const guard = guardAmong([]);
    const time = stall(guard);
    const states = [0, 0.4, 0.8, 1.2, 2].map((later) => rule(guard, AHEAD, time + later).state);
    expect(states).toEqual(['held', 'held', 'held', 'held', 'driving']);
  });

  it('lets a stalled robot creep back unseeing, but only for 5 s', () => {
    const guard = guardAmong([]);
    const time = stall(guard, { ...FULL_SIGHT, behind: 0 });
    expect(rule(guard, BACK, time + 1).velocity.v).toBeCloseTo(-0.08, 9);
    expect(rule(guard, BACK, time + 6).state).toBe('blind');
  });
});
