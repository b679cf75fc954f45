import { expect, it } from 'vitest';
import { translated } from '../../support/nav2-files.ts';

const fateOf = async (node, values) => (await translated({ [node]: values })).rows.at(-1).fate;

it.each([
  ['controller_server', { FollowPath: { vx_min: -0.3 } }, 'applied'],
  ['controller_server', { FollowPath: { vx_min: 0.1 } }, 'warning'],
  ['controller_server', { FollowPath: { motion_model: 'Ackermann' } }, 'warning'],
  ['controller_server', { FollowPath: { min_distance_to_obstacle: 0.5 } }, 'warning'],
  ['controller_server', { FollowPath: { batch_size: 2000 } }, 'unused'],
  ['controller_server', { min_x_velocity_threshold: 0.001 }, 'unused'],
  ['planner_server', { GridBased: { minimum_turning_radius: 0.4 } }, 'warning'],
  ['amcl', { laser_min_range: -1 }, 'applied'],
  ['amcl', { laser_min_range: 0.4 }, 'warning'],
  ['collision_monitor', { source_timeout: 1 }, 'applied'],
  ['collision_monitor', { source_timeout: 0.2 }, 'warning'],
  ['collision_monitor', { cmd_vel_out_topic: 'base/cmd_vel' }, 'warning'],
  ['local_costmap', { door: { plugin: 'nav2_costmap_2d::BinaryFilter' } }, 'warning'],
  ['local_costmap', { walls: { plugin: 'nav2_costmap_2d::StaticLayer' } }, 'unused'],
  // What no table knows.
  ['controller_server', { FollowPath: { plugin: 'teb_local_planner::TebLocalPlannerROS' } }, 'warning'],
  ['controller_server', { FollowPath: { max_vel_x_backwards: 0.1 } }, 'warning'],
  ['controller_server', { FollowPath: { weight_optimaltime: 1 } }, 'unused'],
  ['controller_server', { vx_max: 0.1 }, 'warning'],
  ['local_costmap', { robot_raduis: 0.4 }, 'warning'],
])('gives %s with %j the fate %s', async (node, values, fate) => {
  expect(await fateOf(node, values)).toBe(fate);
});
