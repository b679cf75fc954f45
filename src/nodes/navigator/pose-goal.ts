import { compose, type Pose } from '../../math/pose.ts';
import { fromPoseMessage, MAP_FRAME } from '../../ros/convert.ts';
import type { PoseStamped } from '../../ros/messages.ts';
import type { Helm, Outcome } from './helm.ts';

/** Stamps are ignored: clients send zero, wall time in a simulation, or their own computer's time. */
export function toMapPoses(helm: Helm, goals: readonly PoseStamped[], defaultFrame = ''): Pose[] | Outcome {
  const poses: Pose[] = [];
  for (const { header, pose } of goals) {
    const frame = header.frame_id || defaultFrame;
    const mapFromFrame = helm.frames.inMap(frame);
    const inFrame = fromPoseMessage(pose);
    if (!inFrame)
      return {
        reason: 'bad_goal',
        message: 'The goal is not a finite pose. Check the numbers that were sent.',
      };
    if (!mapFromFrame) {
      return {
        reason: 'unknown_frame',
        message: `The goal is in the unknown frame "${frame}". Send it in "${MAP_FRAME}".`,
      };
    }
    poses.push(compose(mapFromFrame, inFrame));
  }
  return poses.length > 0
    ? poses
    : { reason: 'bad_goal', message: 'The goal holds no poses. Send at least one.' };
}
