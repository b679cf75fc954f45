import type {
  Header,
  Nothing,
  OccupancyGrid,
  Path,
  PoseMessage,
  PoseStamped,
  PoseWithCovarianceStamped,
  Time,
  Vector3,
} from './standard.ts';
import type { ActionType, MessageType, ServiceType } from './types.ts';

// Nav2's types, and others whose packages may be absent. Each shape is the union of Humble's, Jazzy's and Kilted's
// fields: a field that the installed type lacks is dropped on sending, and undefined on receiving.

export interface ErrorFields {
  readonly error_code: number;
  readonly error_msg: string;
}

export interface TripFeedback {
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
export const [PENDING, COMPLETED, FAILED] = [0, 1, 3];

/** Jazzy's. */
export interface MissedWaypoint {
  readonly index: number;
  readonly goal: PoseStamped;
  readonly error_code: number;
}

type Statuses = { readonly waypoint_statuses: readonly WaypointStatus[] };
type Timed = ErrorFields & { readonly total_elapsed_time: Time };

const action = <G, R, F>(name: string): ActionType<G, R, F> => ({ name: `nav2_msgs/action/${name}` });
const service = <Q, R>(name: string): ServiceType<Q, R> => ({ name: `nav2_msgs/srv/${name}` });

export const NavigateToPose = action<
  { pose: PoseStamped; behavior_tree?: string },
  ErrorFields,
  TripFeedback
>('NavigateToPose');
export const NavigateThroughPoses = action<
  {
    poses: readonly PoseStamped[] | { header: Header; goals: readonly PoseStamped[] };
    behavior_tree?: string;
  },
  ErrorFields & Statuses,
  TripFeedback & Statuses & { number_of_poses_remaining: number }
>('NavigateThroughPoses');
export const FollowWaypoints = action<
  { poses: readonly PoseStamped[]; number_of_loops?: number; goal_index?: number },
  ErrorFields & { missed_waypoints: readonly (number | MissedWaypoint | WaypointStatus)[] },
  { current_waypoint: number }
>('FollowWaypoints');
export const ComputePathToPose = action<
  { goal: PoseStamped; start: PoseStamped; planner_id: string; use_start: boolean },
  ErrorFields & { path: Path; planning_time: Time },
  Nothing
>('ComputePathToPose');
export const FollowPath = action<
  { path: Path; controller_id: string },
  ErrorFields,
  { distance_to_goal: number; speed: number }
>('FollowPath');
export const Spin = action<
  { target_yaw: number; time_allowance: Time },
  Timed,
  { angular_distance_traveled: number }
>('Spin');
export const BackUp = action<
  { target: Vector3; speed: number; time_allowance: Time },
  Timed,
  { distance_traveled: number }
>('BackUp');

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
export const ClearEntireCostmap = service<object, Nothing>('ClearEntireCostmap');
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
