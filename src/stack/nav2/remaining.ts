// The fate of every parameter that the translation has not read.

import type { ParameterEntry } from '../../formats/parameter-entries.ts';
import { leafOf } from './block.ts';
import type { Role } from './roles.ts';
import { RULES } from './rules.ts';
import type { Verdict } from './translation.ts';

/** A name that no table knows gets a warning if it sounds like one of the body, speed, sensors, zones or tolerances. */
const SOUNDS_SAFETY_RELATED =
  /(^|_)(vel|velocity|speed|acc|accel|decel|limit|robot|footprint|padding|radius|scan|lidar|laser|sensors?|sources?|obstacle|zones?|keepout|mask|stop|safety|collision|tolerance|polygons|deceleration)(_|$)|^(v|a|w)[xz]_(max|min)$|^v_(linear|angular)_max$|^odom_topic$/;
/** Stock names that only sound so. They tune an algorithm that Trundle does not have. */
const TUNING = new RegExp(
  `^(${[
    'laser_(likelihood_max_dist|model_type)',
    'min_(x|y|theta)_velocity_threshold',
    'max_robot_pose_search_dist',
    'use_velocity_scaled_lookahead_dist',
    'limit_vel_cmd_in_traj',
    '(near_)?collision_cost',
    'in_place_collision_resolution',
    'allow_obstacle_checking_beyond_goal',
    '(cache|downsample)_obstacle_heuristic',
    'inscribed_obstacle_cost_value',
    'stop_pub_timeout',
    'publish_zero_velocity',
    'retry_attempt_limit',
    'restore_cleared_footprint',
    'stamp_smoothed_velocity_with_smoothing_time',
    'collision_points_marker_3d',
    'cusp_zone_length',
    'input_sensor_type',
    '(use_)?scan_(matching|barycenter|buffer_\\w+|queue_size)',
    'link_scan_maximum_distance',
  ].join('|')})$`,
);

/** The packages of the stock plugins. */
const STOCK_PLUGIN = /^(nav2_\w+|dwb_\w+|mppi|opennav_\w+|solver_plugins)(::|\/)/;
/** Stock plugins whose work Trundle does not do at all. */
const MISSING_PLUGINS: Readonly<Record<string, string | undefined>> = {
  BinaryFilter: 'Trundle does not report when the robot enters such a zone.',
  ZoneParameterFilter: 'Trundle changes no parameters by zone. Use a speed mask to slow the robot there.',
  RangeSensorLayer: 'Trundle does not watch range sensors.',
  InputAtWaypoint: 'The robot does not wait for input at a waypoint. Write a mission for that.',
  PhotoAtWaypoint: 'The robot takes no photo at a waypoint. Write a mission for that.',
};

const NO_COUNTERPART: Verdict = { fate: 'unused', note: 'Trundle has no counterpart.' };

/** `role` is undefined for a section that is for all nodes. The result is then undefined for a name that no table has. */
export function remainingFate(entry: ParameterEntry, role: Role | undefined): Verdict | undefined {
  const leaf = leafOf(entry);
  const soundsRelated = SOUNDS_SAFETY_RELATED.test(leaf) && !TUNING.test(leaf);
  if (role === 'other') return NO_COUNTERPART;
  if (role === 'absent' && leaf !== 'shapes') {
    return soundsRelated
      ? { fate: 'warning', note: 'Trundle does not have this server.', isShared: true }
      : NO_COUNTERPART;
  }
  const rule = RULES.find(
    ({ names, roles }) => names.split(' ').includes(leaf) && (!roles || !role || roles.includes(role)),
  );
  if (rule) return { fate: rule.isMet?.(entry.value) ? 'applied' : 'warning', note: rule.note };
  if (leaf === 'plugin' || leaf === 'primary_controller') return pluginFate(String(entry.value));
  if (!role) return undefined;
  return soundsRelated
    ? {
        fate: 'warning',
        note: 'Trundle does not know it here. If it bears on safety, check its name and its place.',
      }
    : NO_COUNTERPART;
}

function pluginFate(plugin: string): Verdict {
  const note = STOCK_PLUGIN.test(plugin)
    ? MISSING_PLUGINS[plugin.split(/::|\//).pop() ?? '']
    : "Trundle does not know this plugin. It reads only those of its parameters that Nav2's own plugins have too.";
  return note
    ? { fate: 'warning', note }
    : { fate: 'unused', note: "Trundle's own algorithm takes its place." };
}
