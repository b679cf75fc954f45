import { describe, expect, it } from 'vitest';
import { Polyline } from '../../src/math/polyline.ts';
import { distance } from '../../src/math/pose.ts';
import { Random } from '../../src/math/random.ts';
import { MoverTracker } from '../../src/perception/movers.ts';
import { Person } from '../../src/sim/people.ts';
import { disc } from '../../src/sim/shapes.ts';
import { walker, World } from '../../src/sim/world.ts';
import { sweepAt } from '../support/drives.ts';
import { at, room } from '../support/scenes.ts';

describe('among people', () => {
  it('measures the velocity of a walker, and takes no pillar for one while driving past it', () => {
    const [world, random, tracker] = [
      new World(room(8, 5, [disc(3, 1.6, 0.15)])),
      new Random(1),
      new MoverTracker(),
    ];
    world.obstacles.add(walker([at(4.5, 4), at(0.5, 4)], 0.8, 0.2));
    for (let time = 0; time < 3; time += 0.2, world.step(0.2)) {
      const pose = at(2 + 0.3 * time, 2.3, time);
      tracker.update(sweepAt(world, pose, random), pose, time);
      if (time > 1.5)
        expect(tracker.at(time)).toMatchObject([
          { vx: expect.closeTo(-0.8, 0.5), vy: expect.closeTo(0, 0.5) },
        ]);
    }
  });

  // As in the shift of bench/endurance.ts in the corridor with seed 5191.
  it('keeps track of a brisk walker who passes behind a slow one', () => {
    const [world, random, tracker] = [new World(room(8, 8)), new Random(1), new MoverTracker()];
    const pose = at(4, 4);
    const brisk = walker([at(7, 4.1), at(4, 4.5)], 0.9);
    world.obstacles.add(brisk).add(walker([at(4.85, 3.3), at(4.45, 5)], 0.4));
    for (let time = 0; time < 2.9; time += 0.2, world.step(0.2)) {
      tracker.update(sweepAt(world, pose, random), pose, time);
      const isFollowed = (mover) => mover.vx < -0.5 && distance(mover, brisk.shape) < 0.4;
      if (time > 1) expect(tracker.at(time).some(isFollowed)).toBe(true);
    }
  });
});

const BODY = { radius: 0.1 };

it('follows a person who walks on two legs as one, at their speed', () => {
  const [world, random, tracker, pose] = [new World(room(6, 4)), new Random(1), new MoverTracker(), at(3, 1)];
  const person = new Person(world, new Polyline([at(5, 2), at(1, 2)]), 0.8);
  const tracks = Array.from({ length }, (_, i) => {
    person.step({ pose, model: { ...BODY, corners: [] } }, 0.2);
    tracker.update(sweepAt(world, pose, random), pose, 0.2 * i);
    return tracker.at(0.2 * i);
  });
  for (const movers of tracks.slice(8)) expect(movers).toMatchObject([{ vx: expect.closeTo(-0.8, 0.2) }]);
});
