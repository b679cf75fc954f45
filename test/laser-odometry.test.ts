import { expect, it } from 'vitest';
import { IDENTITY, norm } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { levelMount, Sweep } from '../src/sensing/sweep.ts';
import { LIDARS, measureScan } from '../src/sim/lidar.ts';
import { disc } from '../src/sim/shapes.ts';
import { World } from '../src/sim/world.ts';
import { LaserOdometry } from '../src/slam/laser-odometry.ts';
import { at, room } from './support/scenes.ts';

it('stands still in a bare corridor while someone brushes past', () => {
  const [world, random, odometry] = [new World(room(20, 1.8)), new Random(1), new LaserOdometry()];
  const person = world.add(disc(0, 0, 0.2));
  const mounting = { ...IDENTITY, upsideDown: false };
  for (const x of [9.8, 9.8, 9.9, 10, 10.1, 10.2, 10.3, 10.4]) {
    person.shape = disc(x, 0.704, 0.17);
    const scan = measureScan(LIDARS.gazebo, mounting, world, () => at(10, 0.9), random);
    odometry.add(IDENTITY, new Sweep(scan, levelMount(IDENTITY)));
  }
  expect(norm(odometry.pose.x, odometry.pose.y)).toBeLessThan(0.03);
});
