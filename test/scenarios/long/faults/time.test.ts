import { describe, expect, it } from 'vitest';
import { STILL, wrapAngle } from '../../../../src/math/pose.ts';
import { Random } from '../../../../src/math/random.ts';
import { toHeader, toPoseMessage, toSeconds, toTwist } from '../../../../src/messages/convert.ts';
import { Empty, Odometry, TFMessage } from '../../../../src/messages/standard.ts';
import { NAVIGATION } from '../../../../src/stack/nodes.ts';
import { box } from '../../../../src/sim/shapes.ts';
import {
  at,
  call,
  expectArrival,
  expectStop,
  findings,
  GOAL,
  listen,
  ready,
  resultOf,
  setOff,
  simulate,
  START,
} from '../../../support/scenes.ts';
import { Odometer } from '../../../../src/nodes/inputs/odometer.ts';
import { LocalGraph } from '../../../../src/ros/in-process/graph.ts';
import { LocalNode } from '../../../../src/ros/in-process/local-node.ts';
import { RELIABLE } from '../../../../src/ros/node.ts';

const YEAR = 365 * 86_400;

describe('a robot in a namespace', () => {
  it.each(['LDS-01', 'LDS-02'])('works with prefixed frames, whether or not its %s prefixes too', (lidar) => {
    const simulation = ready({ namespace: '/tb1', parameters: { simulator: { lidar } } });
    const transforms = listen(simulation, TFMessage, '/tf');
    expectArrival(simulation);
    expect(
      transforms.map(({ transforms: [link] }) => `${link.header.frame_id} ${link.child_frame_id}`),
    ).toContain('map tb1/odom');
  });

  it('works with plain frames on a tf topic of its own', () => {
    const simulation = ready({ namespace: '/tb1', parameters: { simulator: { prefix_frames: false } } });
    const [shared, own] = [listen(simulation, TFMessage, '/tf'), listen(simulation, TFMessage, 'tf')];
    expectArrival(simulation);
    expect(shared).toEqual([]);
    expect(own.map(({ transforms: [link] }) => `${link.header.frame_id} ${link.child_frame_id}`)).toContain(
      'map odom',
    );
  });
});

it('drives slower, and says so, on a computer that is away four fifths of the time', () => {
  const simulation = ready();
  const { graph, robot } = simulation;
  simulation.world.add(box(2.5, 1.3, 0.3, 0.3));
  simulation.user.every(0.33, () =>
    NAVIGATION.forEach((name) => graph.stalledUntil.set(`/${name}`, graph.time + 0.8 * 0.33)),
  );
  const trip = simulation.send(GOAL);
  let fastest = 0;
  graph.run(5);
  simulation.user.every(0.05, () => (fastest = Math.max(fastest, robot.base.velocity.v)));
  expect(findings(simulation)).toHaveProperty('overloaded');
  expectArrival(simulation, GOAL, resultOf(simulation, trip));
  expect(fastest).toBeLessThan(0.15);
});

it('does not act on a backlog of old messages', () => {
  const simulation = ready();
  const trip = setOff(simulation);
  const began = simulation.graph.time;
  for (const topic of ['/scan', '/odom'])
    simulation.graph.interceptors.set(topic, (message, send) =>
      send(message, 0.5 * (simulation.graph.time - began)),
    );
  expectStop(simulation, 1.7);
  expect(trip.result).toBeUndefined();
});

it.each([0.5, -0.5, YEAR, -YEAR])(
  "works on the sensors' time when the robot's clock is %f s off, and reports it",
  (clock_offset) => {
    const simulation = simulate({ parameters: { simulator: { clock_offset } } });
    simulation.graph.epoch = 1.7e9;
    const transforms = listen(simulation, TFMessage, '/tf');
    expectArrival(simulation);
    const { header } = transforms
      .flatMap((message) => message.transforms)
      .findLast((link) => link.child_frame_id === 'odom');
    expect(toSeconds(header.stamp) - simulation.user.now() - clock_offset).toBeCloseTo(0.4, 0);
    expect(findings(simulation).clock_offset).toContain(Math.abs(clock_offset) < 1 ? '0.5 s' : '365 days');
  },
);

it.each([[['/scan']], [['/tf']], [['/odom', '/tf']]])(
  'arrives when %o come 300 ms late, with jitter',
  (topics) => {
    const simulation = simulate();
    const random = new Random(1);
    for (const topic of topics)
      simulation.graph.interceptors.set(topic, (message, send) => send(message, random.uniform(0.25, 0.35)));
    simulation.world.add(box(2.5, 1.3, 0.3, 0.3));
    expect(expectArrival(simulation).seconds).toBeLessThan(70);
  },
);

describe('time going back', () => {
  it('ends the goal when a simulation restarts, and finds the robot back at its start', () => {
    const simulation = ready({ parameters: { simulator: { publish_clock: true } } });
    const trip = setOff(simulation);
    simulation.graph.run(8);
    call(simulation, Empty, 'reset_simulation');
    expectStop(simulation, 0.3);
    expect(trip.result.reason).toBe('time_reset');
    expectArrival(simulation);
  });

  it("goes on when only the robot's clock is set back", () => {
    const simulation = ready();
    const trip = setOff(simulation);
    simulation.graph.run(4);
    simulation.graph.epoch -= 100;
    expectArrival(simulation, GOAL, resultOf(simulation, trip));
  });

  it.each(['/odom', '/scan'])('drops a late message on %s without slowing', (topic) => {
    const usual = expectArrival(ready()).seconds;
    const simulation = ready();
    let count = 0;
    simulation.graph.interceptors.set(topic, (message, send) => {
      send(message);
      if (++count % 10 === 0) send(message, 3);
    });
    expect(expectArrival(simulation).seconds).toBeCloseTo(usual, 0);
  });
});

it.each([
  ['burger', 0.01],
  ['burger', 0.02],
  ['waffle', 0.02],
])('turns a %s round without wiggling, with 200 ms of lag and a dead band of %f m/s', (robot, dead_band) => {
  const simulation = ready({ robot, parameters: { simulator: { lag: 0.2, dead_band } } });
  const trajectory = simulation.record();
  const goal = at(2, START.y, Math.PI);
  expect(expectArrival(simulation, goal).seconds).toBeLessThan(13);
  const turning = trajectory.slice(trajectory.findIndex(({ yaw }) => Math.abs(yaw) > 0.5));
  const steps = turning.slice(1).map(({ yaw }, i) => wrapAngle(yaw - turning[i].yaw));
  const backwards = steps
    .filter((step) => step * steps[0] < 0)
    .reduce((sum, step) => sum + Math.abs(step), 0);
  expect(backwards).toBeLessThan(0.01);
});

it("does not set the robot's clock ahead when /clock is heard late", () => {
  const graph = new LocalGraph();
  let clock = 0;
  const node = Object.assign(new LocalNode(graph, 'node', '/', { use_sim_time: true }), {
    uptime: () => clock,
  });
  const odometer = new Odometer(node, 'odom');
  const odometry = node.publisher(Odometry, 'odom', RELIABLE);
  for (let step = 1; step <= 60; step++) {
    if (step < 20 || step > 35) clock = step * 0.05;
    odometry.publish({
      header: toHeader(step * 0.05, 'odom'),
      child_frame_id: '',
      pose: { pose: toPoseMessage(START) },
      twist: { twist: toTwist(STILL) },
    });
    graph.run(0);
  }
  expect(odometer.now()).toBeCloseTo(3, 0.9);
});
