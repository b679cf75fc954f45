import type {
  Header,
  Nothing,
  OccupancyGrid,
  Path,
  PoseMessage,
  PoseStamped,
  PoseWithCovarianceStamped,
  Time,
  Quaternion,
  Vector3,
} from './standard.ts';
import type { ActionType, MessageType, ServiceType } from './types.ts';

// Nav2's types, and others whose packages may be absent. Each shape is the union of the fields of Humble, Jazzy, Kilted and
// Lyrical: a field that the installed type lacks is dropped on sending, and undefined on receiving.

export interface ErrorFields {
  readonly error_code: number;
  readonly error_msg: string;
}

/** Lyrical's. The errors are positive to the left of the path, and for a heading to the right of it. */
interface TrackingErrors {
  readonly position_tracking_error: number;
  readonly heading_tracking_error: number;
}

export interface TrackingFeedback extends TrackingErrors {
  readonly header: Header;
  readonly current_path_index: number;
  readonly robot_pose: PoseStamped;
  readonly distance_to_goal: number;
  readonly speed: number;
  readonly remaining_path_length: number;
}

export interface TripFeedback extends TrackingErrors {
  readonly current_pose: PoseStamped;
  readonly navigation_time: Time;
  readonly estimated_time_remaining: Time;
  readonly number_of_recoveries: number;
  readonly distance_remaining: number;
}

/** Kilted's WaypointStatus. */
export interface WaypointStatus extends ErrorFields {
  readonly waypoint_status: number;
  readonly waypoint_index: number;
  readonly waypoint_pose: PoseStamped;
}
export const WAYPOINT_STATUS: MessageType<WaypointStatus> = { name: 'nav2_msgs/msg/WaypointStatus' };
export const [PENDING, COMPLETED, FAILED] = [0, 1, 3];

/** Jazzy's. */
export interface MissedWaypoint {
  readonly index: number;
  readonly goal: PoseStamped;
  readonly error_code: number;
}
export const MISSED_WAYPOINT: MessageType<MissedWaypoint> = { name: 'nav2_msgs/msg/MissedWaypoint' };

type Statuses = { readonly waypoint_statuses: readonly WaypointStatus[] };

export type PoseGoal = { readonly pose: PoseStamped; readonly behavior_tree?: string };
/** A plain list until Jazzy, and nav_msgs/Goals since Kilted. */
export type GoalList =
  readonly PoseStamped[] | { readonly header: Header; readonly goals: readonly PoseStamped[] };
export interface GeoPose {
  readonly position: { readonly latitude: number; readonly longitude: number };
  readonly orientation: Quaternion;
}

const action = <G, R, F>(name: string): ActionType<G, R, F> => ({ name: `nav2_msgs/action/${name}` });
const service = <Q, R>(name: string): ServiceType<Q, R> => ({ name: `nav2_msgs/srv/${name}` });

export const NavigateToPose = action<PoseGoal, ErrorFields, TripFeedback>('NavigateToPose');
export const NavigateThroughPoses = action<
  { poses: GoalList; behavior_tree?: string },
  ErrorFields & Statuses,
  TripFeedback & Statuses & { number_of_poses_remaining: number }
>('NavigateThroughPoses');
export const FollowPath = action<
  { path: Path; controller_id: string },
  ErrorFields,
  { distance_to_goal: number; speed: number; tracking_feedback: TrackingFeedback }
>('FollowPath');

export type TourGoal = { readonly number_of_loops?: number; readonly goal_index?: number };
export type TourResult = ErrorFields & {
  missed_waypoints: readonly (number | MissedWaypoint | WaypointStatus)[];
};
export type TourFeedback = { current_waypoint: number };
export const FollowWaypoints = action<TourGoal & { poses: readonly PoseStamped[] }, TourResult, TourFeedback>(
  'FollowWaypoints',
);
export const FollowGPSWaypoints = action<
  TourGoal & { gps_poses: readonly GeoPose[] },
  TourResult,
  TourFeedback
>('FollowGPSWaypoints');

export type PlanGoal = { start: PoseStamped; planner_id: string; use_start: boolean };
type PlanResult = ErrorFields & { path: Path; planning_time: Time };
export const ComputePathToPose = action<
  PlanGoal & { goal: PoseStamped; viapoints?: readonly PoseStamped[] },
  PlanResult,
  Nothing
