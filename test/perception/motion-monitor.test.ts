import { describe, expect, it } from 'vitest';
import { advance, distance, IDENTITY } from '../../src/math/pose.ts';
import { explainScans } from '../../src/perception/motion-faults.ts';
import { ScanMotion } from '../../src/perception/scan-motion.ts';
import { toSurfels } from '../../src/perception/surfels.ts';
import { box } from '../../src/sim/shapes.ts';
import { World } from '../../src/sim/world.ts';
import { sweepAt } from '../support/drives.ts';
import { forSeeds } from '../support/properties.ts';
import { at, room } from '../support/scenes.ts';

describe('the witnesses of motion', () => {
  it('measure the step between two scans to a centimetre, from a guess that the robot stood', () =>
    forSeeds(20, (random) => {
      const [world, from] = [
        new World(room(4, 3, [box(3.2, 2.4, 0.5, 0.5)])),
        at(1.5, 1.3, random.uniform(-3, 3)),
      ];
      const velocity = { v: random.uniform(-0.1, 0.1), w: random.uniform(-0.05, 0.05) };
      const [before, after] = [from, advance(from, velocity, 1)].map((pose) =>
        toSurfels(sweepAt(world, pose, random).points, IDENTITY),
      );
      expect(
        distance(new ScanMotion(before, after).match(IDENTITY).pose, advance(IDENTITY, velocity, 1)),
      ).toBeLessThan(0.01);
    }));

  const [ahead, left, right] = [at(0.1, 0), at(0, 0, 0.5), at(0, 0, -0.5)];
  it.each([
    [undefined, ahead, ahead, ahead, 0],
    ['stalled', ahead, ahead, IDENTITY, 0],
    ['odometry_fault', ahead, at(-0.1, 0), ahead, 0],
    ['odometry_fault', left, at(0.05, 0, 0.5), left, 0.5],
    ['gyro_fault', left, right, left, -0.5],
    ['wheel_fault', left, left, right, -0.5],
    ['lidar_mounting', left, left, right, 0.5],
    ['lidar_mounting', ahead, ahead, at(0, 0.1), 0],
  ])('name the one that differs: %s', (code, command, odometry, scans, gyro) => {
    expect(explainScans({ command, odometry, scans, gyro, seconds: 0.5 })?.code).toBe(code);
  });
});
