import type { Outcome } from '../../navigation/outcome.ts';
import { compose, type Pose } from '../../math/pose.ts';
import { fromPoseMessage, MAP_FRAME } from '../../messages/convert.ts';
import type { PoseStamped } from '../../messages/standard.ts';
import type { Frames } from './frames.ts';

/** Stamps are ignored: clients send zero, wall time in a simulation, or their own computer's time. */
export function toMapPoses(
  frames: Frames,
  goals: readonly PoseStamped[],
  defaultFrame = '',
): Pose[] | Outcome {
  const poses: Pose[] = [];
  for (const { header, pose } of goals) {
    const frame = header.frame_id || defaultFrame;
    const mapFromFrame = frames.inMap(frame);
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
