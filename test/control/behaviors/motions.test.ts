import { describe, expect, it } from 'vitest';
import { FollowPath } from '../../../src/control/behaviors/follow-path.ts';
import { Spin, Straight } from '../../../src/control/behaviors/manoeuvres.ts';
import { CONTROLLER_NAMES, CONTROLLERS } from '../../../src/control/controllers/controllers.ts';
import { Polyline } from '../../../src/math/polyline.ts';
import {
  between,
  compose,
  distance,
  IDENTITY,
  invert,
  STILL,
  transformPoints,
  wrapAngle,
} from '../../../src/math/pose.ts';
import { FULL_SIGHT } from '../../../src/perception/perception.ts';
import { distanceToBody } from '../../../src/perception/self-filter.ts';
import { forSeeds, randomPose } from '../../support/properties.ts';
import { LONG, perform, pointsAlong, ROUND } from '../../support/robots.ts';
import { at } from '../../support/rooms.ts';

/** The least room between the body and some points, over all steps. */
const tightest = (steps, points, body = ROUND) =>
  steps.reduce(
    (least, { pose }) =>
      Math.min(least, ...transformPoints(invert(pose), points).map(({ x, y }) => distanceToBody(body, x, y))),
    Infinity,
  );

function expectSmooth(steps) {
  steps.forEach(({ velocity }, i) => {
    const before = steps[i - 1]?.velocity ?? STILL;
    expect(Math.abs(velocity.v - before.v)).toBeLessThan(0.1001);
    expect(Math.abs(velocity.w - before.w)).toBeLessThan(0.4001);
  });
}

describe('a spin', () => {
  it.each([0.2, -3, 8])('turns by %f rad on the spot, within the limits of acceleration', (angle) => {
    const steps = perform(new Spin(angle));
    expect(steps.at(-1)).toMatchObject({ state: 'done', pose: { x: 0, y: 0 } });
    expect(Math.abs(steps.reduce((sum, { velocity }) => sum + 0.1 * velocity.w, 0) - angle)).toBeLessThan(
      0.03,
    );
    expectSmooth(steps);
  });

  it('first eases away from a wall that a corner of a round body could touch', () => {
    const steps = perform(new Spin(2), { points: pointsAlong(at(-0.115, -1), at(-0.115, 1)) });
    expect(steps.at(-1).state).toBe('done');
    expect(steps.find(({ velocity }) => velocity.w !== 0).pose.x).toSatisfy((x) => x >= 0.02 && x < 0.04);
  });

  it('drives clear of a post before it swings its tail', () => {
    const points = [at(-0.2, -0.15)];
    const steps = perform(new Spin(1), { points, limits: LONG });
    expect(steps.at(-1).state).toBe('done');
    expect(tightest(steps, points, LONG)).toBeGreaterThan(0.015);
  });

  it('is blocked in a passage that is too narrow to turn in', () => {
    const points = [-0.15, 0.15].flatMap((y) => pointsAlong(at(-1, y), at(1, y)));
    expect(perform(new Spin(2), { points, limits: LONG })).toMatchObject([
      { state: 'blocked', pose: IDENTITY },
    ]);
  });
});

describe('a straight drive', () => {
  it.each([0.2, -0.1])('covers its distance at %f m/s', (speed) => {
    const start = at(1, 2, 0.7);
    const steps = perform(new Straight(0.4, speed), { start });
    expect(steps.at(-1).state).toBe('done');
    expect(between(start, steps.at(-1).pose).x).toBeCloseTo(0.4 * Math.sign(speed), 2);
    expect(Math.max(...steps.map(({ velocity }) => Math.abs(velocity.v)))).toBeCloseTo(Math.abs(speed), 9);
    expectSmooth(steps);
  });

  it('stops before a wall, with room to turn', () => {
    const points = pointsAlong(at(0.6, -1), at(0.6, 1));
    const steps = perform(new Straight(1, 0.2), { points });
    expect(steps.at(-1).state).toBe('blocked');
    expect(tightest(steps, points)).toSatisfy((gap) => gap > 0.035 && gap < 0.08);
  });

  it('does not sidle up to a wall that it meets at a shallow angle', () => {
    const points = pointsAlong(at(-0.5, 0.15), at(4, 0.1));
    const steps = perform(new Straight(3.5, 0.2), { points });
    expect(steps.at(-1).state).toBe('blocked');
    expect(tightest(steps, points)).toBeGreaterThan(0.034);
  });

  it('says that it is blind, and does not back up, when the lidar sees nothing behind', () => {
    const around = { sight: { ...FULL_SIGHT, behind: 0 } };
    expect(perform(new Straight(0.2, -0.1), { around })).toMatchObject([{ state: 'blind', velocity: STILL }]);
  });
});

