import { IDENTITY } from '../math/pose.ts';
import { USUAL_SPEED_SHARE } from '../messages/channels.ts';
import { MAP_FRAME, toPoseStamped, toTime } from '../messages/convert.ts';
import type { TrackingFeedback, TripFeedback } from '../messages/nav2.ts';
import type { Progress } from '../navigation/context.ts';
import { trackingError } from '../navigation/tracking-error.ts';
import type { ActionHost } from './action-host.ts';

export function trackingFeedback({ context }: ActionHost, { remaining }: Progress): TrackingFeedback {
  const { frames, odometer } = context.sensors;
  const pose = frames.mapFromBase;
  const robot_pose = toPoseStamped(odometer.now(), MAP_FRAME, pose ?? IDENTITY);
  // With nothing left to drive, the active path may be that of an earlier goal.
  const error = trackingError(pose && remaining > 0 ? context.activePath : [], pose ?? IDENTITY, remaining);
  return {
    header: robot_pose.header,
    position_tracking_error: error.left,
    heading_tracking_error: error.heading,
    current_path_index: error.index,
    robot_pose,
    distance_to_goal: remaining,
    speed: Math.abs(context.velocity.v),
    remaining_path_length: remaining,
  };
}

export function tripFeedback(host: ActionHost, progress: Progress, seconds: number): TripFeedback {
  const { robot_pose, position_tracking_error, heading_tracking_error } = trackingFeedback(host, progress);
  return {
    current_pose: robot_pose,
    navigation_time: toTime(seconds),
    estimated_time_remaining: toTime(progress.remaining / (USUAL_SPEED_SHARE * host.topSpeed())),
    number_of_recoveries: progress.recoveries,
    distance_remaining: progress.remaining,
    position_tracking_error,
    heading_tracking_error,
  };
}
