import { describe, expect, it } from 'vitest';
import { distance } from '../../src/math/pose.ts';
import { toHeader, toPath, toPoseStamped, toQuaternion, toTime } from '../../src/messages/convert.ts';
import * as nav2 from '../../src/messages/nav2.ts';
import { scratch } from '../support/files.ts';
import { DISTROS, has, transmit, useNav2Messages } from '../support/nav2-wire.ts';
import { act, begin } from '../support/nav2.ts';
import { at, call, listen, ready, room, START } from '../support/scenes.ts';

// Every action and service, with each message held to one distribution's field lists. ROS_DISTRO stays jazzy throughout,
// so the layout has to follow from the installed types.

const stamped = (pose) => toPoseStamped(0, 'map', pose);
const pathOf = (...poses) => toPath(toHeader(0, 'map'), poses);
const OUTSIDE = stamped(at(50, 0));

it('notices a message that does not fit its type', () => {
  const faults = [];
  transmit(nav2.ClearEntireCostmap, 'response', { sucess: true }, 'lyrical', faults);
  transmit(nav2.ComputePathToPose, 'goal', { viapoints: [] }, 'kilted', faults);
  transmit(
    nav2.FollowWaypoints,
    'result',
    { missed_waypoints: [1], error_code: 603, error_msg: 0 },
    'jazzy',
    faults,
  );
  expect(faults).toEqual([
    'ClearEntireCostmap.sucess is no field',
    'ClearEntireCostmap.success is missing',
    'ComputePathToPose.viapoints is no field',
    'FollowWaypoints.missed_waypoints is no nav2_msgs/MissedWaypoint',
    ...['index', 'goal', 'error_code'].map((name) => `FollowWaypoints.missed_waypoints.${name} is missing`),
    'FollowWaypoints.error_msg is no string',
    'FollowWaypoints has no error code 603',
  ]);
});

