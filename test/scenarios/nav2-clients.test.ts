import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { distance, IDENTITY } from '../../src/math/pose.ts';
import { toHeader, toPoseMessage, toPoseStamped } from '../../src/messages/convert.ts';
import * as nav2 from '../../src/messages/nav2.ts';
import { PoseWithCovarianceStamped, Trigger } from '../../src/messages/standard.ts';
import { LocalNode } from '../../src/ros/in-process/local-node.ts';
import { LATCHED, RELIABLE } from '../../src/ros/node.ts';
import { box } from '../../src/sim/shapes.ts';
import { act, begin } from '../support/nav2.ts';
import { at, call, listen, ready, room, simulate, START } from '../support/scenes.ts';

// What Nav2's own clients do, step by step as in their sources.

describe('waitUntilNav2Active', () => {
  const map = room(4, 3, [box(3, 2.5, 2, 1), box(2, 0.2, 0.4, 0.4)]);
  const poseAt = (stamp) => ({
    header: toHeader(stamp, 'map'),
    pose: { pose: toPoseMessage(IDENTITY), covariance: new Float64Array(36) },
  });
  const send = (simulation, message) => {
    simulation.user.publisher(PoseWithCovarianceStamped, 'initialpose', RELIABLE).publish(message);
    simulation.graph.run(1);
  };
  /** It sends its pose at least once, as when `amcl_pose` is slow to arrive. */
  function waitUntilActive(simulation) {
    const poses = listen(simulation, PoseWithCovarianceStamped, 'amcl_pose', LATCHED);
    const isActive = () => call(simulation, nav2.GetState, 'amcl/get_state').current_state.label === 'active';
    for (let tries = 0; !isActive() && tries < 10; tries++) simulation.graph.run(2);
    simulation.graph.run(2);
    for (let tries = 0; (tries === 0 || poses.length === 0) && tries < 20; tries++)
      send(simulation, poseAt(0));
    expect(poses.length).toBeGreaterThan(0);
  }
  const tookOrigin = ({ log }) =>
    log.some(({ text }) => /(around|initial pose) \(-?0\.0\d, -?0\.0\d\)/.test(text));

  it.each([
    ['is looking for', { set_initial_pose: false }],
    ['was started with', {}],
  ])('leaves alone the pose that the robot %s', (_, amcl) => {
    const simulation = simulate({ map, parameters: { amcl } });
    waitUntilActive(simulation);
    expect([simulation.waitUntilReady(), tookOrigin(simulation)]).toEqual([true, false]);
    const [{ pose }] = [listen(simulation, PoseWithCovarianceStamped, 'amcl_pose', LATCHED)].map(
      (poses) => (simulation.graph.run(0.3), poses.at(-1).pose),
    );
    expect(distance(pose.position, START)).toBeLessThan(0.05);
  });

  it('gives the origin to a robot that does not look for its pose, as in Nav2', () => {
    const simulation = simulate({
      map,
      parameters: { amcl: { set_initial_pose: false, global_localization: false } },
    });
    call(simulation, nav2.GetState, 'amcl/get_state');
    simulation.graph.run(2);
    send(simulation, poseAt(0));
    expect(tookOrigin(simulation)).toBe(true);
  });

  it.each([
    ['with a stamp', true, 5],
    ['when nobody waits', false, 0],
  ])('does not keep a script from giving the origin %s', (_, isWaiting, stamp) => {
    const simulation = ready({ map });
    if (isWaiting) call(simulation, nav2.GetState, 'amcl/get_state');
    send(simulation, poseAt(stamp));
    expect(tookOrigin(simulation)).toBe(true);
  });

  it('returns while the robot maps, and changeMap fails', () => {
    const simulation = simulate({ map, slam: true });
    waitUntilActive(simulation);
    expect(call(simulation, nav2.LoadMap, 'map_server/load_map', { map_url: 'x.yaml' }).result).toBe(255);
  });
});

