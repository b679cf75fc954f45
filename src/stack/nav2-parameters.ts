import type { ParameterSection } from '../formats/parameter-file.ts';
import { clamp } from '../math/pose.ts';
import { Footprint } from '../math/footprint.ts';

/** Nav2's nodes that Trundle has no namesake for. */
const NAV2_NODES =
  /^(bt_navigator|(controller|planner|behavior|recoveries|smoother|docking|route|following)_server|(local|global)_costmap|map_saver|waypoint_follower|velocity_smoother|collision_monitor|robot_state_publisher|lifecycle_manager|loopback_simulator|slam_toolbox|costmap_filter|\w+_mask_server|\w+_info_server|amcl_\w+)/;

/** Nav2's parameters for the nodes that share their name with ours. */
const NAV2_NAMES =
  /^(alpha\d|\w+_frame_id|beam_skip_\w+|do_beamskip|lambda_short|laser_\w+|pf_(err|z)|recovery_alpha_\w+|resample_interval|robot_model_type|save_pose_rate|sigma_hit|tf_broadcast|update_min_[ad]|z_(hit|max|rand|short)|map_topic|always_reset_initial_pose|first_map_only|initial_pose\.z|frame_id|topic_name|\w*introspection_mode|random_seed)$/;

export function isNav2Only(node: string, name: string): boolean {
  return NAV2_NODES.test(node) || ((node === 'amcl' || node === 'map_server') && NAV2_NAMES.test(name));
}

interface Equivalent {
  /** Matches `node/parameter`. */
  readonly source: RegExp;
  readonly target: string;
  /** `ceiling` may only lower the preset's value, and `floor` only raise it. */
  readonly bound?: 'ceiling' | 'floor';
  readonly convert?: (value: unknown, robotRadius: number) => unknown;
}

const element = (index: number) => (value: unknown) =>
  Array.isArray(value) ? Math.abs(Number(value[index])) : undefined;
const magnitude = (value: unknown): unknown => (typeof value === 'number' ? Math.abs(value) : value);

const EQUIVALENTS: readonly Equivalent[] = [
  {
    source: /^controller_server\/.*\.(max_vel_x|max_speed_xy|vx_max|desired_linear_vel)$/,
    target: 'max_vel_x',
    bound: 'ceiling',
  },
  { source: /^controller_server\/.*\.(max_vel_theta|wz_max)$/, target: 'max_vel_theta', bound: 'ceiling' },
  {
    source: /^controller_server\/.*\.(acc_lim_x|decel_lim_x|ax_max)$/,
    target: 'acc_lim_x',
    bound: 'ceiling',
    convert: magnitude,
  },
  {
    source: /^controller_server\/.*\.(acc_lim_theta|decel_lim_theta|az_max)$/,
    target: 'acc_lim_theta',
    bound: 'ceiling',
    convert: magnitude,
  },
  { source: /^velocity_smoother\/max_velocity$/, target: 'max_vel_x', bound: 'ceiling', convert: element(0) },
  {
    source: /^velocity_smoother\/max_velocity$/,
    target: 'max_vel_theta',
    bound: 'ceiling',
    convert: element(2),
  },
  {
    source: /^velocity_smoother\/max_(ac|de)cel$/,
    target: 'acc_lim_x',
    bound: 'ceiling',
    convert: element(0),
  },
  {
    source: /^velocity_smoother\/max_(ac|de)cel$/,
    target: 'acc_lim_theta',
    bound: 'ceiling',
    convert: element(2),
  },
  { source: /^(local|global)_costmap\/robot_radius$/, target: 'robot_radius', bound: 'floor' },
  {
    source: /^(local|global)_costmap\/footprint$/,
    target: 'robot_radius',
    bound: 'floor',
    convert: circumradius,
  },
  {
    source: /^(local|global)_costmap\/footprint$/,
    target: 'footprint',
    convert: (value, radius) => {
      const text = typeof value === 'string' ? value : JSON.stringify(value);
      // One that is smaller than the preset's body would not hold the robot.
      return (Footprint.parse(text)?.outerRadius ?? 0) >= radius ? text : undefined;
    },
  },
  {
    source: /^global_costmap\/.*\.inflation_radius$/,
    target: 'comfort_distance',
    convert: (value, radius) => Number(value) - radius,
  },
  { source: /^controller_server\/\w*goal_checker\w*\.xy_goal_tolerance$/, target: 'xy_goal_tolerance' },
  { source: /^controller_server\/\w*goal_checker\w*\.yaw_goal_tolerance$/, target: 'yaw_goal_tolerance' },
  { source: /^controller_server\/.*\.vx_samples$/, target: 'vx_samples' },
  { source: /^controller_server\/.*\.vtheta_samples$/, target: 'vtheta_samples' },
  { source: /^keepout_filter_mask_server\/yaml_filename$/, target: 'keepout_mask' },
  { source: /^speed_filter_mask_server\/yaml_filename$/, target: 'speed_mask' },
  { source: /^speed_costmap_filter_info_server\/base$/, target: 'speed_mask_base' },
  { source: /^speed_costmap_filter_info_server\/multiplier$/, target: 'speed_mask_multiplier' },
  { source: /^planner_server\/.*\.allow_unknown$/, target: 'allow_unknown' },
  { source: /^waypoint_follower\/stop_on_failure$/, target: 'stop_on_failure' },
  { source: /^waypoint_follower\/.*\.waypoint_pause_duration$/, target: 'waypoint_pause_duration' },
  { source: /^slam_toolbox\/resolution$/, target: 'resolution' },
  // Every node must look through the same lidar.
  { source: /^amcl\/scan_topic$/, target: 'scan_topic' },
];

