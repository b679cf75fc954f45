import { describe, expect, it } from 'vitest';
import { Polyline } from '../../src/math/polyline.ts';
import { advance, compose, distance, IDENTITY, norm } from '../../src/math/pose.ts';
import { Random } from '../../src/math/random.ts';
import { MoverTracker } from '../../src/perception/movers.ts';
import { Person } from '../../src/sim/people.ts';
import { disc } from '../../src/sim/shapes.ts';
import { walker, World } from '../../src/sim/world.ts';
import { sweepAt } from '../support/drives.ts';
import { forSeeds } from '../support/properties.ts';
import { at, room } from '../support/rooms.ts';
import { span, sweepOf, wallsOf } from '../support/scans.ts';

describe('the tracker of movers', () => {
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
  const tracks = Array.from({ length: 20 }, (_, i) => {
    person.step({ pose, model: { ...BODY, corners: [] } }, 0.2);
    tracker.update(sweepAt(world, pose, random), pose, 0.2 * i);
    return tracker.at(0.2 * i);
  });
  for (const movers of tracks.slice(8)) expect(movers).toMatchObject([{ vx: expect.closeTo(-0.8, 0.2) }]);
});

describe('what moves', () => {
  const WALLS = wallsOf(5, 5);
  /** Gives the movers after each scan at 5 Hz. `shapesAt` gives the scene at a time. */
  function watch(seconds, shapesAt) {
    const tracker = new MoverTracker();
    return span(0, 5 * seconds).map((i) => {
      tracker.update(sweepOf(shapesAt(i / 5)), IDENTITY, i / 5);
      return tracker.at(i / 5);
    });
  }

  it('is not known until the second scan after a gap', () => {
    const [tracker, sweep] = [new MoverTracker(), sweepOf(WALLS)];
    const known = [0, 0.2, 0.4, 2, 2.2].map(
      (time) => (tracker.update(sweep, IDENTITY, time), tracker.hasWatched),
    );
    expect(known).toEqual([false, true, true, false, true]);
  });

  it('is placed within 5 cm and 0.1 m/s, whichever way it goes', () =>
    forSeeds(10, (random) => {
      const [start, velocity] = [
        compose(at(0, 0, random.uniform(-3, 3)), at(-0.8, 1)),
        { v: random.uniform(0.5, 1.2), w: 0 },
      ];
      const truthAt = (time) => advance(start, velocity, time);
      const [mover, ...others] = watch(1.4, (time) => [
        ...WALLS,
        disc(truthAt(time).x, truthAt(time).y, 0.15),
      ]).at(-1);
      expect(others).toEqual([]);
      expect(distance(mover, truthAt(1.4))).toBeLessThan(0.05);
      expect(
        norm(mover.vx - velocity.v * Math.cos(start.yaw), mover.vy - velocity.v * Math.sin(start.yaw)),
      ).toBeLessThan(0.1);
    }));

  it('becomes furniture two seconds after it stops', () => {
    const movers = watch(3.2, (time) => [...WALLS, disc(1, Math.min(time, 1) - 1, 0.15)]);
    expect([movers[8].length, movers[16].length]).toEqual([1, 0]);
  });

  it('is taken to stand where it came too near to measure', () => {
    const movers = watch(7, (time) => (time < 1.5 ? [disc(1.4 - 0.75 * time, 0, 0.15)] : []));
    expect([movers[25], movers[35]]).toMatchObject([[{ x: expect.closeTo(0.2, 0.7), vx: 0 }], []]);
  });
});