describe.each(DISTROS)("with %s's nav2_msgs", (distro) => {
  const since = (first) => DISTROS.indexOf(distro) >= DISTROS.indexOf(first);
  const listOf = (goals) => (since('kilted') ? { header: toHeader(0, 'map'), goals } : goals);
  /** Humble's results have no codes. */
  const ended = (status, code) => [status, since('jazzy') ? code : undefined];
  const [SUCCESS, failure] = [ended('succeeded', 0), (code) => ended('aborted', code)];
  const endOf = ({ status, result }) => [status, result.error_code];
  const start = (navigator = {}) => {
    useNav2Messages(distro);
    return ready({ map: room(2.5, 2.5), parameters: { navigator } });
  };

  it('navigates, and follows paths and waypoints', () => {
    const simulation = start({ 'map_origin.latitude': 50, 'map_origin.longitude': 8 });
    const go = (pose) => act(simulation, nav2.NavigateToPose, 'navigate_to_pose', { pose });
    const through = (...poses) =>
      act(simulation, nav2.NavigateThroughPoses, 'navigate_through_poses', { poses: listOf(poses) });
    const follow = (path) => act(simulation, nav2.FollowPath, 'follow_path', { path });

    // The robot starts 5 cm to the left of this path.
    const followed = follow(pathOf(at(1, 1.45), at(1.1, 1.45), at(1.3, 1.45)));
    expect([followed, follow(pathOf())].map(endOf)).toEqual([SUCCESS, failure(103)]);
    const [, first] = followed.feedback;
    expect(first.tracking_feedback ?? first).toMatchObject({ distance_to_goal: expect.closeTo(0.3, 1) });
    if (distro === 'lyrical') {
      expect(first.tracking_feedback.position_tracking_error).toBeCloseTo(0.05, 1.3);
      expect(followed.feedback.at(-1).tracking_feedback.current_path_index).toBeGreaterThan(0);
    }

    expect([go(stamped(at(1.4, 1.45))), go(OUTSIDE), go(toPoseStamped(0, 'moon', START))].map(endOf)).toEqual(
      [SUCCESS, failure(204), failure(since('kilted') ? 9002 : 202)],
    );
    const passed = through(stamped(at(1.5, 1.45)), stamped(at(1.6, 1.45)));
    expect([passed, through()].map(endOf)).toEqual([SUCCESS, failure(since('kilted') ? 9100 : 200)]);
    expect(passed.result.waypoint_statuses?.length).toBe(since('kilted') ? 2 : undefined);

    const tour = (...poses) => act(simulation, nav2.FollowWaypoints, 'follow_waypoints', { poses });
    const toured = tour(stamped(at(1.7, 1.45)), OUTSIDE);
    expect([toured, tour()].map(endOf)).toEqual([SUCCESS, failure(since('kilted') ? 602 : 600)]);
    expect(toured.result.missed_waypoints).toMatchObject([
      since('kilted')
        ? { waypoint_index: 1, error_code: 204 }
        : since('jazzy')
          ? { index: 1, error_code: 204 }
          : 1,
    ]);

    if (!since('jazzy')) return;
    // At 50° north, a degree is 111,229 m of latitude and 71,696 m of longitude.
    const position = { latitude: 50 + 1.45 / 111_229, longitude: 8 + 1.85 / 71_696 };
    const gps_poses = [{ position, orientation: toQuaternion(0) }];
    expect(endOf(act(simulation, nav2.FollowGPSWaypoints, 'follow_gps_waypoints', { gps_poses }))).toEqual(
      SUCCESS,
    );
    expect(distance(simulation.robot.base.pose, at(1.85, 1.45))).toBeLessThan(0.05);
  });

  it('plans, behaves, serves and refuses', () => {
    const simulation = start();
    const [via, goal] = [at(1.5, 0.5), at(2, 1.5)];
    const passesVia = ({ result }) =>
      result.path.poses.some(({ pose }) => distance(pose.position, via) < 0.01);
    const plan = (fields) => act(simulation, nav2.ComputePathToPose, 'compute_path_to_pose', fields);
    const planned = plan({ goal: stamped(goal), ...(distro === 'lyrical' && { viapoints: [stamped(via)] }) });
    expect([planned, plan({ goal: OUTSIDE })].map(endOf)).toEqual([SUCCESS, failure(204)]);
    expect(passesVia(planned)).toBe(distro === 'lyrical');
    const planThrough = (...goals) =>
      act(simulation, nav2.ComputePathThroughPoses, 'compute_path_through_poses', { goals: listOf(goals) });
    const through = planThrough(stamped(via), stamped(goal));
    expect([through, planThrough(OUTSIDE), planThrough()].map(endOf)).toEqual([
      SUCCESS,
      failure(304),
      failure(309),
    ]);
    expect(passesVia(through)).toBe(true);
    const smooth = (fields) =>
      act(simulation, nav2.SmoothPath, 'smooth_path', { path: through.result.path, ...fields });
    expect(
      [
        {},
        { smoother_id: 'magic' },
        { path: pathOf(START, at(9, 1)), check_for_collisions: true },
        { path: pathOf() },
      ].map((fields) => endOf(smooth(fields))),
    ).toEqual([SUCCESS, failure(501), failure(503), failure(505)]);

    const short = toTime(0.3);
    const behaviors = [
      [nav2.Spin, 'spin', { target_yaw: 0.2 }, SUCCESS],
      [nav2.Spin, 'spin', { target_yaw: 9, time_allowance: short }, failure(701)],
      [nav2.BackUp, 'backup', { target: { x: 0.05 }, speed: 0.1 }, SUCCESS],
      [nav2.BackUp, 'backup', { target: { y: 1 }, speed: 0.1 }, failure(713)],
      [nav2.DriveOnHeading, 'drive_on_heading', { target: { x: 0.05 }, speed: 0.1 }, SUCCESS],
      [nav2.DriveOnHeading, 'drive_on_heading', { target: { x: 1 }, speed: -0.1 }, failure(724)],
      [nav2.Wait, 'wait', { time: short }, SUCCESS],
      [nav2.AssistedTeleop, 'assisted_teleop', { time_allowance: short }, failure(731)],
    ];
    for (const [type, name, fields, expected] of behaviors)
      expect(endOf(act(simulation, type, name, fields)), name).toEqual(expected);

    const refusals = [
      [nav2.FollowGPSWaypoints, 'follow_gps_waypoints', 'map_origin.latitude'],
      [nav2.DockRobot, 'dock_robot', 'cannot dock'],
      [nav2.UndockRobot, 'undock_robot', 'cannot dock'],
      [nav2.ComputeRoute, 'compute_route', 'no route graphs'],
      [nav2.ComputeAndTrackRoute, 'compute_and_track_route', 'no route graphs'],
      [nav2.FollowObject, 'follow_object', 'cannot follow'],
    ];
    for (const [type, name, cause] of refusals.filter(([type]) => has(distro, type))) {
      const refused = begin(simulation, type, name, {});
      simulation.graph.run(0.01);
      expect([refused.status, refused.result.success ?? false], name).toEqual(['aborted', false]);
      expect(refused.result.error_msg ?? simulation.log.at(-1).text).toContain(cause);
    }

    const [cleared, square] = [
      distro === 'lyrical' ? { success: true } : { response: {} },
      { reset_distance: 1 },
    ];
    const saved = scratch()('saved');
    const services = [
      ...['local_costmap', 'global_costmap'].flatMap((map) => [
        [
          nav2.GetCostmap,
          `${map}/get_costmap`,
          {},
          {
            map: {
              metadata: { resolution: expect.any(Number) },
              header: { frame_id: expect.stringMatching(/map|odom/) },
            },
          },
        ],
        [nav2.ClearEntireCostmap, `${map}/clear_entirely_${map}`, {}, cleared],
        [nav2.ClearCostmapExceptRegion, `${map}/clear_except_${map}`, square, cleared],
        [nav2.ClearCostmapExceptRegion, `${map}/clear_costmap_except_region`, square, cleared],
        [nav2.ClearCostmapAroundRobot, `${map}/clear_around_${map}`, square, cleared],
        [nav2.ClearCostmapAroundRobot, `${map}/clear_costmap_around_robot`, square, cleared],
        [
          nav2.ClearCostmapAroundPose,
          `${map}/clear_around_pose_${map}`,
          { ...square, pose: stamped(goal) },
          cleared,
        ],
        [
          nav2.ClearCostmapAroundPose,
          `${map}/clear_costmap_around_pose`,
          { ...square, pose: stamped(goal) },
          cleared,
        ],
      ]),
      [nav2.Toggle, 'collision_monitor/toggle', { enable: true }, { success: true }],
      [nav2.Toggle, 'collision_monitor/toggle', { enable: false }, { success: false }],
      [nav2.SaveMap, 'map_saver/save_map', { map_url: saved }, { result: true }],
      [nav2.LoadMap, 'map_server/load_map', { map_url: `${saved}.yaml` }, { result: 0 }],
      [nav2.LoadMap, 'map_server/load_map', {}, { result: 1 }],
      [nav2.SetInitialPose, 'set_initial_pose', { pose: { pose: { pose: stamped(START).pose } } }, {}],
      [
        nav2.ManageLifecycleNodes,
        'lifecycle_manager_navigation/manage_nodes',
        { command: 0 },
        { success: true },
      ],
    ];
    const clouds = listen(simulation, nav2.ParticleCloud, 'particle_cloud');
    for (const [type, name, request, response] of services.filter(([type]) => has(distro, type)))
      expect(call(simulation, type, name, request), name).toMatchObject(response);
    simulation.graph.run(5, () => clouds.length > 0);
    const faults = [];
    transmit(nav2.ParticleCloud, 'fields', clouds[0], distro, faults);
    expect([clouds.length > 0, faults]).toEqual([true, []]);
  });
});
