import { describe, expect, it } from 'vitest';
import { distance } from '../../src/math/pose.ts';
import { toTwist } from '../../src/messages/convert.ts';
import { LaserScan, Odometry, TwistStamped } from '../../src/messages/standard.ts';
import { RELIABLE } from '../../src/ros/node.ts';
import { disc } from '../../src/sim/shapes.ts';
import { walker } from '../../src/sim/world.ts';
import { at, listen, room, simulate } from '../support/scenes.ts';

function bareRobot(simulator = {}, options = {}) {
  const simulation = simulate({ nodes: [], parameters: { simulator }, ...options });
  const publisher = simulation.user.publisher(TwistStamped, 'cmd_vel', RELIABLE);
  const command = (v, w, seconds) => {
    publisher.publish({ twist: toTwist({ v, w }) });
    simulation.graph.run(seconds);
  };
  return { simulation, command, base: simulation.robot.base };
}

describe('the base', () => {
  it('keeps its last command for ever, cut to hundredths', () => {
    const { command, base } = bareRobot({ slip: 0 });
    command(0.109, 0, 20);
    expect(base.pose.x).toBeCloseTo(1 + 0.1 * (20 - 0.1), 2);
  });

  it('leaves a wheel at its last speed when asked for too much', () => {
    const { command, base } = bareRobot();
    command(0.1, 0, 1);
    command(0.2, 1, 1);
    expect(base.wheelSpeeds).toEqual([expect.closeTo(0.12), expect.closeTo(0.1)]);
  });

  it('stops at a wall while its wheels turn on, and counts one contact', () => {
    const { simulation, command, base } = bareRobot();
    command(0.2, 0, 30);
    expect(base.contacts).toBe(1);
    expect(base.pose.x).toBeCloseTo(5 - 0.038, 1.5);
    expect(simulation.robot.odometry.pose.x).toBeGreaterThan(5.5);
  });

  it('notices a walker who runs into it', () => {
    const { simulation, command, base } = bareRobot();
    simulation.world.obstacles.add(walker([at(3, 1.5), at(1, 1.5)], 1));
    command(0, 0, 1.5);
    expect(base.contacts).toBe(0);
    command(0, 0, 1);
    expect(base.contacts).toBe(1);
  });

  it('reports zero covariances, drifts, and spikes when its heading wraps', () => {
    const { simulation, command, base } = bareRobot({}, { start: at(2, 1) });
    const odometry = listen(simulation, Odometry, 'odom');
    command(0.1, 0.25, 20);
    const { pose } = simulation.robot.odometry;
    expect(odometry.every((message) => message.pose.covariance.every((value) => value === 0))).toBe(true);
    expect(odometry.filter((message) => Math.abs(message.twist.twist.angular.z) > 120)).toHaveLength(1);
    expect(distance(base.pose, at(2 + pose.x, 1 + pose.y))).toBeGreaterThan(0.002);
  });
});

it.each([
  ['LDS-01', { counts: 1, rangeMax: 3.5, noReturn: 0, scans: 50 }],
  ['LDS-02', { counts: 'many', rangeMax: 100, noReturn: NaN, scans: 50 }],
  ['LDS-03', { counts: 'many', rangeMax: 100, noReturn: NaN, scans: 51 }],
])('publishes scans as the %s does, best effort', (lidar, expected) => {
  const { simulation } = bareRobot({ lidar }, { map: room(30, 3) });
  const [scans, reliably] = [
    listen(simulation, LaserScan, 'scan'),
    listen(simulation, LaserScan, 'scan', RELIABLE),
  ];
  simulation.graph.run(10.01);
  const counts = new Set(scans.map(({ ranges }) => ranges.length)).size;
  expect(Math.abs(scans.length - expected.scans)).toBeLessThanOrEqual(1);
  expect(counts > 3 ? 'many' : counts).toBe(expected.counts);
  expect(scans[0].range_max).toBe(expected.rangeMax);
  expect([...scans[0].ranges.subarray(0, 6)]).toContainEqual(expected.noReturn);
  expect(reliably).toEqual([]);
});

it('blames the robot for a push that begins after someone has walked into it', () => {
  const { simulation, command, base } = bareRobot();
  simulation.world.add(disc(base.pose.x + 0.038 + 0.1 - 0.001, base.pose.y, 0.1));
  command(0, 0, 1);
  expect([base.contacts, base.collisions]).toEqual([1, 0]);
  command(0.1, 0, 5);
  expect([base.contacts, base.collisions]).toEqual([1, 1]);
  expect(base.log.longestPush).toBeCloseTo(5, 0);
});
