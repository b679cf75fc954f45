import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { distance } from '../../../src/math/pose.ts';
import { Random } from '../../../src/math/random.ts';
import { PoseArray, PoseWithCovarianceStamped } from '../../../src/messages/standard.ts';
import { LATCHED } from '../../../src/ros/node.ts';
import { DenseCrowd } from '../../../src/sim/people.ts';
import { box } from '../../../src/sim/shapes.ts';
import { HOUSE } from '../../support/drives.ts';
import { scratch } from '../../support/files.ts';
import {
  at,
  expectArrival,
  isCommandedStill,
  listen,
  ready,
  resultOf,
  room,
  setOff,
  simulate,
} from '../../support/scenes.ts';
import { watchDrops } from '../../support/surveyed.ts';

const NO_POSE = { amcl: { set_initial_pose: false } };
/** Its two ends look alike, as far as the lidar sees. */
const HALL = room(16, 2, [box(6.2, 0.25, 0.6, 0.5)]);

describe.each(['amcl', 'lines'])('with the localizer "%s"', (localizer) => {
  it('finds itself with no pose given, and arrives', () => {
    const parameters = { amcl: { ...NO_POSE.amcl, localizer } };
    expectArrival(ready({ map: HOUSE, start: at(1.9, 3, 2), parameters }), at(-2, -0.5, 1));
  });

  it('notices being carried 5 m, stops, says so, finds itself and resumes the goal', () => {
    const simulation = ready({ map: HOUSE, start: at(-2, -0.5), parameters: { amcl: { localizer } } });
    const goal = at(1.9, 3);
    const trip = setOff(simulation, goal);
    simulation.robot.carryTo(at(3.5, -2.6, 1));
    expect(
      simulation.graph.run(
        3,
        () => simulation.goals.status.reason === 'lost' && isCommandedStill(simulation),
      ),
    ).toBe(true);
    expect(simulation.goals.status.message).toMatch(/is lost/);
    expectArrival(simulation, goal, resultOf(simulation, trip));
  });
});

it('carries on while people hide 40 % of its beams', () => {
  const simulation = ready({ map: room(9, 6, [box(4, 4.5, 1, 1)]), start: at(2, 2) });
  const throng = new DenseCrowd(simulation.world, new Random(1), 0.4);
  const hidden = [];
  simulation.user.every(0.1, () => hidden.push(throng.step(simulation.robot.base.pose, 0.1)));
  simulation.send(at(7, 3));
  expect(simulation.graph.run(200, () => !simulation.goals.status.ready)).toBe(false);
  expect(Math.max(...hidden)).toBeGreaterThan(0.39);
  expect(distance(simulation.robot.base.pose, at(7, 3))).toBeLessThan(0.05);
});

describe('where two places look alike', () => {
  const start = (parameters = {}) => {
    const simulation = simulate({ map: HALL, start: at(1, 0.8), parameters: { ...NO_POSE, ...parameters } });
    expect(simulation.waitUntilReady(8)).toBe(false);
    return simulation;
  };

  it('keeps both, claims no certainty, stands until given a goal, and then settles it', () => {
    const simulation = start();
    const hypotheses = listen(simulation, PoseArray, 'amcl/hypotheses', LATCHED);
    const poses = listen(simulation, PoseWithCovarianceStamped, 'amcl_pose');
    simulation.graph.run(1);
    expect(simulation.goals.status.reason).toBe('ambiguous');
    expect(
      hypotheses
        .at(-1)
        .poses.map(({ position }) => Math.round(position.x))
        .sort(),
    ).toEqual([1, 15]);
    expect(poses.at(-1).pose.covariance[0]).toBeGreaterThan(49);
    expect(simulation.robot.base.pose).toEqual(at(1, 0.8));
    expectArrival(simulation, at(1, 1.2));
  });

  it('gives up with the reason when it may not drive far enough', () => {
    const simulation = start({ navigator: { settle_distance: 0.5 } });
    expect(simulation.drive(at(3, 1)).reason).toBe('ambiguous');
    expect(distance(simulation.robot.base.pose, at(1, 0.8))).toBeLessThan(0.55);
  });

  it('tries the last pose first after a restart, and searches if it no longer fits or is damaged', () => {
    const pose_file = scratch()('last.pose');
    const first = ready({ map: HALL, start: at(1, 0.8), parameters: { amcl: { pose_file } } });
    first.graph.run(6);
    const restart = (start) =>
      simulate({ map: HALL, start, parameters: { amcl: { ...NO_POSE.amcl, pose_file } } });
    expect(restart(at(1, 0.8)).waitUntilReady(4)).toBe(true);
    expectArrival(restart(at(5.5, 1.2, 2)), at(7, 1.2));
    writeFileSync(pose_file, '{"format": "trundle-p');
    expectArrival(restart(at(5.5, 1.2, 2)), at(7, 1.2));
  });
});

