import type { Block } from './block.ts';
import type { ParameterEntry } from '../../formats/parameter-entries.ts';

/** Users rename nodes, so a node is known by a parameter that only its kind has, or else by its usual name. The first row that fits counts. */
const ROLES = [
  ['amcl', /^amcl$/, []],
  ['map_server', /^map_server$/, []],
  ['other', /_(rclcpp_node|client)$/, []],
  ['mask_server', /mask_server/, ['yaml_filename']],
  ['filter_info', /_info_server|^costmap_filter/, ['mask_topic', 'filter_info_topic', 'multiplier']],
  ['controller', /^controller_server$/, ['controller_plugins', 'goal_checker_plugins']],
  ['planner', /^planner_server$/, ['planner_plugins']],
  ['costmap', /costmap$/, ['rolling_window', 'footprint_padding', 'track_unknown_space']],
  ['velocity_smoother', /velocity_smoother$/, ['smoothing_frequency']],
  ['collision_monitor', /^collision_(monitor|detector)/, ['polygons']],
  ['behaviors', /^(behavior|recoveries)_server$/, ['behavior_plugins']],
  ['navigator', /^bt_navigator$/, ['navigators']],
  ['waypoints', /^waypoint_follower$/, ['waypoint_task_executor_plugin']],
  ['slam_toolbox', /slam_toolbox/, ['solver_plugin']],
  ['absent', /^(docking|route|following|vector_object)_server$/, ['dock_plugins', 'shapes']],
  [
    'other',
    /^(smoother_server|map_saver|robot_state_publisher|lifecycle_manager|loopback_simulator|amcl_|bt_navigator)/,
    [],
  ],
] as const satisfies readonly (readonly [string, RegExp, readonly string[]])[];

export type Role = (typeof ROLES)[number][0];

/** The nodes that a section for all nodes can set up without naming them. */
export const USUAL_NODES = [
  'controller_server',
  'planner_server',
  'local_costmap',
  'global_costmap',
  'velocity_smoother',
  'collision_monitor',
  'behavior_server',
];

/** Undefined for a node that is not Nav2's. */
export function roleOf(node: Block): Role | undefined {
  const row =
    ROLES.find(([, , marks]) => node.has(...marks)) ?? ROLES.find(([, name]) => name.test(node.name));
  return row?.[0];
}

/** Nav2's parameters for amcl and the map server, which share their names with Trundle's nodes. */
const SHARED_NODE_NAMES =
  /^(alpha\d|\w+_frame_id|beam_skip_\w+|do_beamskip|lambda_short|laser_\w+|pf_(err|z)|recovery_alpha_\w+|resample_interval|robot_model_type|save_pose_rate|sigma_hit|tf_broadcast|update_min_[ad]|z_(hit|max|rand|short)|map_topic|always_reset_initial_pose|first_map_only|initial_pose\.z|frame_id|topic_name|\w*introspection_mode|random_seed|use_sim_time|initialize_at_saved_pose|saved_pose_filepath|freespace_downsampling|allow_parameter_qos_overrides|bond_\w+|autostart_node|qos_overrides\..*)$/;

export function isNav2Name(name: string): boolean {
  return SHARED_NODE_NAMES.test(name);
}

/** A mask server is a map server, and may have kept that name. It gets another, so that its mask is not taken for the map. */
export function withMaskServersNamed(entries: readonly ParameterEntry[]): ParameterEntry[] {
  const isMaskTopic = ({ name, value }: ParameterEntry): boolean =>
    name === 'topic_name' && /mask|keepout/.test(String(value));
  const patterns = new Set(entries.filter(isMaskTopic).map(({ pattern }) => pattern));
  return entries.map((entry) =>
    patterns.has(entry.pattern)
      ? { ...entry, pattern: entry.pattern.replace(/\bmap_server$/, 'mask_server') }
      : entry,
  );
}
