import { describe, expect, it } from 'vitest';
import { readMap, writeMap } from '../../src/formats/map-file.ts';
import { distance, wrapAngle } from '../../src/math/pose.ts';
import { toHeader, toPath, toPoseStamped, toTime, toTwist } from '../../src/messages/convert.ts';
import { LocalGraph } from '../../src/ros/in-process/graph.ts';
import { Empty, OccupancyGrid, Trigger, Twist } from '../../src/messages/standard.ts';
import * as nav2 from '../../src/messages/nav2.ts';
import { LATCHED, RELIABLE } from '../../src/ros/node.ts';
import { SetParameters, toValueMessage } from '../../src/ros/parameter-services.ts';
import { box } from '../../src/sim/shapes.ts';
import { shippedFile } from '../../src/stack/settings.ts';
import { scratch } from '../support/files.ts';
import { act, begin } from '../support/nav2.ts';
import {
  at,
  call,
  expectArrival,
  expectStop,
  GOAL,
  listen,
  ready,
  resultOf,
  ROOM,
  room,
  setOff,
  simulate,
  START,
} from '../support/scenes.ts';

const stamped = (pose) => toPoseStamped(0, 'map', pose);
const on = (distro, options = {}) =>
  ready({ graph: Object.assign(new LocalGraph(), { distro }), ...options });

describe('NavigateToPose', () => {
  it('counts down the distance, and estimates the time well', () => {
    const simulation = ready();
    const { status, feedback } = act(simulation, nav2.NavigateToPose, 'navigate_to_pose', {
      pose: stamped(GOAL),
    });
    expect(status).toBe('succeeded');
    expect([feedback[5].distance_remaining, feedback.at(-1).distance_remaining]).toEqual([
      expect.closeTo(3, 0),
      expect.closeTo(0, 1),
    ]);
    expect(
      Math.abs(feedback[5].estimated_time_remaining.sec - feedback.at(-1).navigation_time.sec),
    ).toBeLessThan(3);
  });

  it('stops when cancelled, and is aborted by any newer goal', () => {
    const simulation = ready();
    const [first, second] = [GOAL, at(4, 2)].map((goal) => {
      const action = begin(simulation, nav2.NavigateToPose, 'navigate_to_pose', { pose: stamped(goal) });
      simulation.graph.run(3);
      return action;
    });
    second.cancel();
    expectStop(simulation, 0.1);
    expect([first.status, first.result.error_msg, second.status]).toEqual([
      'aborted',
      expect.stringContaining('replaced'),
      'canceled',
    ]);
  });

  it.each([
    ['jazzy', stamped(at(50, 0)), 204],
    ['jazzy', stamped(at(5.02, 1)), 206],
    ['jazzy', toPoseStamped(0, 'moon', GOAL), 202],
    ['kilted', toPoseStamped(0, 'moon', GOAL), 9002],
  ])("gives %s's error code (%#)", (distro, pose, error_code) => {
    expect(act(on(distro), nav2.NavigateToPose, 'navigate_to_pose', { pose })).toMatchObject({
      status: 'aborted',
      result: { error_code },
    });
  });
});

it.each(['jazzy', 'kilted'])('passes through poses in order, even one that turns it back (%s)', (distro) => {
  const simulation = on(distro);
  const trajectory = simulation.record();
  const places = [at(2.5, 2.3), at(4, 1), at(2, 0.8)];
  const poses =
    distro === 'kilted' ? { header: toHeader(0, 'map'), goals: places.map(stamped) } : places.map(stamped);
  const { status, feedback, result } = act(simulation, nav2.NavigateThroughPoses, 'navigate_through_poses', {
    poses,
  });
  expect(status).toBe('succeeded');
  expect([...new Set(feedback.map((one) => one.number_of_poses_remaining))]).toEqual([3, 2, 1]);
  for (const place of places)
    expect(Math.min(...trajectory.map((pose) => distance(pose, place)))).toBeLessThan(0.25);
  expect(result.waypoint_statuses.map((one) => one.waypoint_status)).toEqual(
    distro === 'kilted' ? [1, 1, 1] : [],
  );
});

