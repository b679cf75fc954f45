/** Every reason for which a goal can end or be held, with its meaning. docs/reasons.md is written from this. */
export const REASONS = {
  reached:
    "The robot stopped within the tolerances of the goal, or of the nearest place that the planner's tolerance allows. This is the only success.",
  unconfirmed: 'The robot should be at the goal, but it sees too little of the map to be sure.',

  bad_goal: 'The goal holds a value that cannot be used, such as a number that is not finite.',
  unknown_frame: 'The goal is in a frame that has no transform to the map.',
  unknown_place: 'The map has no place of that name.',
  unknown_planner: 'There is no planner or smoother of that name.',
  unknown_controller: 'There is no controller of that name.',
  goal_outside_map: 'The goal lies outside the map.',
  goal_unmapped: 'The goal lies where the map is unknown.',
  goal_occupied: 'The goal lies in a wall or in a keep-out zone.',
  goal_too_close: 'The goal leaves less than 2.5 cm between the robot and a wall.',
  start_outside_map: 'The robot believes that it is more than 3 m outside the map, so its pose is wrong.',
  start_occupied: 'The robot believes that it is inside a wall, so its pose is wrong.',
  no_path: 'The map has no way to the goal that is wide enough.',
  gave_up: 'The map has a way to the goal, but the chosen planner did not find it.',

  blocked: 'Something that is not on the map blocks every way, and the recoveries did not help.',
  goal_blocked: 'Something that is not on the map stands on the goal.',
  stuck: 'The robot cannot get past something close by, and the recoveries did not help.',
  low_obstacle: 'The robot ran into something that the lidar cannot see, and found no way round it.',
  collision_ahead: 'An obstacle is in the way of a spin, of a straight drive or of a smoothed path.',
  missed_waypoint: 'A waypoint was missed, and stop_on_failure is set.',
  timeout: 'The time that the sender allowed has run out.',

  stalled: 'The wheels turn, but the robot does not move.',
  not_moving: 'The base is told to move, but its wheels stand still.',
  wheel_fault: 'A wheel does not turn as it is told.',
  odometry_fault: 'The odometry does not report the motion that the scans show.',
  gyro_fault: 'The gyro does not report the turns that the scans show.',
  lidar_mounting: 'The lidar is turned or upside down, and its transform does not say so.',

  no_map: 'There is no map yet.',
  not_localized: 'The robot has no pose yet.',
  localizing: 'The robot is still matching its scans to the map.',
  ambiguous: 'Several places on the map look like this one, and driving did not tell them apart.',
  lost: 'The scans no longer fit the map.',
  no_odometry: 'The odometry has not begun, has stopped, or comes too late.',
  no_scan: 'The scans have not begun, or have stopped.',
  stale_scan: 'The scans come too late to act on.',
  scan_clock: 'The scans and the odometry are stamped by different clocks.',
  no_lidar_transform: "No transform leads from the robot's base to the lidar.",
  lidar_blind: 'The lidar sees nothing where it should see something.',
  node_down: "One of Trundle's nodes does not answer.",
  stop_zone: "Something is in one of the guard's stop zones.",
  teleop: 'Someone is driving the robot by hand.',

  cancelled: 'Someone cancelled the goal.',
  replaced: 'A new goal took the place of this one.',
  emergency_stop: 'The emergency stop is engaged.',
  paused: 'The navigation or the localization was paused, for example from the panel in RViz.',
  shutdown: 'The navigator was shut down.',
  time_reset: 'The simulation was restarted.',
  no_navigator: 'The program that sent the goal hears no navigator.',
  mission_silent: 'The mission that sent the goal has died, is frozen, or cannot be reached.',

  plugin_hold: "A plugin's regulator allows no speed.",
  plugin_failed: 'A plugin threw an error, took too long, or gave a result that cannot be used.',
  unsupported: 'The request is for a part of Nav2 that Trundle lacks, or that has not been set up.',
  internal_error: 'Trundle itself failed. Please report it.',
} as const;

/** Why a goal ended, or why the robot is held. */
export type Reason = keyof typeof REASONS;

/** Takes a reason from a message. One that this release does not know counts as an internal error. */
export function toReason(name: string): Reason {
  return Object.hasOwn(REASONS, name) ? (name as Reason) : 'internal_error';
}