/** Of a footprint, which Nav2 writes as the text of a list of corners. */
function circumradius(footprint: unknown): number | undefined {
  const numbers = (JSON.stringify(footprint).match(/-?[\d.]+/g) ?? []).map(Number);
  const radii = numbers.filter((_, i) => i % 2 === 0).map((x, i) => Math.hypot(x, numbers[2 * i + 1]));
  return radii.length >= 3 ? Math.max(...radii) : undefined;
}

/** Collects the Trundle values that a Nav2 file amounts to. */
export class Nav2Translation {
  /** Each limited value, for the user. */
  readonly clamped = new Set<string>();
  readonly #values: Record<string, unknown> = {};
  readonly #robot: Readonly<Record<string, unknown>>;
  readonly #rangeOf: (name: string) => readonly [number, number] | undefined;

  constructor(
    robot: Readonly<Record<string, unknown>>,
    rangeOf: (name: string) => readonly [number, number] | undefined,
  ) {
    this.#robot = robot;
    this.#rangeOf = rangeOf;
  }

  get section(): ParameterSection {
    return { pattern: '/**', values: this.#values };
  }

  /** Tells whether the parameter has an equivalent. */
  take(node: string, name: string, given: unknown): boolean {
    let taken = false;
    for (const { target, bound, convert } of EQUIVALENTS.filter(({ source }) =>
      source.test(`${node}/${name}`),
    )) {
      const value = convert ? convert(given, Number(this.#robot.robot_radius)) : given;
      if (value === undefined) continue;
      taken = true;
      this.#values[target] = typeof value === 'number' ? this.#limit(target, value, bound) : value;
    }
    return taken;
  }

  #limit(target: string, value: number, bound: Equivalent['bound']): number {
    const [low, high] = this.#rangeOf(target) ?? [-Infinity, Infinity];
    const tighter = bound === 'ceiling' ? Math.min : Math.max;
    const allowed = clamp(bound ? tighter(value, Number(this.#robot[target])) : value, low, high);
    if (allowed !== value) this.clamped.add(`${target} ${Number(value.toPrecision(4))} → ${allowed}`);
    return bound ? tighter(allowed, Number(this.#values[target] ?? allowed)) : allowed;
  }
}
