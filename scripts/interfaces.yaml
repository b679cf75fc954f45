# The field lists of the interface types that the tests need and that have no wheel, for each distribution.
# scripts/write_interfaces.py builds packages from them, and test/support/nav2-wire.ts checks messages against them.
# Fields are in wire order. An entry that begins with names of distributions holds only for those, and so does a type with "only".
# "codes" are a result's uint16 constants.

tf2_msgs:
  msg/TFMessage:
    fields:
      - geometry_msgs/TransformStamped[] transforms

map_msgs:
  msg/OccupancyGridUpdate:
    fields:
      - std_msgs/Header header; int32 x; int32 y; uint32 width; uint32 height; int8[] data

geographic_msgs:
  msg/GeoPoint:
    fields:
      - float64 latitude; float64 longitude; float64 altitude
  msg/GeoPose:
    fields:
      - GeoPoint position; geometry_msgs/Quaternion orientation

nav2_msgs:
  msg/Particle:
    fields:
      - geometry_msgs/Pose pose; float64 weight
  msg/ParticleCloud:
    fields:
      - std_msgs/Header header; Particle[] particles
  msg/CostmapMetaData:
    fields:
      - builtin_interfaces/Time map_load_time; builtin_interfaces/Time update_time; string layer
      - float32 resolution; uint32 size_x; uint32 size_y; geometry_msgs/Pose origin
  msg/Costmap:
    fields:
      - std_msgs/Header header; CostmapMetaData metadata; uint8[] data
  msg/MissedWaypoint:
    only: jazzy
    fields:
      - uint32 index; geometry_msgs/PoseStamped goal; uint16 error_code
  msg/WaypointStatus:
    only: kilted lyrical
    fields:
      - uint8 PENDING=0; uint8 COMPLETED=1; uint8 SKIPPED=2; uint8 FAILED=3; uint8 waypoint_status
      - uint32 waypoint_index; geometry_msgs/PoseStamped waypoint_pose; uint16 error_code; string error_msg
  msg/TrackingFeedback:
    only: lyrical
    fields:
      - std_msgs/Header header; float32 position_tracking_error; float32 heading_tracking_error
      - uint32 current_path_index; geometry_msgs/PoseStamped robot_pose; float32 distance_to_goal
      - float32 speed; float32 remaining_path_length
  msg/RouteNode:
    fields:
      - uint16 nodeid; geometry_msgs/Point position
  msg/RouteEdge:
    fields:
      - uint16 edgeid; geometry_msgs/Point start; geometry_msgs/Point end
  msg/Route:
    fields:
      - std_msgs/Header header; float32 route_cost; RouteNode[] nodes; RouteEdge[] edges
  srv/LoadMap:
    request:
      - string map_url
    response:
      - uint8 RESULT_SUCCESS=0; uint8 RESULT_MAP_DOES_NOT_EXIST=1; uint8 RESULT_INVALID_MAP_DATA=2
      - uint8 RESULT_INVALID_MAP_METADATA=3; uint8 RESULT_UNDEFINED_FAILURE=255; nav_msgs/OccupancyGrid map
      - uint8 result
  srv/SaveMap:
    request:
      - string map_topic; string map_url; string image_format; string map_mode; float32 free_thresh
      - float32 occupied_thresh
    response:
      - bool result
  srv/GetCostmap:
    request:
      - CostmapMetaData specs
    response:
      - Costmap map
  srv/ClearEntireCostmap:
    request:
      - humble jazzy kilted: std_msgs/Empty request
      - lyrical: string[] plugins
    response:
      - humble jazzy kilted: std_msgs/Empty response
      - lyrical: bool success
  srv/ClearCostmapExceptRegion:
    request:
      - float32 reset_distance
      - lyrical: string[] plugins
    response:
      - humble jazzy kilted: std_msgs/Empty response
      - lyrical: bool success
  srv/ClearCostmapAroundRobot:
    request:
      - float32 reset_distance
      - lyrical: string[] plugins
    response:
      - humble jazzy kilted: std_msgs/Empty response
      - lyrical: bool success
  srv/ClearCostmapAroundPose:
    only: jazzy lyrical
    request:
      - geometry_msgs/PoseStamped pose; float64 reset_distance
      - lyrical: string[] plugins
    response:
      - jazzy: std_msgs/Empty response
      - lyrical: bool success
  srv/ManageLifecycleNodes:
    request:
      - uint8 STARTUP=0; uint8 PAUSE=1; uint8 RESUME=2; uint8 RESET=3; uint8 SHUTDOWN=4
      - jazzy kilted lyrical: uint8 CONFIGURE=5; uint8 CLEANUP=6
      - uint8 command
    response:
      - bool success
  srv/SetInitialPose:
    request:
      - geometry_msgs/PoseWithCovarianceStamped pose
  srv/Toggle:
    only: jazzy lyrical
    request:
      - bool enable
    response:
      - bool success; string message
  action/NavigateToPose:
    goal:
      - geometry_msgs/PoseStamped pose; string behavior_tree
    result:
      - humble: std_msgs/Empty result
      - jazzy kilted lyrical: uint16 error_code; string error_msg
    codes:
      - jazzy kilted lyrical: NONE=0
      - lyrical: GOAL_REJECTED=1; SEND_GOAL_FAILURE=2
      - kilted lyrical: UNKNOWN=9000; FAILED_TO_LOAD_BEHAVIOR_TREE=9001; TF_ERROR=9002; TIMEOUT=9003
    feedback:
      - geometry_msgs/PoseStamped current_pose; builtin_interfaces/Duration navigation_time
      - builtin_interfaces/Duration estimated_time_remaining; int16 number_of_recoveries
      - float32 distance_remaining
      - lyrical: float32 position_tracking_error; float32 heading_tracking_error
  action/NavigateThroughPoses:
    goal:
      - humble jazzy: geometry_msgs/PoseStamped[] poses
      - kilted lyrical: nav_msgs/Goals poses
      - string behavior_tree
    result:
      - humble: std_msgs/Empty result
      - jazzy kilted lyrical: uint16 error_code; string error_msg
      - kilted lyrical: WaypointStatus[] waypoint_statuses
    codes:
      - jazzy kilted lyrical: NONE=0
      - lyrical: GOAL_REJECTED=1; SEND_GOAL_FAILURE=2
      - kilted lyrical: UNKNOWN=9100; FAILED_TO_LOAD_BEHAVIOR_TREE=9101; TF_ERROR=9102; TIMEOUT=9103
    feedback:
      - geometry_msgs/PoseStamped current_pose; builtin_interfaces/Duration navigation_time
      - builtin_interfaces/Duration estimated_time_remaining; int16 number_of_recoveries
      - float32 distance_remaining
      - lyrical: float32 position_tracking_error; float32 heading_tracking_error
      - int16 number_of_poses_remaining
      - kilted lyrical: WaypointStatus[] waypoint_statuses
  action/FollowWaypoints:
    goal:
      - jazzy kilted lyrical: uint32 number_of_loops; uint32 goal_index 0
      - geometry_msgs/PoseStamped[] poses
    result:
      - humble: int32[] missed_waypoints
      - jazzy: MissedWaypoint[] missed_waypoints
      - kilted lyrical: WaypointStatus[] missed_waypoints
      - jazzy kilted lyrical: uint16 error_code; string error_msg
    codes:
      - jazzy kilted lyrical: NONE=0; UNKNOWN=600; TASK_EXECUTOR_FAILED=601
      - kilted lyrical: NO_VALID_WAYPOINTS=602; STOP_ON_MISSED_WAYPOINT=603
    feedback:
      - uint32 current_waypoint
  action/FollowGPSWaypoints:
    only: jazzy kilted lyrical
    goal:
      - uint32 number_of_loops; uint32 goal_index 0; geographic_msgs/GeoPose[] gps_poses
    result:
      - jazzy: MissedWaypoint[] missed_waypoints
      - kilted lyrical: WaypointStatus[] missed_waypoints
      - int16 error_code; string error_msg
    codes:
      - NONE=0; UNKNOWN=600; TASK_EXECUTOR_FAILED=601
      - kilted lyrical: NO_WAYPOINTS_GIVEN=602; STOP_ON_MISSED_WAYPOINT=603
    feedback:
      - uint32 current_waypoint
  action/FollowPath:
    goal:
      - nav_msgs/Path path; string controller_id; string goal_checker_id
      - jazzy kilted lyrical: string progress_checker_id
      - lyrical: string path_handler_id
    result:
      - std_msgs/Empty result
      - jazzy kilted lyrical: uint16 error_code; string error_msg
    codes:
      - jazzy kilted lyrical: NONE=0
      - lyrical: GOAL_REJECTED=1; SEND_GOAL_FAILURE=2
      - jazzy kilted lyrical: UNKNOWN=100; INVALID_CONTROLLER=101; TF_ERROR=102; INVALID_PATH=103
      - jazzy kilted lyrical: PATIENCE_EXCEEDED=104; FAILED_TO_MAKE_PROGRESS=105; NO_VALID_CONTROL=106
      - jazzy kilted lyrical: CONTROLLER_TIMED_OUT=107
      - lyrical: TIMEOUT=108
    feedback:
      - humble jazzy kilted: float32 distance_to_goal; float32 speed
      - lyrical: TrackingFeedback tracking_feedback
  action/ComputePathToPose:
    goal:
      - geometry_msgs/PoseStamped goal; geometry_msgs/PoseStamped start
      - lyrical: geometry_msgs/PoseStamped[] viapoints
      - string planner_id; bool use_start
    result:
      - nav_msgs/Path path; builtin_interfaces/Duration planning_time
      - jazzy kilted lyrical: uint16 error_code; string error_msg
    codes:
      - jazzy kilted lyrical: NONE=0
      - lyrical: GOAL_REJECTED=1; SEND_GOAL_FAILURE=2
      - jazzy kilted lyrical: UNKNOWN=200; INVALID_PLANNER=201; TF_ERROR=202; START_OUTSIDE_MAP=203
      - jazzy kilted lyrical: GOAL_OUTSIDE_MAP=204; START_OCCUPIED=205; GOAL_OCCUPIED=206; TIMEOUT=207
      - jazzy kilted lyrical: NO_VALID_PATH=208
  action/ComputePathThroughPoses:
    goal:
      - humble jazzy: geometry_msgs/PoseStamped[] goals
      - kilted lyrical: nav_msgs/Goals goals
      - geometry_msgs/PoseStamped start; string planner_id; bool use_start
    result:
      - lyrical: int16 ALL_GOALS=-1
      - nav_msgs/Path path
      - lyrical: int16 last_reached_index -1
      - builtin_interfaces/Duration planning_time
      - jazzy kilted lyrical: uint16 error_code; string error_msg
    codes:
      - jazzy kilted lyrical: NONE=0
      - lyrical: GOAL_REJECTED=1; SEND_GOAL_FAILURE=2
      - jazzy kilted lyrical: UNKNOWN=300; INVALID_PLANNER=301; TF_ERROR=302; START_OUTSIDE_MAP=303
      - jazzy kilted lyrical: GOAL_OUTSIDE_MAP=304; START_OCCUPIED=305; GOAL_OCCUPIED=306; TIMEOUT=307
      - jazzy kilted lyrical: NO_VALID_PATH=308; NO_VIAPOINTS_GIVEN=309
  action/SmoothPath:
    goal:
      - nav_msgs/Path path; string smoother_id; builtin_interfaces/Duration max_smoothing_duration
      - bool check_for_collisions
    result:
      - nav_msgs/Path path; builtin_interfaces/Duration smoothing_duration; bool was_completed
      - jazzy kilted lyrical: uint16 error_code; string error_msg
    codes:
      - jazzy kilted lyrical: NONE=0
      - lyrical: GOAL_REJECTED=1; SEND_GOAL_FAILURE=2
      - jazzy kilted lyrical: UNKNOWN=500; INVALID_SMOOTHER=501; TIMEOUT=502; SMOOTHED_PATH_IN_COLLISION=503
      - jazzy kilted lyrical: FAILED_TO_SMOOTH_PATH=504; INVALID_PATH=505
  action/Spin:
    goal:
      - float32 target_yaw; builtin_interfaces/Duration time_allowance
      - kilted lyrical: bool disable_collision_checks False
    result:
      - builtin_interfaces/Duration total_elapsed_time
      - jazzy kilted lyrical: uint16 error_code; string error_msg
    codes:
      - jazzy kilted lyrical: NONE=0
      - lyrical: GOAL_REJECTED=1; SEND_GOAL_FAILURE=2
      - jazzy kilted lyrical: UNKNOWN=700; TIMEOUT=701; TF_ERROR=702; COLLISION_AHEAD=703
    feedback:
      - float32 angular_distance_traveled
  action/BackUp:
    goal:
      - geometry_msgs/Point target; float32 speed; builtin_interfaces/Duration time_allowance
      - kilted lyrical: bool disable_collision_checks False
    result:
      - builtin_interfaces/Duration total_elapsed_time
      - jazzy kilted lyrical: uint16 error_code; string error_msg
    codes:
      - jazzy kilted lyrical: NONE=0
      - lyrical: GOAL_REJECTED=1; SEND_GOAL_FAILURE=2
      - jazzy kilted lyrical: UNKNOWN=710; TIMEOUT=711; TF_ERROR=712; INVALID_INPUT=713; COLLISION_AHEAD=714
    feedback:
      - float32 distance_traveled
  action/DriveOnHeading:
    goal:
      - geometry_msgs/Point target; float32 speed; builtin_interfaces/Duration time_allowance
      - kilted lyrical: bool disable_collision_checks False
    result:
      - builtin_interfaces/Duration total_elapsed_time
      - jazzy kilted lyrical: uint16 error_code; string error_msg
    codes:
      - jazzy kilted lyrical: NONE=0
      - lyrical: GOAL_REJECTED=1; SEND_GOAL_FAILURE=2
      - jazzy kilted lyrical: UNKNOWN=720; TIMEOUT=721; TF_ERROR=722; COLLISION_AHEAD=723; INVALID_INPUT=724
    feedback:
      - float32 distance_traveled
  action/Wait:
    goal:
      - builtin_interfaces/Duration time
    result:
      - builtin_interfaces/Duration total_elapsed_time
      - jazzy kilted lyrical: uint16 error_code; string error_msg
    codes:
      - kilted lyrical: NONE=0
      - lyrical: GOAL_REJECTED=1; SEND_GOAL_FAILURE=2
      - kilted lyrical: UNKNOWN=740; TIMEOUT=741
    feedback:
      - builtin_interfaces/Duration time_left
  action/AssistedTeleop:
    goal:
      - builtin_interfaces/Duration time_allowance
    result:
      - builtin_interfaces/Duration total_elapsed_time
      - jazzy kilted lyrical: uint16 error_code; string error_msg
    codes:
      - jazzy kilted lyrical: NONE=0
      - lyrical: GOAL_REJECTED=1; SEND_GOAL_FAILURE=2
      - jazzy kilted lyrical: UNKNOWN=730; TIMEOUT=731; TF_ERROR=732
    feedback:
      - builtin_interfaces/Duration current_teleop_duration
  action/DockRobot:
    only: jazzy kilted lyrical
    goal:
      - bool use_dock_id True; string dock_id; geometry_msgs/PoseStamped dock_pose; string dock_type
      - float32 max_staging_time 1000.0; bool navigate_to_staging_pose True
    result:
      - bool success True; uint16 error_code 0; uint16 num_retries 0; string error_msg
    codes:
      - NONE=0
      - lyrical: GOAL_REJECTED=1; SEND_GOAL_FAILURE=2
      - DOCK_NOT_IN_DB=901; DOCK_NOT_VALID=902; FAILED_TO_STAGE=903; FAILED_TO_DETECT_DOCK=904
      - FAILED_TO_CONTROL=905; FAILED_TO_CHARGE=906
      - kilted lyrical: TIMEOUT=907
      - UNKNOWN=999
    feedback:
      - uint16 NONE=0; uint16 NAV_TO_STAGING_POSE=1; uint16 INITIAL_PERCEPTION=2; uint16 CONTROLLING=3
      - uint16 WAIT_FOR_CHARGE=4; uint16 RETRY=5; uint16 state; builtin_interfaces/Duration docking_time
      - uint16 num_retries 0
  action/UndockRobot:
    only: jazzy kilted lyrical
    goal:
      - string dock_type; float32 max_undocking_time 30.0
    result:
      - bool success True; uint16 error_code 0; string error_msg
    codes:
      - NONE=0
      - lyrical: GOAL_REJECTED=1; SEND_GOAL_FAILURE=2
      - DOCK_NOT_VALID=902; FAILED_TO_CONTROL=905
      - kilted lyrical: TIMEOUT=907
      - UNKNOWN=999
  action/ComputeRoute:
    goal:
      - uint16 start_id; geometry_msgs/PoseStamped start; uint16 goal_id; geometry_msgs/PoseStamped goal
      - bool use_start; bool use_poses
    result:
      - builtin_interfaces/Duration planning_time; nav_msgs/Path path; Route route
      - jazzy kilted lyrical: uint16 error_code 0
      - kilted lyrical: string error_msg
    codes:
      - NONE=0
      - lyrical: GOAL_REJECTED=1; SEND_GOAL_FAILURE=2
      - UNKNOWN=400; TF_ERROR=401; NO_VALID_GRAPH=402; INDETERMINANT_NODES_ON_GRAPH=403; TIMEOUT=404
      - NO_VALID_ROUTE=405; INVALID_EDGE_SCORER_USE=407
  action/ComputeAndTrackRoute:
    goal:
      - uint16 start_id; geometry_msgs/PoseStamped start; uint16 goal_id; geometry_msgs/PoseStamped goal
      - bool use_start; bool use_poses
    result:
      - builtin_interfaces/Duration execution_duration
      - jazzy kilted lyrical: uint16 error_code 0
      - kilted lyrical: string error_msg
    codes:
      - NONE=0
      - lyrical: GOAL_REJECTED=1; SEND_GOAL_FAILURE=2
      - UNKNOWN=400; TF_ERROR=401; NO_VALID_GRAPH=402; INDETERMINANT_NODES_ON_GRAPH=403; TIMEOUT=404
      - NO_VALID_ROUTE=405; OPERATION_FAILED=406; INVALID_EDGE_SCORER_USE=407
    feedback:
      - uint16 last_node_id; uint16 next_node_id; uint16 current_edge_id; Route route; nav_msgs/Path path
      - string[] operations_triggered; bool rerouted
  action/FollowObject:
    only: jazzy lyrical
    goal:
      - string pose_topic; string tracked_frame; builtin_interfaces/Duration max_duration
    result:
      - builtin_interfaces/Duration total_elapsed_time; uint16 error_code 0; uint16 num_retries 0
      - string error_msg
    codes:
      - NONE=0
      - lyrical: GOAL_REJECTED=1; SEND_GOAL_FAILURE=2
      - TF_ERROR=901; FAILED_TO_DETECT_OBJECT=902; FAILED_TO_CONTROL=903; TIMEOUT=904; UNKNOWN=999
    feedback:
      - uint16 NONE=0; uint16 INITIAL_PERCEPTION=1; uint16 CONTROLLING=2; uint16 STOPPING=3; uint16 RETRY=4
      - uint16 state; builtin_interfaces/Duration following_time; uint16 num_retries 0
