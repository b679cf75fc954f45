import type { Pose } from '../../math/pose.ts';
import { frameName, fromPoseMessage, MAP_FRAME } from '../../messages/convert.ts';
import type { PoseWithCovarianceStamped } from '../../messages/standard.ts';
import type { Log } from '../../ros/node.ts';
import { fixed, flag, real, type ValuesOf } from '../../ros/parameters.ts';

export const INITIAL_POSE_PARAMETERS = {
  set_initial_pose: fixed(
    flag(
      false,
      'Whether the robot starts at the pose in initial_pose. Turn it on if the robot always starts in the ' +
        'same place. The flag --start does so for you.',
    ),
  ),
  'initial_pose.x': fixed(
    real(
      0,
      -1e6,
      1e6,
      'The x coordinate of the starting pose on the map, in m. It is used only with set_initial_pose.',
    ),
  ),
  'initial_pose.y': fixed(
    real(
      0,
      -1e6,
      1e6,
      'The y coordinate of the starting pose on the map, in m. It is used only with set_initial_pose.',
    ),
  ),
  'initial_pose.yaw': fixed(
    real(
      0,
      -100,
      100,
      "The starting heading, in rad, counterclockwise from the map's x axis. It is used only with " +
        'set_initial_pose.',
    ),
  ),
};

/** Seconds that a starting localizer waits to hear whether it is in fact restarting, before it uses initial_pose. */
export const RESTART_GRACE = 3;

export function initialPoseOf(values: ValuesOf<typeof INITIAL_POSE_PARAMETERS>): Pose | undefined {
  return values.set_initial_pose
    ? { x: values['initial_pose.x'], y: values['initial_pose.y'], yaw: values['initial_pose.yaw'] }
    : undefined;
}

/** The stamp is ignored: clients send zero, wall time in a simulation, or their own computer's time. */
export function givenPose({ header, pose }: PoseWithCovarianceStamped, log: Log): Pose | undefined {
  const given = [MAP_FRAME, ''].includes(frameName(header.frame_id)) ? fromPoseMessage(pose.pose) : undefined;
  if (!given)
    log.warn(
      `Ignored an initial pose: it must be finite and in the frame "${MAP_FRAME}". Check RViz's fixed frame.`,
    );
  return given;
}
