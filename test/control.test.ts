import { describe, expect, it } from 'vitest';
import { chooseVelocity } from '../src/control/controllers/dwa.ts';
import { Pid } from '../src/control/controllers/pid.ts';
import { safeVelocity } from '../src/control/safety/safe-velocity.ts';
import { CollisionChecker } from '../src/control/safety/collision-checker.ts';
import { stoppableSpeed, stoppingDistance } from '../src/control/safety/stopping.ts';
import { TrajectoryTracker } from '../src/control/controllers/trajectory-tracker.ts';
import { PointField } from '../src/maps/point-field.ts';
import { Polyline } from '../src/math/polyline.ts';
import { advance, distance, IDENTITY, STILL } from '../src/math/pose.ts';
import { DRIVE_PARAMETERS, limitsOf } from '../src/nodes/parameters/robot.ts';
import { resolveParameters } from '../src/ros/parameters.ts';
import { forSeeds, randomPose } from './support/properties.ts';
import { at, room, simulate } from './support/scenes.ts';

const limits = limitsOf(resolveParameters(DRIVE_PARAMETERS, {}));
const pointsAround = (random, count, least) =>
  Array.from({ length: count }, () => randomPose(random, 0.6)).filter(
    (point) => distance(point, IDENTITY) > least,
  );

/** By stepping along the arc. */
function firstTouch(points, velocity, radius, limit) {
  for (let metres = 0; metres < limit; metres += 0.001) {
    const pose = advance(IDENTITY, velocity, metres / Math.abs(velocity.v));
    if (points.some((point) => distance(point, pose) < radius)) return metres;
  }
  return limit;
}

describe('stopping', () => {
  it('finds the free length of an arc as stepping along it does', () =>
    forSeeds(200, (random) => {
      const points = pointsAround(random, 8, 0.11);
      const velocity = { v: random.uniform(-1, 1), w: random.index(4) === 0 ? 0 : random.uniform(-5, 5) };
      const checker = new CollisionChecker(IDENTITY, { points }, { radius: 0.1 }, 0, 0.001);
      const speed = Math.abs(velocity.v);
      expect(speed * checker.follow(velocity, 1.5 / speed)).toBeCloseTo(
        firstTouch(points, velocity, 0.1, 1.5),
        2,
      );
    }));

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

it('chooses by DWA only what is reachable, within the wheels, and can be braked from', () => {
  let moving = 0;
  forSeeds(150, (random) => {
    const points = pointsAround(random, 12, 0.13);
    const obstacles = new PointField();
    obstacles.rebuild(IDENTITY, 1, 0.25, points);
    const velocity = { v: random.uniform(0, 0.15), w: random.uniform(-0.7, 0.7) };
    const referencePath = new Polyline([IDENTITY, at(1, random.uniform(-1, 1))]);
    const choice = chooseVelocity({
      pose: IDENTITY,
      velocity,
      referencePath,
      cruise: 0.22,
      obstacles,
      checker: new CollisionChecker(IDENTITY, obstacles, limits),
      limits,
      period: 0.1,
      speedSamples: 7,
      turnSamples: 21,
    });
    if (!choice?.velocity.v) return;
    const { v, w } = choice.velocity;
    moving++;
    expect(Math.abs(v - velocity.v)).toBeLessThan(0.1001);
    expect(Math.abs(w - velocity.w)).toBeLessThan(0.3201);
    expect(v + 0.08 * Math.abs(w)).toBeLessThan(0.2101);
    expect(firstTouch(points, choice.velocity, limits.radius, 1)).toBeGreaterThan(0.2 * v + (v * v) / 2);
  });
  expect(moving).toBeGreaterThan(100);
});

describe('PID', () => {
  it('follows the closed form of PI control on an integrator', () => {
    const pid = new Pid();
    // With kp = 2 and ki = 1, the error is critically damped: (1 − t)·exp(−t).
    for (let step = 0, error = 1; step < 4000; step++) {
      expect(error).toBeCloseTo((1 - step / 1000) * Math.exp(-step / 1000), 2);
      error -= 0.001 * pid.update({ kp: 2, ki: 1, kd: 0 }, error, 0.001, 0, -9, 9);
    }
  });

  it("adds the feed-forward, and kd times a ramp's slope", () => {
    const pid = new Pid();
    const outputs = Array.from({ length: 200 }, (_, i) =>
      pid.update({ kp: 0, ki: 0, kd: 0.5 }, 0.03 * i, 0.01, 2, -9, 9),
    );
    expect(outputs.at(-1)).toBeCloseTo(2 + 0.5 * 3, 4);
  });

  it('leaves saturation as soon as the error turns', () => {
    const pid = new Pid();
    const gains = { kp: 1, ki: 5, kd: 0 };
    for (let i = 0; i < 1000; i++) expect(pid.update(gains, 10, 0.05, 0, -1, 1)).toBe(1);
    expect(pid.update(gains, -0.1, 0.05, 0, -1, 1)).toBeLessThan(0);
  });

  it('tracks a slalom to 2 cm RMS on a slipping base with 100 ms of lag', () => {
    const { robot } = simulate({ map: room(12, 12), start: at(3, 6), nodes: [] });
    const tracker = new TrajectoryTracker();
    const loop = { kp: 1.5, ki: 1.5, kd: 0.02 };
    const velocityAt = (time) => ({ v: 0.15 * Math.min(1, time), w: 0.6 * Math.sin(time) });
    let [reference, squares] = [at(3, 6), 0];
    for (let step = 0; step < 600; step++) {
      const ahead = {
        pose: advance(reference, velocityAt(step * 0.05), 0.1),
        velocity: velocityAt(step * 0.05 + 0.1),
      };
      const expected = advance(robot.base.pose, robot.base.velocity, 0.1);
      robot.base.drive(tracker.update(ahead, expected, 0.05, { along: loop, heading: loop }, limits));
      robot.advanceTo((step + 1) * 0.05);
      reference = advance(reference, velocityAt(step * 0.05), 0.05);
      squares += distance(reference, robot.base.pose) ** 2;
    }
    expect(Math.sqrt(squares / 600)).toBeLessThan(0.02);
  });

  it('brings a robot with weak motors onto a circle from beside it', () => {
    const tracker = new TrajectoryTracker();
    const loop = { kp: 1.5, ki: 1.5, kd: 0 };
    const velocity = { v: 0.12, w: 0.3 };
    let pose = at(-0.03, 0.05, 0.2);
    for (let step = 0; step < 400; step++) {
      const reference = { pose: advance(IDENTITY, velocity, step * 0.05), velocity };
      const { v, w } = tracker.update(reference, pose, 0.05, { along: loop, heading: loop }, limits);
      pose = advance(pose, { v: 0.85 * v, w: 0.85 * w }, 0.05);
    }
    expect(distance(pose, advance(IDENTITY, velocity, 20))).toBeLessThan(0.002);
  });
});
