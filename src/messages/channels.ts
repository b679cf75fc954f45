import { toSeconds } from './convert.ts';
import type { Header } from './standard.ts';

export type Fields = Readonly<Record<string, string | number | boolean>>;

/**
 * A topic on which a node repeats its whole state as a DiagnosticStatus. Repeating state rather than sending
 * events makes each report a heartbeat, and lets either end restart at any time.
 */
export interface Channel<F extends Fields> {
  readonly topic: string;
  /** The fields, each with the value that stands for "none". */
  readonly blank: F;
}

// What the nodes tell each other, besides the standard topics.

/** Requests, plans and goals are known by their stamps. */
export function idOf(header: Header): number {
  return toSeconds(header.stamp);
}

/** Of a node that has no more to say than its state. */
export function statusOf(name: string): Channel<{ state: string }> {
  return { topic: `${name}/status`, blank: { state: '' } };
}

/** The share of top speed that a trip averages, for turning `remaining` into time. */
export const USUAL_SPEED_SHARE = 0.8;

export const MAP_SERVER_STATUS = { topic: 'map_server/status', blank: { state: '', name: '' } };

/** Of the in-process simulation. `scenes` has one a line. */
export const SIMULATION_STATUS = {
  topic: 'simulation/status',
  blank: { scene: '', scenes: '', paused: false, speed: 1 },
};

export const EKF_STATUS = { topic: 'ekf/status', blank: { state: '', gyro_bias: 0, outliers: 0 } };
/**
 * `telling_way` is the direction, in the odometry frame, in which to drive to settle an ambiguous pose. `all_listed` tells
 * that the hypotheses hold every possible pose. `sigma` is the position's largest standard deviation, in metres.
 */
export const AMCL_STATUS = {
  topic: 'amcl/status',
  blank: { state: '', fit: 0, particles: 0, hypotheses: 0, all_listed: false, sigma: 0, telling_way: NaN },
};

/** `growth` is that of the pose's D-optimality, for each metre without a loop closure. */
export const SLAM_STATUS = { topic: 'slam/status', blank: { state: '', growth: 0 } };
/** The refuge is where to wait for a teammate to pass. */
export const FLEET_STATUS = {
  topic: 'fleet_localizer/status',
  blank: {
    state: '',
    teammates: 0,
    sightings: 0,
    bytes_sent: 0,
    refuge: '',
    refuge_x: NaN,
    refuge_y: NaN,
    worth_waiting: false,
  },
};
export const EXPLORER_STATUS = statusOf('explorer');

export const PLANNER_STATUS = {
  topic: 'planner/status',
  blank: {
    state: '',
    planner: '',
    /** The names of all that there are, with spaces between them. */
    planners: '',
    request: NaN,
    failure: '',
    failure_message: '',
    obstacles: 0,
    outdated_plan: NaN,
  },
};

export const LOCAL_PLANNER_STATUS = {
  topic: 'local_planner/status',
  blank: {
    state: '',
    order: NaN,
    /** The last motion in which a plugin failed, and how it did. */
    failed_order: NaN,
    failure_message: '',
    remaining: 0,
    pace: 1,
    people: 0,
    /** The goal of a navigator that has died, kept for its successor: for people, and as numbers. */
    orphaned_goal: '',
    orphaned_x: NaN,
    orphaned_y: NaN,
    orphaned_yaw: NaN,
    slowed_by: '',
    blind_ahead: false,
    fenced_in: false,
    xy_goal_tolerance: 0,
    yaw_goal_tolerance: 0,
  },
};

export const TRACKER_STATUS = { topic: 'tracker/status', blank: { state: '', error: 0 } };

/** `faults` counts the times that the witnesses of motion have disagreed. `fault_v` and `fault_w` are the motion at the last. */
export const GUARD_STATUS = {
  topic: 'guard/status',
  blank: {
    state: '',
    emergency_stop: 'unset',
    use_sim_time: false,
    scan_topic: 'scan',
    odom_topic: 'odom',
    /** The collision zone that slows or stops the robot. */
    zone: '',
    blind_ahead: false,
    faults: 0,
    fault: '',
    fault_message: '',
    may_be_held: false,
    fault_v: 0,
    fault_w: 0,
    warning: '',
    warning_message: '',
    /** What the driver asks for during assisted teleoperation. */
    assisted_v: 0,
    assisted_w: 0,
  },
};

export const NAVIGATOR_STATUS = {
  topic: 'navigator/status',
  blank: {
    state: '',
    reason: '',
    number: 0,
    goal: '',
    destination: '',
    destination_x: NaN,
    destination_y: NaN,
    remaining: 0,
    seconds: 0,
    recoveries: 0,
    slowed_by: '',
    ended_number: 0,
    ended_goal: '',
    ended_reason: '',
    ended_message: '',
    /** Metres from the goal, if the planner's tolerance was used. */
    ended_offset: 0,
  },
};

export const TOPICS = {
  /** A PoseArray of where a teammate that has just seen this robot believes it to be. */
  teammateBelief: 'amcl/teammate_belief',
  /** A PoseArray of where the robot may be, while that is in doubt. */
  hypotheses: 'amcl/hypotheses',
  /** An OccupancyGrid of the map with the lasting changes that amcl has seen. It has no cells while there are none. */
  updatedMap: 'updated_map',
  /** A MarkerArray of the graph's poses, each with its D-optimality as its height. */
  uncertainty: 'slam/uncertainty',
  /** A DiagnosticStatus of the map's named places, each as X,Y,YAW. */
  places: 'map_server/places',
  /** A Path of the start and the goals. */
  planRequest: 'planner/request',
  /** A Path of the places where the robot got stuck or ran into something, to be kept off; an empty one forgets them. */
  avoid: 'planner/avoid',
  /** The plan that the robot follows, unlike `plan`, which shows every plan made. */
  activePlan: 'active_plan',
  /** A PoseStamped of the robot in the map, ten times a second while that is known. */
  pose: 'navigator/pose',
  /** Kept by the navigator for an amcl that restarts. */
  lastPose: 'navigator/last_pose',
  /** Kept by the tracker for a guard that restarts. */
  rememberedStop: 'tracker/remembered_stop',
} as const;
