import { describe, expect, it } from 'vitest';
import { advance, distance } from '../src/math/pose.ts';
import { toTwist } from '../src/messages/convert.ts';
import { LaserScan, Odometry, TwistStamped } from '../src/messages/standard.ts';
import { RELIABLE } from '../src/ros/node.ts';
import { Random } from '../src/math/random.ts';
import { traceBeam } from '../src/sim/optics.ts';
import { box, disc } from '../src/sim/shapes.ts';
import { walker, World } from '../src/sim/world.ts';
import { forSeeds, randomGrid, randomPose } from './support/properties.ts';
import { at, listen, room, simulate } from './support/scenes.ts';

function bareRobot(simulator = {}, options = {}) {
  const simulation = simulate({ nodes: [], parameters: { simulator }, ...options });
  const publisher = simulation.user.publisher(TwistStamped, 'cmd_vel', RELIABLE);
  const command = (v, w, seconds) => {
    publisher.publish({ twist: toTwist({ v, w }) });
    simulation.graph.run(seconds);
  };
  return { simulation, command, base: simulation.robot.base };
}

it('casts rays as small steps would', () =>
  forSeeds(100, (random) => {
    const world = new World({ ...randomGrid(random, 30, 30, 0.03), origin: at(-1.5, -1.5, 0.2) });
    world.add(disc(0.8, 0.5, 0.2));
    world.add(box(-0.7, -0.4, 0.5, 0.2, 1));
    const ray = randomPose(random, 1);
    let range = 0;
    while (range < 2 && world.clearance(advance(ray, { v: 1, w: 0 }, range), 0.01) > 0) range += 0.0005;
    expect(Math.min(2, world.cast(ray, 2))).toBeCloseTo(range, 2);
  }));

it('casts a ray that runs exactly along the border between cells', () => {
  const world = new World(room(12, 8));
  const ranges = [0, 1, 2, -1, -2].map((quarter) => world.cast(at(2, 4, (quarter * Math.PI) / 2), 20));
  expect(ranges).toEqual([10, 4, 2, 4, 2].map((metres) => expect.closeTo(metres, 6)));
});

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

describe('a beam', () => {
  /** The share of beams from (1, 1) that return from a range, with a pane across x = 2 in a room of 4 × 6 m. */
  function shareAt(range, material, yaw, x = 1) {
    const [world, random] = [new World(room(4, 6)), new Random(1)];
    const pane = { ...box(2.01, 3, 0.02, 6), material };
    const ranges = Array.from({ length: 400 }, () => traceBeam(world, at(x, 1, yaw), 10, [pane], random));
    return ranges.filter((one) => Math.abs(one - range) < 1e-3).length / ranges.length;
  }
  const slant = Math.cos(0.5);

  it('passes through glass and bounces off a mirror, unless it meets them head on', () => {
    expect(shareAt(3 / slant, 'glass', 0.5)).toBe(1);
    expect(shareAt((1.5 + 2) / slant, 'mirror', 0.5, 0.5)).toBe(1);
    expect([shareAt(1, 'glass', 0), shareAt(1, 'mirror', 0)]).toEqual([1, 1]);
  });

  it('is lost on a dark surface from afar, and on a glossy one at a slant', () => {
    expect([
      shareAt(0.4, 'dark', 0, 1.6),
      shareAt(0.8, 'dark', 0, 1.2),
      shareAt(1.6, 'dark', 0, 0.4),
    ]).toEqual([1, 0.5, 0].map((share) => expect.closeTo(share, 0.8)));
    expect([shareAt(1, 'glossy', 0), shareAt(1 / Math.cos(1.1), 'glossy', 1.1)]).toEqual([
      1,
      expect.closeTo(0, 1),
    ]);
  });
});
