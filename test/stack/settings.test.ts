import { expect, it } from 'vitest';
import { DRIVE_PARAMETERS } from '../../src/nodes/parameters/robot.ts';
import { resolveParameters } from '../../src/ros/parameters.ts';
import { overridesFor, readPreset } from '../../src/stack/settings.ts';
import { readUserParameters } from '../../src/stack/user-parameters.ts';
import { scratch } from '../support/files.ts';

it("has the Burger's preset as its defaults", () => {
  // Without a preset the body is round, so that robot_radius alone describes it.
  expect({ ...overridesFor(readPreset('burger'), '/', 'guard'), footprint: '' }).toMatchObject(
    resolveParameters(DRIVE_PARAMETERS, {}),
  );
});

async function load(text, robot = 'waffle') {
  const warnings = [];
  const preset = readPreset(robot);
  const sections = [
    ...preset,
    ...(await readUserParameters(scratch({ 'p.yaml': text })('p.yaml'), preset, (warning) =>
      warnings.push(warning),
    )),
  ];
  return { warnings, of: (node) => overridesFor(sections, '/', node) };
}

it('applies what a Nav2 file has an equivalent for, within what the robot can do, and counts the rest', async () => {
  const { warnings, of } = await load(`
amcl: {ros__parameters: {use_sim_time: true, alpha1: 0.2, max_particles: 900, scan_topic: front, initial_pose: {x: 1, z: 0}}}
controller_server:
  ros__parameters:
    general_goal_checker: {xy_goal_tolerance: 0.25, plugin: a}
    FollowPath: {max_vel_x: 0.3, max_vel_theta: 1.0, acc_lim_x: 3.0, decel_lim_x: -0.5, xy_goal_tolerance: 0.07, BaseObstacle.scale: 0.02}
local_costmap: {local_costmap: {ros__parameters: {robot_radius: 0.15}}}
global_costmap: {global_costmap: {ros__parameters: {inflation_layer: {inflation_radius: 0.52}}}}
waypoint_follower: {ros__parameters: {wait_at_waypoint: {waypoint_pause_duration: 500}}}
docking_server: {ros__parameters: {docks: [home]}}`);
  expect(of('local_planner')).toMatchObject({
    max_vel_x: 0.26,
    max_vel_theta: 1,
    acc_lim_x: 0.5,
    robot_radius: 0.22,
    xy_goal_tolerance: 0.25,
    scan_topic: 'front',
  });
  expect(of('amcl')).toMatchObject({ max_particles: 900, 'initial_pose.x': 1 });
  expect(of('amcl')).not.toHaveProperty('use_sim_time');
  expect([of('planner').comfort_distance, of('navigator').waypoint_pause_duration]).toEqual([
    expect.closeTo(0.3),
    500,
  ]);
  expect(warnings).toEqual([
    expect.stringMatching(/holds Nav2 parameters.*\n.*node +applied +warned of +unused\n +amcl +3 +0 +3\n/),
    expect.stringMatching(/line 5: general_goal_checker.plugin is "a"\. Trundle does not know this plugin/),
    expect.stringMatching(/line 6: FollowPath.max_vel_x is 0.3\. The robot's own max_vel_x of 0.26 is lower/),
    expect.stringMatching(/line 6: FollowPath.xy_goal_tolerance is 0.07/),
    expect.stringMatching(/line 7: robot_radius is 0.15\. The robot's own body, of radius 0.22 m/),
  ]);
});

it("takes a footprint's farthest corner as the radius", async () => {
  const { of } = await load(
    'global_costmap: {global_costmap: {ros__parameters: {footprint: "[[0.4, 0.3], [0.4, -0.3], [-0.1, 0]]"}}}',
  );
  expect(of('guard').robot_radius).toBe(0.5);
});

it.each([
  ['/**: {ros__parameters: {max_velx: 0.1}}', 'Did you mean max_vel_x?'],
  ['amcl: {ros__parameters: {max_partcles: 100}}', 'Did you mean max_particles?'],
  ['local_planer: {ros__parameters: {max_vel_x: 0.1}}', 'Did you mean local_planner?'],
  ['amcl: {ros__parameters: {planner: rrt}}', 'It belongs to planner.'],
  ['/**: {ros__parameters: {max_vel_x: }}', '"max_vel_x" has no value'],
])('points out the slip in %s', async (text, hint) => {
  expect((await load(text)).warnings).toEqual([expect.stringContaining(hint)]);
});
