import { expect, it } from 'vitest';
import { LocalNode } from '../../src/ros/in-process/local-node.ts';
import { Bool, LaserScan, OccupancyGrid, SetBool, TwistStamped } from '../../src/messages/standard.ts';
import { ManageLifecycleNodes } from '../../src/messages/nav2.ts';
import { RELIABLE } from '../../src/ros/node.ts';
import { checkCommands, checkQos } from '../../src/nodes/doctor/graph-checks.ts';
import * as simulator from '../../src/nodes/simulator.ts';
import { LocalGraph } from '../../src/ros/in-process/graph.ts';
import { NAVIGATION } from '../../src/stack/nodes.ts';
import { call, findings, GOAL, ready, simulate } from '../support/scenes.ts';

const drop = (topic) => (simulation) => simulation.graph.interceptors.set(topic, () => undefined);
const change = (topic, alter) => (simulation) =>
  simulation.graph.interceptors.set(topic, (message, send) => send(alter(message)));
const restamp = (seconds) =>
  change('/scan', (scan) => ({
    ...scan,
    header: { ...scan.header, stamp: { ...scan.header.stamp, sec: scan.header.stamp.sec + seconds } },
  }));

it('finds nothing wrong with a sound robot', () => expect(findings(ready())).toEqual({}));

it.each([
  ['no_scan', /lidar turns/, {}, drop('/scan')],
  ['no_odometry', /bringup/, {}, drop('/odom')],
  ['stale_scan', /too late/, {}, restamp(-1)],
  ['scan_clock', /one clock/, {}, restamp(60)],
  [
    'no_lidar_transform',
    /"laser".*robot_state_publisher/,
    {},
    change('/scan', (scan) => ({ ...scan, header: { ...scan.header, frame_id: 'laser' } })),
  ],
  [
    'no_odom_transform',
    /odom → base_footprint/,
    {},
    change('/tf', ({ transforms }) => ({
      transforms: transforms.filter((link) => link.child_frame_id === 'odom'),
    })),
  ],
  [
    'cmd_vel_type',
    /takes geometry_msgs\/msg\/TwistStamped.*auto/,
    { parameters: { guard: { cmd_vel_type: 'twist' } } },
  ],
  ['no_base', /Nothing listens on \/cmd_vel/, {}, ({ nodes }) => nodes.get('simulator').kill()],
  [
    'second_publisher',
    /\/user also publishes.*cmd_vel_teleop/,
    {},
    ({ user }) => user.publisher(TwistStamped, 'cmd_vel', RELIABLE),
  ],
  [
    'qos_mismatch',
    /\/scan as best effort, so \/user/,
    {},
    ({ user }) => user.subscribe(LaserScan, 'scan', RELIABLE, () => undefined),
  ],
  [
    'qos_mismatch',
    /\/map as volatile, so \/amcl/,
    {},
    ({ user }) => user.publisher(OccupancyGrid, 'map', RELIABLE),
  ],
  ['clock_offset', /2.0 s behind.*chrony/, { parameters: { simulator: { clock_offset: -2 } } }],
  ['sim_time_unused', /--use-sim-time/, { parameters: { simulator: { publish_clock: true } } }],
  ['no_map', /--map/, { nodes: NAVIGATION.filter((name) => name !== 'map_server') }],
  [
    'not_localized',
    /2D Pose Estimate/,
    { parameters: { amcl: { set_initial_pose: false, global_localization: false } } },
  ],
  [
    'emergency_stop',
    /--release/,
    {},
    ({ user }) => user.publisher(Bool, 'emergency_stop', RELIABLE).publish({ data: true }),
  ],
  ['node_down', /trundle node planner/, {}, ({ nodes }) => nodes.get('planner').kill()],
  [
    'paused',
    /Resume/,
    {},
    (simulation) =>
      call(simulation, ManageLifecycleNodes, 'lifecycle_manager_navigation/manage_nodes', { command: 1 }),
  ],
])('names %s with its remedy, and logs it once', (code, remedy, options, cause = () => undefined) => {
  const simulation = simulate(options);
  simulation.graph.run(2);
  cause(simulation);
  simulation.graph.run(20);
  const message = findings(simulation)[code];
  expect(message).toMatch(remedy);
  expect(simulation.log.filter(({ node, text }) => node === 'navigator' && text === message)).toHaveLength(1);
});

it('names the namespace that the robot is really in', () => {
  const simulation = simulate();
  simulation.nodes.get('simulator').kill();
  simulator.start(new LocalNode(simulation.graph, 'simulator', '/tb2'), simulation.world);
  expect(findings(simulation).wrong_namespace).toContain('--namespace /tb2');
});

it('says when the motors are off', () => {
  const simulation = ready();
  call(simulation, SetBool, 'motor_power', { data: false });
  expect(simulation.drive(GOAL)).toMatchObject({
    reason: 'not_moving',
    message: expect.stringContaining('motor power'),
  });
});

it('drives by goal_pose without nav2_msgs, and says in one line what is off', () => {
  const graph = new LocalGraph();
  for (const name of ['nav2_msgs', 'map_msgs', 'lifecycle_msgs']) graph.missingPackages.add(name);
  const simulation = ready({ graph });
  expect(simulation.drive(GOAL).reached).toBe(true);
  expect(simulation.log.filter(({ level }) => level !== 'info')).toMatchObject([
    { text: expect.stringContaining('nav2_msgs is not installed') },
  ]);
});

it('does not take what the middleware hides or allows for a fault', () => {
  const endpoint = (node, reliable) => ({ node, type: LaserScan.name, reliable, latched: false });
  const blind = { namespace: '/', publishersOf: () => [], subscribersOf: () => [] };
  expect(checkCommands(blind, false)).toMatchObject([{ code: 'no_base' }]);
  expect(checkCommands(blind, true)).toEqual([]);
  const node = {
    namespace: '/',
    publishersOf: () => [endpoint('/lidar', false)],
    subscribersOf: () => [endpoint('/filter', true)],
  };
  expect(checkQos(node, ['scan'])).toMatchObject([{ code: 'qos_mismatch' }]);
  expect(checkQos({ ...node, middleware: 'rmw_zenoh_cpp' }, ['scan'])).toEqual([]);
});
