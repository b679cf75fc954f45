import { expect, it } from 'vitest';
import { Costmap } from '../../src/maps/costmap.ts';
import { finish } from '../../src/math/job.ts';
import { distance, wrapAngle } from '../../src/math/pose.ts';
import { smoothGivenPath } from '../../src/planning/smooth-given.ts';
import { box } from '../../src/sim/shapes.ts';
import { at, room } from '../support/rooms.ts';

const options = { robotRadius: 0.1, comfortDistance: 0.4, allowUnknown: false };
const costmap = finish(Costmap.build(room(6, 4, [box(5, 2, 0.4, 0.4)]), options));
const smooth = (path, mustBeClear = true) => finish(smoothGivenPath(costmap, path, mustBeClear));
const gapTo = (path, place) => Math.min(...path.map((pose) => distance(pose, place)));

it('irons out a staircase, and keeps its ends', () => {
  const stairs = Array.from({ length: 21 }, (_, i) =>
    at(1 + 0.1 * Math.ceil(i / 2), 1 + 0.1 * Math.floor(i / 2), 2),
  );
  const { path } = smooth(stairs);
  expect([distance(path[0], stairs[0]), path.at(-1)]).toEqual([expect.closeTo(0, 9), stairs.at(-1)]);
  for (const { yaw } of path.slice(0, -1)) expect(Math.abs(wrapAngle(yaw - Math.PI / 4))).toBeLessThan(0.25);
});

it('keeps a loop, and the place where a path turns back', () => {
  expect(gapTo(smooth([at(1, 1), at(3, 1), at(3, 3), at(1, 3), at(1, 1)]).path, at(3, 3))).toBeLessThan(0.3);
  expect(gapTo(smooth([at(1, 1), at(3, 1), at(3, 1), at(1, 1.2)]).path, at(3, 1))).toBeLessThan(1e-6);
});

it('finds a collision only when asked to', () => {
  const through = [at(4, 2), at(5.6, 2)];
  expect([smooth(through).reason, 'path' in smooth(through, false)]).toEqual(['collision_ahead', true]);
});

it('takes a single pose, and refuses a path of kilometres', () => {
  expect([smooth([at(1, 1)]).path, smooth([at(1, 1), at(1e5, 1)]).reason]).toEqual([[at(1, 1)], 'bad_goal']);
});
