import { describe, expect, it } from 'vitest';
import { toHeader, toPoseWithCovariance } from '../../../src/messages/convert.ts';
import {
  OccupancyGrid,
  PoseWithCovarianceStamped,
  Trigger,
  Twist,
  TwistStamped,
} from '../../../src/messages/standard.ts';
import { LATCHED, RELIABLE } from '../../../src/ros/node.ts';
import { NAVIGATION } from '../../../src/stack/nodes.ts';
import {
  call,
  expectArrival,
  expectStop,
  GOAL,
  listen,
  ready,
  resultOf,
  setOff,
  simulate,
  START,
} from '../../support/scenes.ts';

describe("the base's command type", () => {
  it.each([true, false])('is found out (stamped: %s)', (stamped_cmd_vel) => {
    expectArrival(ready({ parameters: { simulator: { stamped_cmd_vel } } }));
  });

  it('yields to the parameter', () => {
    const simulation = ready({ parameters: { '/**': { cmd_vel_type: 'twist' } } });
    const [plain, stamped] = [
      listen(simulation, Twist, 'cmd_vel'),
      listen(simulation, TwistStamped, 'cmd_vel'),
    ];
    simulation.graph.run(1);
    expect([plain.length > 0, stamped.length]).toEqual([true, 0]);
  });
});

it('gives a late joiner the map, the pose and the costmaps', () => {
  const simulation = ready();
  simulation.graph.run(30);
  const heard = ['map', 'global_costmap/costmap', 'local_costmap/costmap'].map((topic) =>
    listen(simulation, OccupancyGrid, topic, LATCHED),
  );
  heard.push(listen(simulation, PoseWithCovarianceStamped, 'amcl_pose', LATCHED));
  simulation.graph.run(0.51);
  expect(heard.map((messages) => messages.length > 0)).toEqual([true, true, true, true]);
  expect(heard[1][0].data).toContain(99);
});

it('starts in any order, says what it waits for, and takes its first pose after two minutes', () => {
  const simulation = simulate({
    nodes: ['navigator'],
    parameters: { amcl: { set_initial_pose: false, global_localization: false } },
  });
  const { graph } = simulation;
  const waitsFor = (seconds) => (graph.run(seconds), simulation.goals.status.message);
  for (const topic of ['/odom', '/scan']) graph.interceptors.set(topic, () => undefined);
  const trip = simulation.send(GOAL);
  expect(waitsFor(5)).toMatch(/Waiting for the guard/);
  for (const name of ['tracker', 'amcl', 'local_planner', 'guard', 'planner', 'ekf']) simulation.start(name);
  expect(waitsFor(5)).toMatch(/Waiting for odometry on \/odom/);
  graph.interceptors.delete('/odom');
  expect(waitsFor(5)).toMatch(/Waiting for scans on \/scan/);
  graph.interceptors.delete('/scan');
  expect(waitsFor(5)).toMatch(/Waiting for a map/);
  simulation.start('map_server');
  expect(waitsFor(120)).toMatch(/Waiting for the robot's pose/);
  expect(simulation.robot.base.pose).toEqual(START);
  expect(simulation.log.filter(({ text }) => /robot's pose/.test(text))).toHaveLength(1);

  const zeros = Array(3).fill([0, 0, 0]);
  simulation.user
    .publisher(PoseWithCovarianceStamped, 'initialpose', RELIABLE)
    .publish(toPoseWithCovariance(toHeader(0, 'map'), START, zeros));
  expectArrival(simulation, GOAL, resultOf(simulation, trip));
});

it('sends a goal again when the first message is lost', () => {
  const simulation = ready();
  simulation.graph.interceptors.set('/goal_pose', () => simulation.graph.interceptors.clear());
  expectArrival(simulation);
});

describe('mid-drive', () => {
  it.each([
    ['/scan', /Scans on \/scan have stopped/, 0.7],
    ['/odom', /Odometry on \/odom has stopped/, 0.6],
  ])('stops when %s does, says why, and resumes', (topic, why, seconds) => {
    const simulation = ready();
    const trip = setOff(simulation);
    simulation.graph.interceptors.set(topic, () => undefined);
    expectStop(simulation, seconds);
    expect(simulation.goals.status.message).toMatch(why);
    simulation.graph.interceptors.clear();
    expectArrival(simulation, GOAL, resultOf(simulation, trip));
  });

  it.each(NAVIGATION)('stops when %s dies, says why, and resumes when it is back', (name) => {
    const simulation = ready();
    const trip = setOff(simulation);
    simulation.graph.run(5);
    simulation.nodes.get(name).kill();
    expectStop(simulation, 0.5);
    if (name !== 'navigator')
      expect(simulation.goals.status.message).toContain(`The ${name} node has stopped`);
    simulation.start(name);
    expectArrival(simulation, GOAL, resultOf(simulation, trip));
  });

  it('gives up with the reason when the fault lasts', () => {
    const simulation = ready({ parameters: { navigator: { wait_timeout: 5 } } });
    const trip = setOff(simulation);
    simulation.graph.interceptors.set('/scan', () => undefined);
    expect(resultOf(simulation, trip)).toMatchObject({ reached: false, reason: 'no_scan' });
  });

  it('keeps its pose when the odometry is reset', () => {
    const simulation = ready();
    const trip = setOff(simulation);
    simulation.graph.run(5);
    call(simulation, Trigger, 'reset_odometry');
    expectArrival(simulation, GOAL, resultOf(simulation, trip));
  });
});
