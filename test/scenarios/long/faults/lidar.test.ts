import { describe, expect, it } from 'vitest';
import { distance } from '../../../../src/math/pose.ts';
import { FAULT_EXAMPLES } from '../../../../src/sim/faults.ts';
import { disc } from '../../../../src/sim/shapes.ts';
import {
  at,
  expectArrival,
  findings,
  GOAL,
  ready,
  resultOf,
  room,
  setOff,
  simulate,
  START,
} from '../../../support/scenes.ts';
import { chair } from '../../../support/trials/rooms.ts';

/** A robot that has had a fault since it was switched on. */
function spoiled(faults, options = {}) {
  const simulation = simulate(options);
  simulation.robot.faults = faults;
  expect(simulation.waitUntilReady()).toBe(true);
  return simulation;
}

describe('a lidar that goes blind while scans keep coming', () => {
  it.each([
    ['is covered', FAULT_EXAMPLES.lidar_covered],
    ['is blind ahead', FAULT_EXAMPLES.lidar_blind_ahead],
    ['repeats its last ranges', FAULT_EXAMPLES.lidar_frozen],
    ['sees only a cloth that hangs round it', { ghosts: [{ centre: 0, width: 7, range: 0.14 }] }],
  ])('stands within 0.3 m, says so, and resumes, when it %s', (_, faults) => {
    const simulation = ready();
    const { robot, graph } = simulation;
    const trip = setOff(simulation);
    graph.run(3);
    const from = robot.base.pose;
    robot.faults = faults;
    graph.run(20);
    expect(distance(from, robot.base.pose)).toBeLessThan(0.3);
    expect(findings(simulation)).toHaveProperty('lidar_blind');
    robot.faults = {};
    expectArrival(simulation, GOAL, resultOf(simulation, trip));
  });

  it('stands under a cloth that is mostly too near to measure, and lies within a Waffle', () => {
    const simulation = ready({ robot: 'waffle' });
    setOff(simulation);
    simulation.graph.run(3);
    const from = simulation.robot.base.pose;
    simulation.robot.faults = { ghosts: [{ centre: 0, width: 7, range: 0.113 }] };
    simulation.graph.run(30);
    expect(distance(from, simulation.robot.base.pose)).toBeLessThan(0.3);
  });

  it('is not taken for blind in an open hall, where nothing is expected in sight', () => {
    const simulation = ready({ map: room(14, 14), start: at(2, 7) });
    simulation.send(at(12, 7));
    expect(simulation.graph.run(40, () => simulation.robot.base.pose.x > 8)).toBe(true);
    expect(simulation.log.map(({ text }) => text).join()).not.toMatch(/blind|sees nothing/);
  });

  it('still drives with its rear masked, but does not back up blind', () => {
    const simulation = spoiled(FAULT_EXAMPLES.lidar_blind_behind);
    let slowest = 0;
    simulation.user.every(0.05, () => (slowest = Math.min(slowest, simulation.robot.base.command.v)));
    expectArrival(simulation);
    expect(slowest).toBe(0);
  });
});

describe('returns that are not the room', () => {
  it.each([
    [
      'four posts on a Waffle',
      { parts: [0.05, -0.18].flatMap((x) => [disc(x, 0.12, 0.006), disc(x, -0.12, 0.006)]) },
      'waffle',
    ],
    [
      'posts on the very edge of a Waffle',
      { parts: [disc(0.069, 0.12, 0.005), disc(0.069, -0.12, 0.005)] },
      'waffle',
    ],
    ['two antennas outside its footprint', FAULT_EXAMPLES.antennas],
    ['a cable that hangs ahead of it', { parts: [disc(0.13, 0.02, 0.004)] }],
    ['sunlight', FAULT_EXAMPLES.sunlight],
    ['glare all round, in bursts', { speckle: { centre: 0, width: 7, share: 0.02, burst: 2 } }],
    ['the floor, under a tilted lidar', FAULT_EXAMPLES.lidar_tilted],
    ["dirt on the lidar's window", FAULT_EXAMPLES.lidar_dirty],
  ])('do not hold it up: %s', (_, faults, robot = 'burger') => {
    expect(expectArrival(spoiled(faults, { robot })).seconds).toBeLessThan(45);
  });

  it.each([0.008, 0.015])("do not hide a chair's legs of radius %f m", (radius) => {
    const simulation = spoiled(FAULT_EXAMPLES.sunlight);
    for (const leg of chair(at(2.5, START.y + 0.2), radius)) simulation.world.add(leg);
    expectArrival(simulation, at(4, START.y));
  });
});
