import { expect, it } from 'vitest';
import { chooseVelocity } from '../../../src/control/controllers/dwa.ts';
import { CollisionChecker } from '../../../src/control/safety/collision-checker.ts';
import { PointField } from '../../../src/maps/point-field.ts';
import { Polyline } from '../../../src/math/polyline.ts';
import { advance, distance, IDENTITY } from '../../../src/math/pose.ts';
import { DRIVE_PARAMETERS, limitsOf } from '../../../src/nodes/parameters/robot.ts';
import { resolveParameters } from '../../../src/ros/parameters.ts';
import { forSeeds, randomPose } from '../../support/properties.ts';
import { at } from '../../support/rooms.ts';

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