it('does not believe a wrong first pose', () => {
  const parameters = { amcl: { 'initial_pose.x': 3.5, 'initial_pose.y': -2.6 } };
  expectArrival(ready({ map: HOUSE, start: at(-2, -0.5), parameters }), at(0, -0.5));
});

it('is never sure on the map of another building', () => {
  const simulation = simulate({ map: room(2, 2), world: HOUSE, start: at(-2, -0.5), parameters: NO_POSE });
  expect(simulation.waitUntilReady(15)).toBe(false);
  expect(simulation.goals.status.message).toMatch(/fit nowhere/);
});

it('notices being carried into a closet, where one wall still fits and no beam contradicts the map', () => {
  const map = room(8, 5, [box(1.35, 0.7, 0.1, 1.4), box(0.7, 1.35, 1.4, 0.1), box(6, 3.5, 0.6, 1)]);
  const simulation = ready({ map, start: at(4, 0.55) });
  simulation.graph.run(2);
  simulation.robot.carryTo(at(0.65, 0.55));
  expect(simulation.graph.run(3, () => !simulation.goals.status.ready)).toBe(true);
});

describe('on open floor', () => {
  const FLOOR = room(12, 14, [box(8, 7.8, 0.8, 0.5), box(9, 1, 2, 1)]);

  it('keeps its place along a bare wall when a crowd comes at once', () => {
    const simulation = ready({ map: FLOOR, start: at(6, 7, 3) });
    const { world, robot, graph, user } = simulation;
    const goal = at(0.7, 7);
    const trip = simulation.send(goal);
    graph.run(60, () => robot.base.pose.x < 3.15);
    const throng = new DenseCrowd(world, new Random(1), 0.4);
    const cancel = user.every(0.1, () => throng.step(robot.base.pose, 0.1));
    const drops = watchDrops(simulation);
    graph.run(20);
    cancel();
    world.obstacles.clear();
    const result = resultOf(simulation, trip);
    expect(['reached', 'unconfirmed']).toContain(result.reason);
    expect(drops.count).toBe(0);
    expect(distance(robot.base.pose, goal)).toBeLessThan(0.1);
  });

  it('notices being carried from beside a pillar to where a far wall is all that it sees', () => {
    const simulation = ready({ map: room(20, 20, [box(10, 12.7, 0.4, 0.4)]), start: at(9, 10) });
    setOff(simulation, at(12, 10));
    simulation.robot.carryTo(at(10, 3.1));
    expect(simulation.graph.run(2, () => !simulation.goals.status.ready)).toBe(true);
  });

  it('doubts its pose when a long wall turns up where the map has none', () => {
    const simulation = ready({ map: room(20, 20, [box(4, 10.8, 0.8, 0.5)]), start: at(5, 10) });
    simulation.send(at(12, 10));
    simulation.graph.run(60, () => simulation.robot.base.pose.x > 8.3);
    simulation.robot.carryTo(at(16.3, 10));
    expect(simulation.graph.run(15, () => simulation.goals.status.reason === 'ambiguous')).toBe(true);
    expect(simulation.robot.base.contacts).toBe(0);
  });
});
