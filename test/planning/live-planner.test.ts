import { expect, it } from 'vitest';
import { finish } from '../../src/math/job.ts';
import { Polyline } from '../../src/math/polyline.ts';
import { Random } from '../../src/math/random.ts';
import { astar } from '../../src/planning/astar.ts';
import { LivePlanner } from '../../src/planning/live-planner.ts';
import { PLANNERS } from '../../src/planning/planners.ts';
import { box, outlineOf } from '../../src/sim/shapes.ts';
import { at, room } from '../support/rooms.ts';

it('goes and looks when only something that it has learned closes the way', () => {
  const [live, map] = [new LivePlanner(), room(6, 2)];
  finish(live.setMap(map, { robotRadius: 0.1, comfortDistance: 0.3, allowUnknown: false }));
  const plan = () => finish(live.plan(live.costmap, [at(1, 1), at(5, 1)], astar, new Random(1)));
  live.learned = Array.from({ length: 14 }, (_, i) => at(3, i / 10));
  expect(plan().length).toBeGreaterThan(4.15);
  live.learned = Array.from({ length: 21 }, (_, i) => at(3, i / 10));
  expect(plan().length).toBeCloseTo(4, 1);
});

const RADIUS = 0.105;
const OPTIONS = { robotRadius: RADIUS, comfortDistance: 0.4, allowUnknown: false };

it('finds the way back through a gap that a growing map has narrowed behind the robot', () => {
  const withGap = (gap) => room(4, 2, [box(2, 0.45, 0.1, 0.9), box(2, 1.45 + gap / 2, 0.1, 1.1 - gap)]);
  const [driven, stranger] = [new LivePlanner(), new LivePlanner()];
  finish(driven.setMap(withGap(0.3), OPTIONS));
  for (let x = 1; x < 3; x += 0.04) driven.noteDriven(at(x, 1.02));
  const reasons = [driven, stranger].map((live) => {
    finish(live.setMap(withGap(0.2), OPTIONS));
    return finish(live.plan(live.costmap, [at(3, 1), at(1, 1)], PLANNERS.astar, new Random(1))).reason;
  });
  expect(reasons).toEqual([undefined, 'no_path']);
});

it('still finds that way when a closed loop has moved the gap with the robot', () => {
  const withGap = (y, gap) => room(4, 3, [box(2, y - gap / 2 - 1, 0.1, 2), box(2, y + gap / 2 + 1, 0.1, 2)]);
  const reasons = [true, false].map((isTold) => {
    const live = new LivePlanner();
    finish(live.setMap(withGap(1.05, 0.3), OPTIONS));
    for (let x = 1; x < 3; x += 0.04) live.noteDriven(at(x, 1.02));
    if (isTold) live.noteCorrection(at(3, 1), at(3, 1.3));
    finish(live.setMap(withGap(1.3, 0.2), OPTIONS));
    return finish(live.plan(live.costmap, [at(3, 1.3), at(1, 1)], PLANNERS.astar, new Random(1))).reason;
  });
  expect(reasons).toEqual([undefined, 'no_path']);
});

it('tells a crate that stands on the goal from a door that is shut', () => {
  const reasons = [box(4, 1, 0.5, 0.5), box(3.6, 1, 0.05, 2)].map((thing) => {
    const live = new LivePlanner();
    finish(live.setMap(room(6, 2), OPTIONS));
    const outline = new Polyline(outlineOf(thing)).resample(0.05);
    live.memory.update(
      { lidarInBase: at(0, 0), outline: outline.map(({ x, y }) => at(x - 2, y - 1)) },
      at(2, 1),
      0,
    );
    return finish(live.plan(live.costmap, [at(2, 1), at(4, 1)], astar, new Random(1))).reason;
  });
  expect(reasons).toEqual(['goal_blocked', 'blocked']);
});
