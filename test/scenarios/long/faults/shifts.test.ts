import { describe, expect, it } from 'vitest';
import { Random } from '../../../../src/math/random.ts';
import { box } from '../../../../src/sim/shapes.ts';
import { World } from '../../../../src/sim/world.ts';
import { addCrowd } from '../../../support/crowds.ts';
import { FAULTS } from '../../../support/endurance/faults.ts';
import { Shift, SITES } from '../../../support/endurance/shift.ts';
import { at, room } from '../../../support/rooms.ts';

it.each([
  ['offices', 1, 4],
  ['corridor', 2, 1],
])('works a shift among people and faults in the %s (seed %i, %i goals)', (site, seed, goals) => {
  const shift = new Shift(SITES[site], seed);
  while (shift.goals < goals) shift.runGoal();
  expect(shift.failures).toEqual([]);
  expect(Object.keys(shift.struck)).not.toEqual([]);
});

describe('the shift itself is fair', () => {
  it.each([
    [true, []],
    [false, ['goal', 'help']],
  ])(
    'in excusing an arrival far from the goal only if the robot was carried off just then (%s)',
    (isCarried, kinds) => {
      const shift = new Shift(SITES.house, 1);
      const { simulation } = shift;
      simulation.drive = (goal) => {
        if (goal !== shift.goal) return { reached: false };
        if (isCarried) simulation.robot.carryTo(shift.drawPlace(3));
        return { reached: true, reason: 'reached' };
      };
      shift.runGoal();
      expect(shift.failures.map(({ kind }) => kind)).toEqual(kinds);
    },
  );

  it('in setting a moving robot down only where it has room to stop', () => {
    const [, carryOff] = FAULTS['it is carried off'];
    const robot = { base: { velocity: { v: 0.4, w: 0 }, model: { radius: 0.1 } } };
    const scene = { simulation: { world: new World(room(4, 3)), robot }, crowd: { people: [] } };
    const isCarriedTo = (place) => carryOff({ ...scene, drawPlace: () => place }) !== undefined;
    expect([at(3.8, 1.5), at(3.8, 1.5, Math.PI), at(3.5, 1.5)].map(isCarriedTo)).toEqual([false, true, true]);
  });

  it('in shutting nobody into a nook with the robot', () => {
    const [world, pose] = [
      new World(room(8, 4, [box(0.95, 0.5, 0.1, 1), box(0.35, 0.95, 0.7, 0.1)])),
      at(0.45, 0.45),
    ];
    const { people } = addCrowd(
      { world, robot: { base: { pose } }, user: { every: () => undefined } },
      new Random(1),
      8,
    );
    expect(people.map((person) => person.x < 1 && person.y < 1)).toEqual(Array(8).fill(false));
  });
});
