import { expect, it } from 'vitest';
import { FAULT_EXAMPLES } from '../../src/sim/faults.ts';
import { Scenario } from '../../src/stack/scenario.ts';
import { at, ROOM, START } from '../support/scenes.ts';

it.each([
  [{ fault: 'left_motor_dead' }, /unknown key "fault". Did you mean faults/],
  [{ faults: { motorGain: [0, 1] } }, /unknown key "motorGain". Did you mean motorGains/],
  [{ faults: 'left_motor_ded' }, /no fault "left_motor_ded"/],
  [{ planner: 'astar' }, /unknown key "planner".*stack/],
  [{ start: at(0.05, 1) }, /does not fit/],
])('refuses the options %j', (options, words) => {
  expect(() => new Scenario({ map: ROOM, start: START, ...options })).toThrow(words);
});

it('takes each example of a fault as an object too, and measures the true way to a goal without a yaw', () => {
  const scenario = new Scenario({ map: ROOM, start: START });
  for (const faults of Object.values(FAULT_EXAMPLES)) scenario.setFaults(faults);
  scenario.setFaults('none');
  expect(scenario.drive({ x: 2, y: 1.5 }).reason).toBe('reached');
  expect([scenario.travelled, scenario.pushed, scenario.contacts]).toEqual([expect.closeTo(1, 1), 0, 0]);
});
