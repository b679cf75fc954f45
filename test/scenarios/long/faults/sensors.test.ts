import { describe, expect, it } from 'vitest';
import { distance, IDENTITY } from '../../../../src/math/pose.ts';
import { fromPoseMessage } from '../../../../src/messages/convert.ts';
import { Odometry, PoseWithCovarianceStamped } from '../../../../src/messages/standard.ts';
import { levelMount } from '../../../../src/perception/beams.ts';
import { Sweep } from '../../../../src/perception/sweep.ts';
import { ObstacleMemory } from '../../../../src/perception/obstacle-memory.ts';
import { box } from '../../../../src/sim/shapes.ts';
import { at, expectArrival, GOAL, listen, ready, room, setOff, simulate } from '../../../support/scenes.ts';

/** Arrives as quickly as with a regular lidar, past a box. */
function expectOrdinaryTrip(simulation) {
  simulation.world.add(box(2.5, 1.3, 0.3, 0.3));
  expect(simulation.waitUntilReady()).toBe(true);
  expect(expectArrival(simulation).seconds).toBeLessThan(22);
}

function withScans(change) {
  const simulation = simulate();
  let count = 0;
  simulation.graph.interceptors.set('/scan', (scan, send) => send({ ...scan, ...change(scan, count++) }));
  return simulation;
}

describe('the lidar', () => {
  it.each(['LDS-01', 'LDS-02', 'LDS-03', 'gazebo'])('may be an %s', (lidar) =>
    expectOrdinaryTrip(simulate({ parameters: { simulator: { lidar } } })),
  );

  it('may change its first angle and its beam count with every scan', () =>
    expectOrdinaryTrip(
      withScans(({ ranges, angle_increment }, count) => ({
        angle_min: (count % 5) * angle_increment,
        ranges: ranges.slice(count % 5, count % 2 ? 359 : 360),
      })),
    ));

  it.each([0, NaN, Infinity, -Infinity, 100])('may say %f for no return, and claim 0 to 100 m', (none) =>
    expectOrdinaryTrip(
      withScans(({ ranges }) => ({
        range_min: 0,
        range_max: 100,
        ranges: ranges.map((range, i) => (range && i % 3 ? range : none)),
      })),
    ),
  );

  it.each([0, NaN, Infinity, -Infinity, 100])('never shows an obstacle, or far free space, by %f', (none) => {
    const sweep = (range) =>
      new Sweep(
        {
          angleMin: 0,
          angleIncrement: Math.PI / 180,
          rangeMin: 0,
          rangeMax: 100,
          timeIncrement: 0,
          ranges: Array(360).fill(range),
        },
        levelMount(IDENTITY),
      );
    const memory = new ObstacleMemory({ range: 10, lifetime: 99, rolling: false });
    memory.update(sweep(5), IDENTITY, 0);
    for (let i = 1; i < 20; i++) memory.update(sweep(none), IDENTITY, i);
    expect(sweep(none).points).toEqual([]);
    expect(memory.points).toHaveLength(360);
  });

  it.each([
    ['face backwards', { lidar_yaw: Math.PI }],
    ['sit off-centre', { lidar_x: 0.06, lidar_y: -0.05, lidar_yaw: 0.7 }],
    ['hang upside down', { lidar_upside_down: true, lidar_yaw: 1 }],
  ])('may %s', (_, simulator) => expectOrdinaryTrip(simulate({ parameters: { simulator } })));

  it('may send nonsense in between', () => {
    const nonsense = [
      { ranges: new Float32Array(0) },
      { angle_increment: NaN },
      { angle_min: 1e30 },
      { time_increment: NaN },
    ];
    expectOrdinaryTrip(withScans((_, count) => (count % 3 === 0 ? nonsense[count % 4] : {})));
  });
});

describe('odometry', () => {
  const huge = Array(36).fill(1e12);
  it.each([
    [
      'has huge covariances',
      (message) => ({
        pose: { ...message.pose, covariance: huge },
        twist: { ...message.twist, covariance: huge },
      }),
    ],
    [
      'has a zero quaternion now and then',
      ({ pose }, i) =>
        i % 7 === 0 && { pose: { pose: { ...pose.pose, orientation: { x: 0, y: 0, z: 0, w: 0 } } } },
    ],
    [
      'has NaN now and then',
      ({ twist: { twist } }, i) => i % 7 === 0 && { twist: { twist: { ...twist, linear: { x: NaN } } } },
    ],
    ['repeats stamps', (_, i, previous) => i % 3 === 2 && { header: previous.header }],
    ['spikes at ±π, as it always does', () => ({})],
  ])('gives no NaN and no jump when it %s', (_, change) => {
    const simulation = ready({ start: at(4, 1.5) });
    let [count, previous] = [0, undefined];
    simulation.graph.interceptors.set('/odom', (message, send) => {
      send({ ...message, ...change(message, count++, previous) });
      previous = message;
    });
    const [fused, localized] = [
      listen(simulation, Odometry, 'odometry/filtered'),
      listen(simulation, PoseWithCovarianceStamped, 'amcl_pose'),
    ];
    for (const goal of [at(2.5, 2, -2), at(1, 1, 2), GOAL]) expectArrival(simulation, goal);
    for (const [messages, stride] of [
      [fused, 0.03],
      [localized, 0.07],
    ]) {
      const poses = messages.map(({ pose }) => fromPoseMessage(pose.pose));
      expect(Math.max(...poses.slice(1).map((pose, i) => distance(pose, poses[i])))).toBeLessThan(stride);
      expect(messages.every(({ pose }) => pose.covariance.every(Number.isFinite))).toBe(true);
    }
    expect(Math.max(...fused.map(({ twist }) => Math.abs(twist.twist.angular.z)))).toBeLessThan(3);
  });

  it('may step backwards several times between two scans, as when it drives along ±π', () => {
    const simulation = ready({ robot: 'waffle', map: room(20, 2), start: at(2, 1) });
    setOff(simulation, at(18, 1));
    simulation.graph.run(15);
    // Only odometry tells how far along the corridor the robot now is.
    let [wraps, reversed] = [0, 0];
    simulation.graph.interceptors.set('/odom', (odometry, send) => {
      const { pose, twist } = structuredClone(odometry);
      if (wraps++ < 8) {
        reversed += 2 * 0.05 * twist.twist.linear.x;
        twist.twist.angular.z = wraps % 2 ? 126 : -126;
      }
      pose.pose.position.x -= reversed;
      send({ ...odometry, pose, twist });
    });
    const localized = listen(simulation, PoseWithCovarianceStamped, 'amcl_pose');
    simulation.graph.run(2);
    const xs = localized.map(({ pose }) => pose.pose.position.x);
    expect(reversed).toBeGreaterThan(0.15);
    expect(Math.min(...xs.slice(1).map((x, i) => x - xs[i]))).toBeGreaterThan(0.03);
  });
});
