import { expect, it } from 'vitest';
import { RightOfWay } from '../../src/fleet/right-of-way.ts';
import { finish } from '../../src/math/job.ts';
import { box } from '../../src/sim/shapes.ts';
import { at, room } from '../support/rooms.ts';

/** A corridor 0.5 m wide along y = 0.25, with a bay at x = 4.5. */
const MAP = room(6, 1.5, [box(2, 1, 4, 1), box(5.5, 1, 1, 1)]);
const EASTWARD = { pose: at(2.5, 0.25), goal: at(5.7, 0.25) };
const WESTWARD = { pose: at(3, 0.25), goal: at(0.3, 0.25) };

function robotNamed(name) {
  const runtime = {
    time: 0,
    uptime: () => runtime.time,
    log: { info() {} },
    work: (job) => (finish(job), () => undefined),
  };
  return { runtime, rules: Object.assign(new RightOfWay(runtime, name), { map: MAP }) };
}

it('sends only the robot with the later name into the bay, until the other has passed', () => {
  const [first, second] = ['a', 'b'].map((name) => robotNamed(name).rules);
  first.receive('b', WESTWARD);
  first.update(EASTWARD, 0.1);
  second.receive('a', EASTWARD);
  second.update(WESTWARD, 0.1);
  expect([first.refuge, first.isWorthWaiting]).toEqual([undefined, true]);
  expect(second.refuge.y).toBeGreaterThan(0.5);
  second.receive('a', { ...EASTWARD, pose: at(5.6, 0.25) });
  second.update(WESTWARD, 0.1);
  expect(second.refuge).toBeUndefined();
});

it('makes no way for a claim that has run out', () => {
  const { runtime, rules } = robotNamed('b');
  rules.receive('a', EASTWARD);
  runtime.time = 3;
  rules.update(WESTWARD, 0.1);
  expect([rules.refuge, rules.isWorthWaiting]).toEqual([undefined, false]);
});
