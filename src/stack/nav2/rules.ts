// The stock parameters that bear on the body, speed, sensors, zones or tolerances, and set nothing in Trundle. The names
// are those that Nav2's sources declare in Humble, Jazzy, Kilted and Lyrical, and some of slam_toolbox.

import type { Role } from './roles.ts';

interface Rule {
  /** The last parts of the names, separated by spaces. */
  readonly names: string;
  /** What Trundle does in their place. */
  readonly note: string;
  /** Tells whether Trundle does what a value asks anyway. Any other value gets a warning. */
  readonly isMet?: (value: unknown) => boolean;
  readonly roles?: readonly Role[];
}

const always = (): boolean => true;
const atMost =
  (limit: number) =>
  (value: unknown): boolean =>
    [value].flat().every((each) => Number(each) <= limit);
const atLeast =
  (limit: number) =>
  (value: unknown): boolean =>
    Number(value) >= limit;
const is =
  (...wanted: unknown[]) =>
  (value: unknown): boolean =>
    wanted.includes(value);
const matches =
  (pattern: RegExp) =>
  (value: unknown): boolean =>
    pattern.test(String(value));

/** The first row that fits counts. */
export const RULES: readonly Rule[] = [
  // The body and the kind of drive.
  {
    names: 'robot_model_type motion_model',
    isMet: matches(/diff/i),
    note: 'Trundle steers as a differential drive, which turns on the spot.',
  },
  {
    names: 'minimum_turning_radius min_turning_r lattice_filepath',
    isMet: is(0),
    note: 'Trundle turns on the spot, and plans for no turning radius.',
  },
  {
    names: 'use_rotate_to_heading initial_rotation',
    isMet: is(true),
    note: 'Trundle turns on the spot where its path lies behind it.',
  },
  { names: 'consider_footprint', isMet: always, note: 'Trundle always checks the whole body.' },
  {
    names:
      'custom_inscribed_radius footprint_scaling_factor footprint_scaling_linear_vel footprint_scaling_step',
    isMet: atMost(0),
    note: 'The body keeps its size, and the guard adds the stopping distance.',
  },
  {
    names: 'subscribe_to_stamped_footprint',
    isMet: is(false),
    note: 'The body comes from parameters, not from a topic.',
  },
  {
    names: 'footprint_topic local_footprint_topic global_footprint_topic',
    isMet: matches(/published_footprint$/),
    note: 'The body comes from parameters, not from a topic.',
  },
  {
    names: 'robot_base_frame base_frame_id base_frame',
    isMet: matches(/base_(link|footprint)$/),
    note: "The base's frame is the one that the odometry names.",
  },
  {
    names: 'odom_frame_id odom_frame local_frame',
    isMet: matches(/odom$/),
    note: "The odometry's frame is the one that its messages name.",
  },
  {
    names: 'global_frame global_frame_id map_frame frame_id',
    isMet: matches(/^\/?map$|odom$/),
    note: 'The frame of maps and masks is always called map.',
  },
  { names: 'tf_broadcast', isMet: is(true), note: "Trundle's amcl always publishes map → odom." },

  // Speed.
  {
    names: 'max_vel_y min_vel_y acc_lim_y decel_lim_y vy_max ay_max ay_min',
    isMet: always,
    note: 'Trundle never drives sideways.',
  },
  {
    names: 'vx_min min_vel_x min_linear_vel',
    isMet: atMost(0),
    note: 'Trundle follows paths forwards, and as slowly as it needs to.',
  },
  {
    names:
      'allow_reversing allow_backward allow_reverse_expansion reversing_enabled enforce_path_inversion enforce_path_rotation',
    isMet: is(false),
    roles: ['controller', 'planner'],
    note: 'Trundle follows paths forwards, and turns on the spot where it must.',
  },
  {
    names:
      'min_speed_xy min_speed_theta v_linear_min v_angular_min_in_place min_rotational_vel minimum_speed min_approach_linear_velocity regulated_linear_scaling_min_speed deadband_velocity deadband_velocities',
    isMet: atMost(0),
    note: 'Trundle has no lowest speed. Its tracker makes up for a dead band by itself.',
  },
  {
    names:
      'approach_velocity_scaling_dist slowdown_radius regulated_linear_scaling_min_radius cost_scaling_dist cost_scaling_gain use_regulated_linear_velocity_scaling use_cost_regulated_linear_velocity_scaling rotation_scaling_factor',
    isMet: is(false),
    note: 'Trundle slows near goals, near obstacles and in curves by its own rules.',
  },
  {
    names: 'use_cancel_deceleration cancel_deceleration',
    isMet: is(false),
    note: 'A cancelled goal stops the robot at once.',
  },
  {
    names: 'speed_limit_topic',
    roles: ['controller'],
    note: 'Trundle takes speed limits from a speed mask and from max_vel_x, and from no topic.',
  },
  {
    names: 'speed_limit_topic enable_path_lookahead max_decel min_lookahead max_lookahead',
    roles: ['costmap'],
    isMet: always,
    note: "A speed zone's limit holds from a stopping distance before it.",
  },
  {
    names: 'velocity_timeout',
    isMet: atLeast(0.25),
    note: 'The guard stops the robot 0.25 s after the last command.',
  },
  {
    names: 'cmd_vel_out_topic',
    isMet: matches(/^\/?cmd_vel$/),
    note: 'The guard publishes on cmd_vel. Remap that if your base listens elsewhere.',
  },
  {
    names: 'cmd_vel_in_topic cmd_vel_teleop',
    isMet: matches(/^\/?cmd_vel_(smoothed|raw|nav|teleop)$/),
    note: "Besides Trundle's own commands, the guard checks only those on cmd_vel_teleop.",
  },
  { names: 'enable_stamped_cmd_vel', isMet: always, note: 'The type of cmd_vel is found out from the base.' },
  {
    names: 'model_delay_vx model_delay_wz',
    isMet: atMost(0),
    note: 'Set command_lag for a base that responds late.',
  },
  { names: 'scale_velocities', isMet: always, note: 'The guard always scales speed and turn rate together.' },

  // Keeping clear.
  { names: 'inflation_radius', note: "Only the global costmap's value sets the gap that paths keep." },
  { names: 'use_collision_detection', isMet: is(true), note: 'Collision checks cannot be turned off.' },
  {
    names:
      'min_distance_to_obstacle collision_margin_distance max_allowed_time_to_collision_up_to_carrot collision_lookahead_time simulate_ahead_time projection_time obstacle_cost_margin',
    isMet: atMost(0),
    note: 'The guard keeps a stopping distance clear. For more room, set footprint_padding or a stop zone.',
  },
  {
    names: 'track_unknown_space inflate_unknown inflate_around_unknown treat_unknown_as_obstacle',
    isMet: always,
    note: 'allow_unknown alone decides whether paths cross unknown cells.',
  },
  {
    names: 'lethal_cost_threshold',
    isMet: atLeast(65),
    note: 'A cell of the map or the keep-out mask is a wall from a value of 65.',
  },
  {
    names: 'map_topic',
    isMet: matches(/^\/?(\w+\/)*map$/),
    note: 'Trundle reads one map, from the topic map.',
  },
  {
    names: 'override_lethal_cost',
    note: 'A keep-out zone is a wall, also for a robot that is inside it.',
    isMet: is(false),
  },

  // Sensors.
  {
    names:
      'obstacle_max_range obstacle_range raytrace_max_range raytrace_range laser_max_range max_laser_range',
    note: 'Trundle uses the whole range that the lidar reports.',
  },
  {
    names: 'obstacle_min_range raytrace_min_range laser_min_range min_laser_range min_range',
    isMet: atMost(0),
    note: 'Trundle ignores only returns from within the body. Filter the scan if it shows other parts of the robot.',
  },
  {
    names: 'min_obstacle_height min_height',
    isMet: atMost(0),
    note: 'Every return of a lidar counts, whatever its height.',
  },
  {
    names: 'max_obstacle_height max_height use_global_height',
    isMet: atLeast(1),
    note: 'Every return of a lidar counts, whatever its height.',
  },
  {
    names: 'clearing footprint_clearing_enabled inf_is_valid observation_persistence',
    isMet: (value) => value === true || value === 0,
    note: 'Trundle remembers an obstacle until the lidar sees through its place.',
  },
  {
    names: 'sensor_frame laser_frame',
    isMet: is(''),
    note: "A lidar's frame is the one that its scans name.",
  },
  {
    names: 'source_timeout expected_update_rate no_readings_timeout',
    isMet: (value) => value === 0 || Number(value) >= 0.6,
    note: 'The robot stops when a lidar has been silent for 0.6 s.',
  },
  { names: 'minimal_group_size', note: 'Trundle removes speckle from scans by its own rule.' },

  // Zones.
  {
    names: 'exclusion_zones',
    note: 'No returns are left out, so what lies in these zones can stop the robot.',
  },
  {
    names: 'trigger_consecutive_points release_consecutive_points',
    isMet: atMost(1),
    note: 'A zone acts on the latest scan alone.',
  },
  {
    names: 'direction_start_angle direction_end_angle',
    isMet: always,
    note: 'Trundle never drives sideways.',
  },
  {
    names: 'shapes',
    note: "Trundle does not draw these shapes. They hold only if Nav2's server runs and publishes them as the keep-out mask.",
  },

  // Tolerances and progress.
  {
    names: 'xy_goal_tolerance yaw_goal_tolerance',
    roles: ['controller'],
    note: "Only the goal checker's tolerances apply.",
  },
  {
    names:
      'coarse_xy_goal_tolerance xy_goal_tolerance_buffer path_length_tolerance required_stagnation_cycles is_overshoot_valid',
    note: 'A goal is reached at the end of its path, within xy_goal_tolerance and no further off.',
  },
  {
    names: 'symmetric_yaw_tolerance use_final_approach_orientation goal_heading_mode allow_partial_planning',
    isMet: is(false, 'DEFAULT'),
    note: "The robot ends at the goal itself, with the goal's own heading.",
  },
  {
    names: 'trans_stopped_velocity rot_stopped_velocity',
    isMet: always,
    note: 'A goal ends with the robot at rest.',
  },
  {
    names: 'goal_reached_tol inversion_xy_tolerance inversion_yaw_tolerance initial_rotation_tolerance',
    note: 'Trundle has only xy_goal_tolerance and yaw_goal_tolerance.',
  },
  {
    names: 'required_movement_radius required_movement_angle movement_time_allowance failure_tolerance',
    note: 'Trundle judges progress by its own rules.',
  },
  {
    names: 'transform_tolerance transform_timeout',
    isMet: always,
    note: 'The robot stops when its odometry is 0.5 s old.',
  },
  {
    names: 'map_start_pose map_start_at_dock map_file_name',
    isMet: is('', false),
    note: 'Give the starting pose with --start, and a pose graph of Trundle with --graph.',
  },
  {
    names: 'mode',
    roles: ['slam_toolbox'],
    isMet: is('mapping'),
    note: 'Trundle maps with --slam, and localizes with --map.',
  },
];