describe('FollowWaypoints', () => {
  const poses = [at(1.5, 1.5), at(50, 0), at(1.5, 2)].map(stamped);
  it.each([
    ['humble', 1],
    ['jazzy', { index: 1, error_code: 204 }],
    ['kilted', { waypoint_index: 1, waypoint_status: 3, error_code: 204 }],
  ])("goes on past a miss, and reports it in %s's layout", (distro, miss) => {
    const simulation = on(distro);
    expect(act(simulation, nav2.FollowWaypoints, 'follow_waypoints', { poses })).toMatchObject({
      status: 'succeeded',
      result: { missed_waypoints: [miss] },
    });
    expect(distance(simulation.robot.base.pose, at(1.5, 2))).toBeLessThan(0.05);
  });

  it('starts at goal_index, and loops', () => {
    const { feedback } = act(ready(), nav2.FollowWaypoints, 'follow_waypoints', {
      poses: [poses[0], poses[2]],
      goal_index: 1,
      number_of_loops: 1,
    });
    expect(
      feedback.map((one) => one.current_waypoint).filter((index, i, all) => index !== all[i - 1]),
    ).toEqual([1, 0, 1]);
  });

  it('stops at a miss when told to', () => {
    const simulation = on('kilted', { parameters: { navigator: { stop_on_failure: true } } });
    expect(act(simulation, nav2.FollowWaypoints, 'follow_waypoints', { poses })).toMatchObject({
      status: 'aborted',
      result: { error_code: 603 },
    });
  });
});

describe('paths', () => {
  const compute = (simulation, goal) =>
    act(simulation, nav2.ComputePathToPose, 'compute_path_to_pose', {
      goal: stamped(GOAL),
      planner_id: '',
      ...goal,
    });

  it('are computed without moving the robot, and then followed', () => {
    const simulation = ready();
    const { path } = compute(simulation, { planner_id: 'GridBased' }).result;
    expectStop(simulation, 0);
    expect(act(simulation, nav2.FollowPath, 'follow_path', { path, controller_id: '' }).status).toBe(
      'succeeded',
    );
    expect(distance(simulation.robot.base.pose, GOAL)).toBeLessThan(0.05);
  });

  it('are refused with codes', () => {
    const simulation = ready();
    const goals = [
      { planner_id: 'magic' },
      { use_start: true, start: stamped(at(-9, 0)) },
      { planner_id: 'rrt', goal: stamped(at(5.02, 1)) },
    ];
    expect(goals.map((goal) => compute(simulation, goal).result.error_code)).toEqual([201, 203, 206]);
    expect(
      act(simulation, nav2.FollowPath, 'follow_path', {
        path: toPath(toHeader(0, 'map'), []),
        controller_id: '',
      }).result.error_code,
    ).toBe(103);
  });

  it('are followed all the way round when they end where they begin', () => {
    const simulation = ready();
    const trajectory = simulation.record();
    const path = toPath(toHeader(0, 'map'), [START, at(2.5, 1.5), at(2.5, 2.3), at(1, 2.3), START]);
    expect(act(simulation, nav2.FollowPath, 'follow_path', { path, controller_id: '' }).status).toBe(
      'succeeded',
    );
    expect(Math.min(...trajectory.map((pose) => distance(pose, at(2.5, 2.3))))).toBeLessThan(0.2);
  });

  it('are not followed into an obstacle', () => {
    const simulation = ready();
    simulation.world.add(box(2.5, 1.5, 0.3, 1));
    const path = toPath(toHeader(0, 'map'), [START, at(4, 1.5)]);
    expect(
      act(simulation, nav2.FollowPath, 'follow_path', { path, controller_id: '' }).result.error_code,
    ).toBe(104);
    expect(simulation.robot.base.contacts).toBe(0);
  });
});

