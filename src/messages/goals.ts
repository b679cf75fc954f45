import type { Outcome } from '../navigation/outcome.ts';
import { between, compose, norm, wrapAngle, type Pose } from '../math/pose.ts';
import { fromPoseMessage, MAP_FRAME, toPoseStamped } from './convert.ts';
import type { PoseStamped } from './standard.ts';
import { toEastNorth, type GeoPoint } from '../math/geodesy.ts';
import type { GeoPose, GoalList } from './nav2.ts';

/** A GPS waypoint may lie this many degrees of arc from the map's origin. Much further, the far side of the Earth would fall onto the map. */
const MAX_DEGREES = 1;

export interface GoalFrames {
  /** `mapFromFrame`, if it is known. */
  inMap(frame: string): Pose | undefined;
}

/** Stamps are ignored: clients send zero, wall time in a simulation, or their own computer's time. */
export function toMapPoses(
  frames: GoalFrames,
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

/** The poses of a list in either layout, and the frame of those that name none. */
export function listOfGoals(list: GoalList): [poses: readonly PoseStamped[], frame: string] {
  return 'goals' in list ? [list.goals, list.header.frame_id] : [list, ''];
}

/** Into the frame of a map whose x axis points `origin.yaw` radians left of east. Headings count from east too (REP 103). */
export function fromGeoPoses(
  origin: GeoPoint & { readonly yaw: number },
  places: readonly GeoPose[],
): PoseStamped[] | Outcome {
  const degree = Math.PI / 180;
  const poses: PoseStamped[] = [];
  for (const [index, { position, orientation }] of places.entries()) {
    const east =
      (wrapAngle((position.longitude - origin.longitude) * degree) / degree) *
      Math.cos(origin.latitude * degree);
    const isNear = norm(position.latitude - origin.latitude, east) <= MAX_DEGREES;
    const pose =
      isNear && fromPoseMessage({ position: { ...toEastNorth(origin, position), z: 0 }, orientation });
    if (!pose) {
      const message = `GPS waypoint ${index} is not a finite pose within ${MAX_DEGREES} degree of map_origin. Check the latitudes and longitudes of both.`;
      return { reason: 'bad_goal', message };
    }
    poses.push(toPoseStamped(0, MAP_FRAME, between({ x: 0, y: 0, yaw: origin.yaw }, pose)));
  }
  return poses;
}
