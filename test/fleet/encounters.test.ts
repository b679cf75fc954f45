import { describe, expect, it } from 'vitest';
import { Floor } from '../../src/exploration/floor.ts';
import { Recognition } from '../../src/fleet/recognition.ts';
import { findRefuge } from '../../src/fleet/refuge.ts';
import { finish } from '../../src/math/job.ts';
import { between, compose } from '../../src/math/pose.ts';
import { box } from '../../src/sim/shapes.ts';
import { at, room } from '../support/rooms.ts';

describe('recognizing a teammate', () => {
  /** Each robot's own odometry frame lies anywhere. */
  function watch(thingsOfA, thingsOfB, names = ['b']) {
    const recognition = new Recognition();
    let seen;
    for (let time = 0; time < 4; time += 0.2) {
      const [a, b] = [at(0.2 * time, 0), at(3, 0.1 * time, 2)];
      const glimpse = (frame, pose, things) => ({
        time,
        pose: compose(frame, pose),
        things: things.map((thing) => compose(frame, thing)),
      });
      seen = names.map((name) =>
        recognition.compare(
          glimpse(at(5, 1, 1), a, thingsOfA(a, b)),
          name,
          glimpse(at(-2, 7, -2), b, thingsOfB(a, b)),
        ),
      );
    }
    return seen;
  }

  it('finds it among pillars, with its heading', () => {
    const [seen] = watch(
      (a, b) => [at(1, 2), b],
      (a) => [a, at(4, 2)],
    );
    expect(Object.values(between(seen, between(at(0.76, 0), at(3, 0.38, 2)))).map(Math.abs)).toEqual(
      Array(3).fill(expect.closeTo(0, 3)),
    );
  });

  it('declines a pillar that happens to be as far as one that the other sees', () => {
    expect(
      watch(
        () => [at(3, 0)],
        (a, b) => [at(b.x + 3 - a.x, b.y)],
      ),
    ).toEqual([undefined]);
  });

  it('declines when two robots would both fit', () => {
    expect(
      watch(
        (a, b) => [b],
        (a) => [a],
        ['b', 'c'],
      ),
    ).toEqual([undefined, undefined]);
  });
});

describe('a refuge from a teammate in a corridor', () => {
  const refugeWith = (...walls) =>
    finish(
      findRefuge(
        finish(Floor.of(room(10, 2, walls), 0.1, at(5, 0.3), false)),
        { pose: at(6, 0.3), goal: at(1, 0.3) },
        0.1,
      ),
    );
  const wall = (from, to) => box((from + to) / 2, 1.3, to - from, 1.4);

  it('is the side passage behind the robot, and not the nearer one beyond the teammate', () =>
    expect(refugeWith(wall(0, 2), wall(2.8, 6.3), wall(7.1, 10))).toEqual({
      x: expect.closeTo(2.4, 0.3),
      y: expect.toSatisfy((y) => y > 0.8),
    }));

  it('is none if the teammate needs the whole of it', () =>
    expect(refugeWith(wall(0, 10), box(0.4, 0.3, 0.8, 0.6))).toBeUndefined());
});