describe('manoeuvres', () => {
  const time_allowance = toTime(10);
  const backUp = (simulation, target, speed) =>
    act(simulation, nav2.BackUp, 'backup', { target: { y: 0, z: 0, ...target }, speed, time_allowance });

  it('spins more than a turn, with no pose in the map', () => {
    const simulation = simulate({ parameters: { amcl: { set_initial_pose: false } } });
    const { status, feedback } = act(simulation, nav2.Spin, 'spin', { target_yaw: -7, time_allowance });
    expect(status).toBe('succeeded');
    expect(Math.abs(wrapAngle(simulation.robot.base.pose.yaw + 7))).toBeLessThan(0.12);
    expect(feedback.at(-1).angular_distance_traveled).toBeCloseTo(-7, 0);
  });

  it('runs out of time', () =>
    expect(act(ready(), nav2.Spin, 'spin', { target_yaw: 99, time_allowance }).result.error_code).toBe(701));

  it.each([0.15, -0.15])("backs up on BasicNavigator's defaults (x = %f)", (x) => {
    const simulation = ready();
    expect(backUp(simulation, { x }, 0.025).status).toBe('succeeded');
    expect(START.x - simulation.robot.base.pose.x).toBeCloseTo(0.15, 1.6);
  });

  it('backs up neither sideways nor into a wall', () => {
    const simulation = ready();
    expect(
      [backUp(simulation, { x: 1, y: 1 }, 0.1), backUp(simulation, { x: 2 }, 0.2)].map(
        ({ result }) => result.error_code,
      ),
    ).toEqual([713, 714]);
    expect(simulation.robot.base.contacts).toBe(0);
  });

  it.each([0.1, 0.2, 0.3])(
    'ends a move at %f rad to a wall with room for corners that a round body leaves out',
    (yaw) => {
      const simulation = ready({ start: at(3.5, 0.3, yaw), parameters: { '/**': { footprint: '' } } });
      expect(backUp(simulation, { x: 3 }, 0.2).result.error_code).toBe(714);
      // The rear corners reach 0.124 m, and a turn may wander by a centimetre.
      expect(simulation.robot.base.pose.y).toBeGreaterThan(0.134);
    },
  );
});

describe('the lifecycle managers', () => {
  it.each([
    ['navigation', 'bt_navigator'],
    ['localization', 'amcl'],
  ])('really pause and resume the %s', (part, member) => {
    const simulation = ready();
    const manage = (command) =>
      call(simulation, nav2.ManageLifecycleNodes, `lifecycle_manager_${part}/manage_nodes`, { command })
        .success;
    const state = () => [
      call(simulation, Trigger, `lifecycle_manager_${part}/is_active`).success,
      call(simulation, nav2.GetState, `${member}/get_state`).current_state.label,
    ];
    const trip = setOff(simulation);
    expect([state(), manage(1), state()]).toEqual([[true, 'active'], true, [false, 'inactive']]);
    expectStop(simulation, 0.2);
    expect([manage(99), manage(2), state()]).toEqual([false, true, [true, 'active']]);
    expectArrival(simulation, GOAL, resultOf(simulation, trip));
  });

  it('end the goal on reset, and refuse new ones until start-up', () => {
    const simulation = ready();
    const trip = setOff(simulation);
    call(simulation, nav2.ManageLifecycleNodes, 'lifecycle_manager_navigation/manage_nodes', { command: 3 });
    expect([resultOf(simulation, trip).reason, simulation.drive(GOAL).reason]).toEqual([
      'shutdown',
      'paused',
    ]);
  });

  it('are not active while a node is missing', () => {
    const simulation = ready();
    simulation.nodes.get('planner').kill();
    simulation.graph.run(1);
    expect(call(simulation, Trigger, 'lifecycle_manager_navigation/is_active').success).toBe(false);
  });
});