describe('following a path', () => {
  const pathOf = (...corners) => [...new Polyline(corners).resample(0.05).slice(0, -1), corners.at(-1)];
  const follower = (path, name = 'dwa') =>
    new FollowPath(path, {
      controller: CONTROLLERS[name](),
      goalTolerance: 0.05,
      yawTolerance: 0.1,
      horizon: 1.4,
      speedSamples: 7,
      turnSamples: 21,
    });
  function expectEndAt(steps, goal) {
    const { state, pose } = steps.at(-1);
    expect(state).toBe('done');
    expect(distance(pose, goal)).toBeLessThan(0.03);
    expect(Math.abs(wrapAngle(pose.yaw - goal.yaw))).toBeLessThan(0.04);
  }

  it.each(CONTROLLER_NAMES)(
    'by %s ends at the goal and its heading, wherever the odometry frame lies',
    (name) =>
      forSeeds(4, (random) => {
        const [odomFromMap, goal] = [
          randomPose(random),
          at(1.5, random.uniform(-1, 1), random.uniform(-3, 3)),
        ];
        const start = compose(odomFromMap, at(0, 0, random.uniform(-3, 3)));
        const steps = perform(follower(pathOf(at(0, 0), at(1, 0), goal), name), { start, odomFromMap });
        expectEndAt(steps, compose(odomFromMap, goal));
        expectSmooth(steps);
      }),
  );

  it('turns on the spot first when the way lies behind it', () => {
    const steps = perform(follower(pathOf(at(0, 0), at(-1, 0))));
    expect(Math.abs(steps.find(({ velocity }) => velocity.v !== 0).pose.yaw)).toBeGreaterThan(2.5);
  });

  it('goes all the way round a path that ends where it begins', () => {
    const steps = perform(follower(pathOf(at(0, 0), at(1, 0), at(1, 1), at(0, 1), at(0, 0))));
    expectEndAt(steps, at(0, 0));
    expect(Math.min(...steps.map(({ pose }) => distance(pose, at(1, 1))))).toBeLessThan(0.3);
  });

  it('centres itself in a gap that the path passes off centre', () => {
    const points = [-0.1, 0.22].flatMap((y) => pointsAlong(at(1, y), at(1.5, y)));
    const steps = perform(follower(pathOf(at(0, 0), at(2.5, 0))), { points });
    expectEndAt(steps, at(2.5, 0));
    expect(tightest(steps, points)).toBeGreaterThan(0.04);
  });

  it('stops well before a wall across the path, and says that it is blocked', () => {
    const points = pointsAlong(at(1.5, -1), at(1.5, 1));
    const steps = perform(follower(pathOf(at(0, 0), at(3, 0))), { points });
    expect(steps.at(-1).state).toBe('blocked');
    expect(tightest(steps, points)).toSatisfy((gap) => gap > 0.1 && gap < 0.3);
  });

  it('does not set off for a goal that is all but where it stands', () => {
    const steps = perform(follower([at(0, 0), at(0.02, 0)]));
    expect(steps.at(-1)).toMatchObject({ state: 'done', pose: IDENTITY });
  });

  it('changes to a new path without slowing', () => {
    const motion = follower(pathOf(at(0, 0), at(3, 0)));
    const each = (last, time) =>
      void (Math.abs(time - 2) < 0.05 && motion.setPath(pathOf(last.pose, at(4, 0.3))));
    const steps = perform(motion, { each });
    expectEndAt(steps, at(4, 0.3));
    expect(Math.min(...steps.slice(15, 30).map(({ velocity }) => velocity.v))).toBeGreaterThan(0.45);
  });

  it('drives again if its pose is corrected as it comes to rest', () => {
    let corrections = 0;
    const each = (last) =>
      last?.pose.x > 0.95 && last.velocity.v === 0 && corrections++ === 0 ? at(0.9, 0) : undefined;
    expectEndAt(perform(follower(pathOf(at(0, 0), at(1, 0))), { each }), at(1, 0));
    expect(corrections).toBeGreaterThan(0);
  });

  it('yields, and says why, while a regulator allows no speed', () => {
    const steps = perform(follower(pathOf(at(0, 0), at(1, 0))), {
      around: { hasWatched: false },
      seconds: 1,
    });
    expect(steps.at(-1)).toMatchObject({
      state: 'yielding',
      slowedBy: 'first_look',
      pose: IDENTITY,
      remaining: expect.closeTo(1),
    });
  });
});
