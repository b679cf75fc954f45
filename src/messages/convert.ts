import { MAX_CELLS, type Grid } from '../maps/grid.ts';
import { isSoundPose, type Pose, type Velocity } from '../math/pose.ts';
import type * as msg from './standard.ts';

export const MAP_FRAME = 'map';
const NO_COVARIANCE = new Float64Array(36);

export function toSeconds({ sec, nanosec }: msg.Time): number {
  return sec + nanosec * 1e-9;
}

export function toTime(seconds: number): msg.Time {
  const sec = Math.floor(seconds);
  return { sec, nanosec: Math.min(999_999_999, Math.round((seconds - sec) * 1e9)) };
}

export function toHeader(seconds: number, frame: string): msg.Header {
  return { stamp: toTime(seconds), frame_id: frame };
}

/** Frames lost their leading slash in ROS 2, but not in all drivers. */
export function frameName(frame: string): string {
  return frame.startsWith('/') ? frame.slice(1) : frame;
}

export function toQuaternion(yaw: number): msg.Quaternion {
  return { x: 0, y: 0, z: Math.sin(yaw / 2), w: Math.cos(yaw / 2) };
}

export function toPoseMessage({ x, y, yaw }: Pose): msg.PoseMessage {
  return { position: { x, y, z: 0 }, orientation: toQuaternion(yaw) };
}

/** Undefined for a pose that is not finite. The quaternion need not be of unit length; all zeros mean yaw 0. */
export function fromPoseMessage({ position: { x, y }, orientation: q }: msg.PoseMessage): Pose | undefined {
  const yaw = Math.atan2(2 * (q.w * q.z + q.x * q.y), q.w * q.w + q.x * q.x - q.y * q.y - q.z * q.z);
  return isSoundPose({ x, y, yaw }) ? { x, y, yaw } : undefined;
}

/** Likewise for odometry, where a quaternion that is zero, or far from level, is a fault. */
export function fromOdometryPose(message: msg.PoseMessage): Pose | undefined {
  const { z, w } = message.orientation;
  return z * z + w * w >= 0.25 ? fromPoseMessage(message) : undefined;
}

export function toPoseStamped(seconds: number, frame: string, pose: Pose): msg.PoseStamped {
  return { header: toHeader(seconds, frame), pose: toPoseMessage(pose) };
}

/** Spreads a covariance over some of ROS's six axes; by default x, y and yaw. */
export function toCovariance(
  matrix: readonly (readonly number[])[],
  axes: readonly number[] = [0, 1, 5],
): number[] {
  const covariance = new Array<number>(36).fill(0);
  axes.forEach((row, i) => axes.forEach((column, j) => (covariance[6 * row + column] = matrix[i][j])));
  return covariance;
}

export function toPoseWithCovariance(
  header: msg.Header,
  pose: Pose,
  covariance: readonly (readonly number[])[],
): msg.PoseWithCovarianceStamped {
  return { header, pose: { pose: toPoseMessage(pose), covariance: toCovariance(covariance) } };
}

/** The covariances are over x, y and yaw, and over v and w. Those left out are zero. */
export function toOdometry(
  header: msg.Header,
  child: string,
  pose: Pose,
  velocity: Velocity,
  poseCovariance?: readonly (readonly number[])[],
  velocityCovariance?: readonly (readonly number[])[],
): msg.Odometry {
  return {
    header,
    child_frame_id: child,
    pose: {
      pose: toPoseMessage(pose),
      covariance: poseCovariance ? toCovariance(poseCovariance) : NO_COVARIANCE,
    },
    twist: {
      twist: toTwist(velocity),
      covariance: velocityCovariance ? toCovariance(velocityCovariance, [0, 5]) : NO_COVARIANCE,
    },
  };
}

export function toTransform(header: msg.Header, child: string, pose: Pose, z = 0): msg.TransformStamped {
  const translation = { x: pose.x, y: pose.y, z };
  return { header, child_frame_id: child, transform: { translation, rotation: toQuaternion(pose.yaw) } };
}

export function toTwist({ v, w }: Velocity): msg.Twist {
  return { linear: { x: v, y: 0, z: 0 }, angular: { x: 0, y: 0, z: w } };
}

export function fromTwist({ linear, angular }: msg.Twist): Velocity {
  return { v: linear.x, w: angular.z };
}

export function toPath(header: msg.Header, poses: readonly Pose[]): msg.Path {
  return { header, poses: poses.map((pose) => ({ header, pose: toPoseMessage(pose) })) };
}

/** Undefined if any pose is not finite. */
export function fromPath({ poses }: Pick<msg.Path, 'poses'>): Pose[] | undefined {
  const path = poses.map(({ pose }) => fromPoseMessage(pose));
  return path.every((pose) => pose !== undefined) ? path : undefined;
}

export function toOccupancyGrid(
  header: msg.Header,
  { width, height, resolution, origin, cells }: Grid,
): msg.OccupancyGrid {
  return {
    header,
    info: { map_load_time: header.stamp, resolution, width, height, origin: toPoseMessage(origin) },
    data: cells,
  };
}

/** Undefined for a grid that is empty, too large, or not the size it claims. */
export function fromOccupancyGrid({ info, data }: msg.OccupancyGrid): Grid | undefined {
  const { width, height, resolution } = info;
  const origin = fromPoseMessage(info.origin);
  const sound = data.length === width * height && data.length > 0 && data.length <= MAX_CELLS;
  return origin && sound && resolution >= 0.0009 && resolution <= 10
    ? { width, height, resolution, origin, cells: data }
    : undefined;
}