describe("RViz's panel", () => {
  it('gets no answer about the navigation until that is active, however early it asks', () => {
    const simulation = simulate();
    const ask = (part) => {
      let answer;
      simulation.user
        .client(Trigger, `lifecycle_manager_${part}/is_active`)
        .call({}, ({ success }) => (answer = success));
      simulation.graph.run(1, () => answer !== undefined);
      return answer;
    };
    simulation.graph.stalledUntil.set('/map_server', 2.5).set('/planner', 2.5).set('/amcl', 0);
    expect([ask('localization'), ask('navigation'), ask('navigation'), ask('navigation')]).toEqual([
      true,
      undefined,
      undefined,
      true,
    ]);
  });

  /** All that goes out on the feedback and status topics of navigate_to_pose, goal by goal. */
  function watchNavigateToPose() {
    const goals = [];
    const { serveAction } = LocalNode.prototype;
    const spy = vi
      .spyOn(LocalNode.prototype, 'serveAction')
      .mockImplementation(function (type, name, handler) {
        serveAction.call(this, type, name, (handle) => {
          if (name !== 'navigate_to_pose') return handler(handle);
          const goal = { feedback: [] };
          goals.push(goal);
          handler({
            goal: handle.goal,
            isCancelRequested: () => goal.isCancelled === true,
            feedback: (one) => goal.feedback.push(one),
            finish: (status) => (goal.status = status),
          });
        });
      });
    onTestFinished(() => spy.mockRestore());
    return goals;
  }
  const tour = (...places) => [
    nav2.FollowWaypoints,
    'follow_waypoints',
    { poses: places.map((place) => toPoseStamped(0, 'map', place)) },
  ];

  it('sees each waypoint as a goal of navigate_to_pose', () => {
    const goals = watchNavigateToPose();
    expect(act(ready(), ...tour(at(1.6, 1.5), at(50, 0), at(1.9, 1.5))).status).toBe('succeeded');
    expect(goals.map(({ status }) => status)).toEqual(['succeeded', 'aborted', 'succeeded']);
    const remaining = goals[0].feedback.map((one) => one.distance_remaining);
    expect([Math.max(...remaining), remaining.at(-1)]).toEqual([
      expect.closeTo(0.6, 1),
      expect.closeTo(0, 1),
    ]);
  });

  it('ends the tour when that goal is cancelled, and only that tour', () => {
    const goals = watchNavigateToPose();
    const simulation = ready();
    const first = begin(simulation, ...tour(at(4, 1.5)));
    simulation.graph.run(1);
    goals[0].isCancelled = true;
    expect([first.end().result.error_code, first.status, goals[0].status]).toEqual([
      0,
      'aborted',
      'canceled',
    ]);
    expect(act(simulation, ...tour(at(1.4, 1.5))).status).toBe('succeeded');
  });
});

describe.each(['global_costmap', 'local_costmap'])('clearing a part of the %s', (costmap) => {
  it('forgets the marks in a square, or outside it, and no others', () => {
    const simulation = ready({ map: room(8, 8), start: at(4, 4) });
    const places = [at(4.4, 4), at(4, 3.3)];
    const isMarked = ({ x, y }) => {
      const { header, metadata, data } = call(simulation, nav2.GetCostmap, `${costmap}/get_costmap`).map;
      const { origin, resolution, size_x } = metadata;
      const shift = header.frame_id === 'map' ? 0 : 4;
      const centreOf = (cell) => ({
        x: origin.position.x + shift + ((cell % size_x) + 0.5) * resolution,
        y: origin.position.y + shift + (Math.floor(cell / size_x) + 0.5) * resolution,
      });
      return data.some((cost, cell) => cost === 254 && distance(centreOf(cell), { x, y }) < 0.12);
    };
    const marksAfter = (type, name, request) => {
      const things = places.map(({ x, y }) => simulation.world.add(box(x, y, 0.15, 0.15)));
      simulation.graph.run(1);
      // Screens take their place, so that no beam can show that they have gone.
      const screens = [box(4.2, 4, 0.02, 0.2), box(4, 3.75, 0.2, 0.02)].map((shape) =>
        simulation.world.add(shape),
      );
      for (const thing of things) simulation.world.obstacles.delete(thing);
      simulation.graph.run(0.5);
      const { success } = call(simulation, type, `${costmap}/${name}`, request);
      simulation.graph.run(0.5);
      const marks = places.map(isMarked);
      for (const screen of screens) simulation.world.obstacles.delete(screen);
      return [success, ...marks];
    };
    const [square, pose] = [{ reset_distance: 1.1 }, toPoseStamped(0, 'map', at(4, 3))];
    expect([
      marksAfter(nav2.ClearCostmapAroundRobot, 'clear_costmap_around_robot', square),
      marksAfter(nav2.ClearCostmapExceptRegion, 'clear_costmap_except_region', square),
      marksAfter(nav2.ClearCostmapAroundPose, 'clear_costmap_around_pose', { ...square, pose }),
      marksAfter(nav2.ClearCostmapAroundRobot, 'clear_costmap_around_robot', { reset_distance: NaN }),
      marksAfter(nav2.ClearEntireCostmap, `clear_entirely_${costmap}`, { plugins: ['static_layer'] }),
    ]).toEqual([
      [true, false, true],
      [true, true, false],
      [true, true, false],
      [false, true, true],
      [false, true, true],
    ]);
  });
});
