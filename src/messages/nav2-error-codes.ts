import type { ErrorFields } from './nav2.ts';
import type { GoalStatus } from './types.ts';
import type { Outcome } from '../navigation/outcome.ts';
import type { Reason } from '../navigation/reasons.ts';

// Nav2's error codes by Trundle's reasons. `other` is for the rest.

type Codes = Readonly<Partial<Record<Reason, number>>>;

export type ErrorCodes = Codes & { readonly other: number };

const noTransform = (code: number): Codes => ({
  unknown_frame: code,
  not_localized: code,
  lost: code,
  ambiguous: code,
  no_odometry: code,
  no_lidar_transform: code,
});

const shifted = (codes: Codes, by: number): Codes =>
  Object.fromEntries(Object.entries(codes).map(([reason, code]) => [reason, code + by]));

const PLANNING: Codes = {
  unknown_planner: 201,
  start_outside_map: 203,
  goal_outside_map: 204,
  start_occupied: 205,
  goal_occupied: 206,
  goal_too_close: 206,
  goal_blocked: 206,
  goal_unmapped: 208,
  no_path: 208,
  gave_up: 207,
  blocked: 208,
};
const DRIVING: Codes = {
  unknown_controller: 101,
  stuck: 104,
  not_moving: 105,
  stalled: 105,
  low_obstacle: 105,
  wheel_fault: 105,
  odometry_fault: 105,
  gyro_fault: 105,
  lidar_mounting: 105,
  lidar_blind: 106,
};

export const ERROR_CODES = {
  computePath: { ...PLANNING, ...noTransform(202), other: 200 },
  computePathThrough: { ...shifted(PLANNING, 100), ...noTransform(302), other: 300 },
  noViapoints: { other: 309 },
  smoothPath: {
    unknown_planner: 501,
    timeout: 502,
    collision_ahead: 503,
    bad_goal: 505,
    unknown_frame: 505,
    other: 500,
  },
  followPath: { ...DRIVING, ...noTransform(102), bad_goal: 103, other: 100 },
  waypoints: { bad_goal: 602, missed_waypoint: 603, other: 600 },
  // Jazzy has only the first of the three.
  jazzyWaypoints: { other: 600 },
  spin: { timeout: 701, ...noTransform(702), collision_ahead: 703, other: 700 },
  backUp: { timeout: 711, ...noTransform(712), bad_goal: 713, collision_ahead: 714, other: 710 },
  driveOnHeading: { timeout: 721, ...noTransform(722), collision_ahead: 723, bad_goal: 724, other: 720 },
  assistedTeleop: { timeout: 731, ...noTransform(732), other: 730 },
  wait: { other: 740 },
} satisfies Record<string, ErrorCodes>;

/** As in Nav2, a navigator passes on the planner's and the controller's codes. Its own, from `base`, came with Kilted. */
export function navigationCodes(distro: string, base: 9000 | 9100): ErrorCodes {
  const own =
    distro === 'jazzy' ? { ...noTransform(202), other: 200 } : { ...noTransform(base + 2), other: base };
  return { ...PLANNING, ...DRIVING, ...own };
}

export function errorFields(codes: ErrorCodes, { reason, message, offset }: Outcome): ErrorFields {
  if (reason === 'reached' || reason === 'cancelled')
    return { error_code: 0, error_msg: offset ? `${reason}: ${message}` : '' };
  return { error_code: codes[reason] ?? codes.other, error_msg: `${reason}: ${message}` };
}

export function goalStatusOf({ reason }: Outcome): GoalStatus {
  return reason === 'reached' ? 'succeeded' : reason === 'cancelled' ? 'canceled' : 'aborted';
}
