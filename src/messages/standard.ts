import type { MessageType, ServiceType } from './types.ts';

// The standard message types that Trundle uses, with the fields that it reads or writes.

export interface Time {
  readonly sec: number;
  readonly nanosec: number;
}
export interface Header {
  readonly stamp: Time;
  readonly frame_id: string;
}
export interface Vector3 {
  readonly x: number;
  readonly y: number;
  readonly z: number;
}
export interface Quaternion extends Vector3 {
  readonly w: number;
}
export interface PoseMessage {
  readonly position: Vector3;
  readonly orientation: Quaternion;
}
interface Stamped {
  readonly header: Header;
}
interface WithCovariance {
  /** 6 × 6 by rows, over x, y, z, roll, pitch and yaw. */
  readonly covariance: ArrayLike<number>;
}

export interface Bool {
  readonly data: boolean;
}
export const Bool: MessageType<Bool> = { name: 'std_msgs/msg/Bool' };

export interface Text {
  readonly data: string;
}
export const Text: MessageType<Text> = { name: 'std_msgs/msg/String' };

export interface Clock {
  readonly clock: Time;
}
export const Clock: MessageType<Clock> = { name: 'rosgraph_msgs/msg/Clock' };

export interface PoseStamped extends Stamped {
  readonly pose: PoseMessage;
}
export const PoseStamped: MessageType<PoseStamped> = { name: 'geometry_msgs/msg/PoseStamped' };

export interface PoseWithCovarianceStamped extends Stamped {
  readonly pose: { readonly pose: PoseMessage } & WithCovariance;
}
export const PoseWithCovarianceStamped: MessageType<PoseWithCovarianceStamped> = {
  name: 'geometry_msgs/msg/PoseWithCovarianceStamped',
};

export interface PoseArray extends Stamped {
  readonly poses: readonly PoseMessage[];
}
export const PoseArray: MessageType<PoseArray> = { name: 'geometry_msgs/msg/PoseArray' };

export interface Twist {
  readonly linear: Vector3;
  readonly angular: Vector3;
}
export const Twist: MessageType<Twist> = { name: 'geometry_msgs/msg/Twist' };

export interface TwistStamped extends Stamped {
  readonly twist: Twist;
}
export const TwistStamped: MessageType<TwistStamped> = { name: 'geometry_msgs/msg/TwistStamped' };

export interface TransformStamped extends Stamped {
  readonly child_frame_id: string;
  readonly transform: { readonly translation: Vector3; readonly rotation: Quaternion };
}
export interface TFMessage {
  readonly transforms: readonly TransformStamped[];
}
export const TFMessage: MessageType<TFMessage> = { name: 'tf2_msgs/msg/TFMessage' };

export interface Odometry extends PoseWithCovarianceStamped {
  readonly child_frame_id: string;
  readonly twist: { readonly twist: Twist } & WithCovariance;
}
export const Odometry: MessageType<Odometry> = { name: 'nav_msgs/msg/Odometry' };

export interface Path extends Stamped {
  readonly poses: readonly PoseStamped[];
}
export const Path: MessageType<Path> = { name: 'nav_msgs/msg/Path' };

export interface OccupancyGrid extends Stamped {
  readonly info: {
    readonly map_load_time: Time;
    readonly resolution: number;
    readonly width: number;
    readonly height: number;
    readonly origin: PoseMessage;
  };
  readonly data: Int8Array;
}
export const OccupancyGrid: MessageType<OccupancyGrid> = { name: 'nav_msgs/msg/OccupancyGrid' };

export interface LaserScan extends Stamped {
  readonly angle_min: number;
  readonly angle_max: number;
  readonly angle_increment: number;
  readonly time_increment: number;
  readonly scan_time: number;
  readonly range_min: number;
  readonly range_max: number;
  readonly ranges: Float32Array;
}
export const LaserScan: MessageType<LaserScan> = { name: 'sensor_msgs/msg/LaserScan' };

export interface Imu extends Stamped {
  readonly orientation: Quaternion;
  readonly angular_velocity: Vector3;
  /** −1 first means that there is no gyro. */
  readonly angular_velocity_covariance: ArrayLike<number>;
  readonly linear_acceleration: Vector3;
}
export const Imu: MessageType<Imu> = { name: 'sensor_msgs/msg/Imu' };

export interface NavSatFix extends Stamped {
  /** Negative for no fix. */
  readonly status: { readonly status: number };
  readonly latitude: number;
  readonly longitude: number;
  /** 3 × 3 by rows, over east, north and up. */
  readonly position_covariance: ArrayLike<number>;
}
export const NavSatFix: MessageType<NavSatFix> = { name: 'sensor_msgs/msg/NavSatFix' };

export interface JointState extends Stamped {
  readonly name: readonly string[];
  readonly position: ArrayLike<number>;
  readonly velocity: ArrayLike<number>;
}
export const JointState: MessageType<JointState> = { name: 'sensor_msgs/msg/JointState' };

export interface BatteryState extends Stamped {
  readonly voltage: number;
  readonly percentage: number;
  readonly present: boolean;
}
export const BatteryState: MessageType<BatteryState> = { name: 'sensor_msgs/msg/BatteryState' };

export interface DiagnosticStatus {
  /** 0 is well, 1 a warning, 2 an error. */
  readonly level: number;
  readonly name: string;
  readonly message: string;
  readonly hardware_id: string;
  readonly values: readonly { readonly key: string; readonly value: string }[];
}
export const DiagnosticStatus: MessageType<DiagnosticStatus> = {
  name: 'diagnostic_msgs/msg/DiagnosticStatus',
};

export interface DiagnosticArray extends Stamped {
  readonly status: readonly DiagnosticStatus[];
}
export const DiagnosticArray: MessageType<DiagnosticArray> = { name: 'diagnostic_msgs/msg/DiagnosticArray' };

export interface PolygonStamped extends Stamped {
  readonly polygon: { readonly points: readonly Vector3[] };
}
export const PolygonStamped: MessageType<PolygonStamped> = { name: 'geometry_msgs/msg/PolygonStamped' };

export interface Marker extends Stamped {
  readonly ns: string;
  readonly type: number;
  readonly pose: PoseMessage;
  readonly scale: Vector3;
  readonly color: { readonly r: number; readonly g: number; readonly b: number; readonly a: number };
  readonly points: readonly Vector3[];
}
export interface MarkerArray {
  readonly markers: readonly Marker[];
}
export const MarkerArray: MessageType<MarkerArray> = { name: 'visualization_msgs/msg/MarkerArray' };

export type Nothing = Record<string, never>;
export interface Verdict {
  readonly success: boolean;
  readonly message: string;
}
export const EmptyMessage: MessageType<Nothing> = { name: 'std_msgs/msg/Empty' };
export const Empty: ServiceType<Nothing, Nothing> = { name: 'std_srvs/srv/Empty' };
export const Trigger: ServiceType<Nothing, Verdict> = { name: 'std_srvs/srv/Trigger' };
export const SetBool: ServiceType<Bool, Verdict> = { name: 'std_srvs/srv/SetBool' };
export const GetMap: ServiceType<Nothing, { map?: OccupancyGrid }> = { name: 'nav_msgs/srv/GetMap' };
