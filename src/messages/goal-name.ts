import { frameName, fromPoseMessage, MAP_FRAME } from './convert.ts';
import type { PoseStamped } from './standard.ts';

/** How a goal is named in the navigator's status: `X,Y,YAW` as on the command line, and its frame unless that is the map. */
export function nameGoal({ header, pose: message }: PoseStamped): string {
  const pose = fromPoseMessage(message);
  const frame = frameName(header.frame_id) || MAP_FRAME;
  const numbers = pose
    ? [pose.x, pose.y, pose.yaw].map((value) => Number(value.toFixed(4))).join(',')
    : 'no pose';
  return frame === MAP_FRAME ? numbers : `${numbers} in ${frame}`;
}