describe('maps and costmaps', () => {
  it("loads a map, keeps it when the next is bad, and gives LoadMap's codes", () => {
    const simulation = ready();
    const path = scratch({
      'bad.yaml': 'image: x',
      'blind.yaml':
        'image: x\nresolution: 1\norigin: [0,0,0]\nnegate: 0\noccupied_thresh: 0.6\nfree_thresh: 0.1',
    });
    const [divided] = writeMap(path('divided'), room(5, 3, [box(3, 1.5, 0.1, 3)]));
    const codes = [`file://${divided}`, '', path('blind.yaml'), path('bad.yaml')].map(
      (map_url) => call(simulation, nav2.LoadMap, 'map_server/load_map', { map_url }).result,
    );
    expect(codes).toEqual([0, 1, 2, 3]);
    expect(simulation.drive(GOAL).reason).toBe('no_path');
  });

  it('saves the map whole, and fails for a topic that nobody publishes', () => {
    const simulation = ready();
    const request = {
      map_topic: '',
      map_url: scratch()('saved'),
      image_format: 'png',
      map_mode: '',
      free_thresh: 0,
      occupied_thresh: 0,
    };
    expect(
      [request, { ...request, map_topic: 'nothing' }].map(
        (one) => call(simulation, nav2.SaveMap, 'map_saver/save_map', one).result,
      ),
    ).toEqual([true, false]);
    expect(readMap(`${request.map_url}.yaml`).grid).toEqual(ROOM);
  });

  it.each(['global', 'local'])("gives the %s costmap on Nav2's scale, and clears it", (scope) => {
    const simulation = ready({ map: room(8, 8), start: at(4, 4) });
    const lethal = () =>
      call(simulation, nav2.GetCostmap, `${scope}_costmap/get_costmap`).map.data.filter(
        (cost) => cost === 254,
      ).length;
    const bare = lethal();
    const thing = simulation.world.add(box(4.6, 4, 0.3, 0.3));
    simulation.graph.run(1);
    // A screen takes its place, so that no beam can show that it has gone.
    simulation.world.obstacles.delete(thing);
    simulation.world.add(box(4.25, 4, 0.02, 0.3));
    simulation.graph.run(1);
    const before = lethal();
    call(simulation, nav2.ClearEntireCostmap, `${scope}_costmap/clear_entirely_${scope}_costmap`);
    simulation.graph.run(0.5);
    expect(lethal()).toBeGreaterThan(bare);
    expect(lethal()).toBeLessThan(before);
  });

  it('sends only the changed rows of a large costmap', () => {
    const simulation = ready({ map: room(80, 80), start: at(2, 2) });
    const [wholes, updates] = [
      listen(simulation, OccupancyGrid, 'global_costmap/costmap', LATCHED),
      listen(simulation, nav2.OccupancyGridUpdate, 'global_costmap/costmap_updates'),
    ];
    simulation.world.add(box(3, 2, 0.3, 0.3));
    simulation.graph.run(2);
    expect(wholes).toHaveLength(1);
    expect(updates[0].height).toBeLessThan(40);
    expect(updates[0].data[(44 - updates[0].y) * updates[0].width + 61]).toBeGreaterThanOrEqual(99);
  });
});

describe('global localization, on request', () => {
  const lost = (map, start) => {
    const simulation = simulate({ map, start, parameters: { amcl: { set_initial_pose: false } } });
    simulation.graph.run(1);
    call(simulation, Empty, 'reinitialize_global_localization');
    return simulation;
  };

  it('finds the robot in the house', () => {
    const simulation = lost(readMap(shippedFile('maps/house.yaml')).grid, at(-2.5, 2, 2));
    expect(simulation.waitUntilReady()).toBe(true);
    expectArrival(simulation, at(-2, -0.5));
  });

  it('does not guess in a symmetric room', () => {
    const simulation = lost(room(4, 3), at(1, 1));
    expect(simulation.waitUntilReady()).toBe(false);
    expect(simulation.goals.status.reason).toBe('ambiguous');
  });
});

it('slows down when max_vel_x is set mid-drive', () => {
  const simulation = ready();
  setOff(simulation);
  call(simulation, SetParameters, 'local_planner/set_parameters', {
    parameters: [{ name: 'max_vel_x', value: toValueMessage('double', 0.1) }],
  });
  simulation.graph.run(3);
  expect(simulation.robot.base.command.v).toBeCloseTo(0.1, 1.5);
});

it('lets a driver override navigation, which then goes on', () => {
  const simulation = ready();
  const trip = setOff(simulation);
  const keys = simulation.user.publisher(Twist, 'cmd_vel_teleop', RELIABLE);
  const letGo = simulation.user.every(0.1, () => keys.publish(toTwist({ v: -0.05, w: 0.3 })));
  simulation.graph.run(4);
  expect([simulation.robot.base.command, simulation.goals.status.reason]).toEqual([
    { v: -0.05, w: 0.3 },
    'teleop',
  ]);
  letGo();
  expectArrival(simulation, GOAL, resultOf(simulation, trip));
});
