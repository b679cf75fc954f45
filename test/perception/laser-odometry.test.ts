import { expect, it } from 'vitest';
import { IDENTITY, norm } from '../../src/math/pose.ts';
import { Random } from '../../src/math/random.ts';
import { levelMount } from '../../src/perception/beams.ts';
import { Sweep } from '../../src/perception/sweep.ts';
import { LIDARS } from '../../src/sim/lidar.ts';
import { measureScan } from '../../src/sim/scan.ts';
import { disc } from '../../src/sim/shapes.ts';
import { World } from '../../src/sim/world.ts';
import { LaserOdometry } from '../../src/perception/laser-odometry.ts';
import { at, room } from '../support/rooms.ts';

it('does not leap after a passer-by while the wheels stand in a bare corridor', () => {
  const [world, random, odometry] = [new World(room(20, 1.8)), new Random(1), new LaserOdometry()];
  const person = world.add(disc(0, 0, 0.17));
  const mounting = { ...IDENTITY, upsideDown: false };
  for (let scan = 0; scan < 8; scan++) {
    person.shape = disc(10 - 0.2 + 0.1 * Math.max(0, scan - 1), 0.9 - Math.sqrt(0.28 ** 2 - 0.2 ** 2), 0.17);
    const raw = measureScan(LIDARS.gazebo, mounting, world, () => at(10, 0.9), random);
    odometry.add(IDENTITY, new Sweep(raw, levelMount(IDENTITY)));
  }
  expect(norm(odometry.pose.x, odometry.pose.y)).toBeLessThan(0.03);
});