>('ComputePathToPose');
export const ComputePathThroughPoses = action<
  PlanGoal & { goals: GoalList },
  PlanResult & { last_reached_index: number },
  Nothing
>('ComputePathThroughPoses');
export type SmoothGoal = {
  path: Path;
  smoother_id: string;
  max_smoothing_duration: Time;
  check_for_collisions: boolean;
};
export const SmoothPath = action<
  SmoothGoal,
  ErrorFields & { path: Path; smoothing_duration: Time; was_completed: boolean },
  Nothing
>('SmoothPath');

export type TimedResult = ErrorFields & { readonly total_elapsed_time: Time };
export type StraightGoal = { target: Vector3; speed: number; time_allowance: Time };
export type StraightFeedback = { distance_traveled: number };
export const Spin = action<
  { target_yaw: number; time_allowance: Time },
  TimedResult,
  { angular_distance_traveled: number }
>('Spin');
export const BackUp = action<StraightGoal, TimedResult, StraightFeedback>('BackUp');
export const DriveOnHeading = action<StraightGoal, TimedResult, StraightFeedback>('DriveOnHeading');
export const Wait = action<{ time: Time }, TimedResult, { time_left: Time }>('Wait');
export const AssistedTeleop = action<
  { time_allowance: Time },
  TimedResult,
  { current_teleop_duration: Time }
>('AssistedTeleop');

/** Of the actions that Trundle only refuses. */
const refused = action<object, ErrorFields & { success?: boolean }, Nothing>;
export const DockRobot = refused('DockRobot');
export const UndockRobot = refused('UndockRobot');
export const ComputeRoute = refused('ComputeRoute');
export const ComputeAndTrackRoute = refused('ComputeAndTrackRoute');
export const FollowObject = refused('FollowObject');

export interface CostmapMessage {
  readonly header: Header;
  readonly metadata: {
    update_time: Time;
    layer: string;
    resolution: number;
    size_x: number;
    size_y: number;
    origin: PoseMessage;
  };
  readonly data: Uint8Array;
}
export interface SaveMapRequest {
  readonly map_topic: string;
  readonly map_url: string;
  readonly image_format: string;
  readonly map_mode: string;
  readonly free_thresh: number;
  readonly occupied_thresh: number;
}

export const GetCostmap = service<object, { map?: CostmapMessage }>('GetCostmap');
/** `plugins` and `success` came with Lyrical. */
export type ClearRequest = { readonly plugins?: readonly string[] };
export type ClearSquare = ClearRequest & { readonly reset_distance: number };
export type Cleared = { readonly success: boolean };
export const ClearEntireCostmap = service<ClearRequest, Cleared>('ClearEntireCostmap');
export const ClearCostmapExceptRegion = service<ClearSquare, Cleared>('ClearCostmapExceptRegion');
export const ClearCostmapAroundRobot = service<ClearSquare, Cleared>('ClearCostmapAroundRobot');
export const ClearCostmapAroundPose = service<ClearSquare & { pose: PoseStamped }, Cleared>(
  'ClearCostmapAroundPose',
);
export const Toggle = service<{ enable: boolean }, { success: boolean; message: string }>('Toggle');
export const LoadMap = service<{ map_url: string }, { map?: OccupancyGrid; result: number }>('LoadMap');
export const SaveMap = service<SaveMapRequest, { result: boolean }>('SaveMap');
export const SetInitialPose = service<{ pose: PoseWithCovarianceStamped }, Nothing>('SetInitialPose');
export const ManageLifecycleNodes = service<{ command: number }, { success: boolean }>(
  'ManageLifecycleNodes',
);
export const GetState: ServiceType<Nothing, { current_state: { id: number; label: string } }> = {
  name: 'lifecycle_msgs/srv/GetState',
};

export interface ParticleCloud {
  readonly header: Header;
  readonly particles: readonly { readonly pose: PoseMessage; readonly weight: number }[];
}
export const ParticleCloud: MessageType<ParticleCloud> = { name: 'nav2_msgs/msg/ParticleCloud' };

export interface OccupancyGridUpdate {
  readonly header: Header;
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  readonly data: Int8Array;
}
export const OccupancyGridUpdate: MessageType<OccupancyGridUpdate> = {
  name: 'map_msgs/msg/OccupancyGridUpdate',
};
