"""Writes the interface packages that have no wheel, with the types that the tests use.

Usage: write_interfaces.py FOLDER jazzy|kilted. The fields are those of tf2_msgs, map_msgs and nav2_msgs.
"""

import sys
from pathlib import Path

folder, distro = Path(sys.argv[1]), sys.argv[2]
kilted = distro == "kilted"

POSE = "geometry_msgs/PoseStamped"
DURATION = "builtin_interfaces/Duration"
ERROR = "uint16 error_code; string error_msg"
TRIP = (
    f"{POSE} current_pose; {DURATION} navigation_time; {DURATION} estimated_time_remaining; "
    "int16 number_of_recoveries; float32 distance_remaining"
)
STATUSES = "WaypointStatus[] waypoint_statuses" if kilted else ""
UNCHECKED = "bool disable_collision_checks" if kilted else ""
TIMED = f"{DURATION} total_elapsed_time; {ERROR}"
MISSED = "WaypointStatus" if kilted else "MissedWaypoint"

PACKAGES = {
    "tf2_msgs": {"msg/TFMessage": ["geometry_msgs/TransformStamped[] transforms"]},
    "map_msgs": {
        "msg/OccupancyGridUpdate": [
            "std_msgs/Header header; int32 x; int32 y; uint32 width; uint32 height; int8[] data"
        ]
    },
    "nav2_msgs": {
        "msg/Particle": ["geometry_msgs/Pose pose; float64 weight"],
        "msg/ParticleCloud": ["std_msgs/Header header; Particle[] particles"],
        "msg/CostmapMetaData": [
            "builtin_interfaces/Time map_load_time; builtin_interfaces/Time update_time; string layer; "
            "float32 resolution; uint32 size_x; uint32 size_y; geometry_msgs/Pose origin"
        ],
        "msg/Costmap": ["std_msgs/Header header; CostmapMetaData metadata; uint8[] data"],
        f"msg/{MISSED}": [
            f"uint8 waypoint_status; uint32 waypoint_index; {POSE} waypoint_pose; {ERROR}"
            if kilted
            else f"uint32 index; {POSE} goal; uint16 error_code"
        ],
        "srv/LoadMap": ["string map_url", "nav_msgs/OccupancyGrid map; uint8 result"],
        "srv/SaveMap": [
            "string map_topic; string map_url; string image_format; string map_mode; "
            "float32 free_thresh; float32 occupied_thresh",
            "bool result",
        ],
        "srv/GetCostmap": ["CostmapMetaData specs", "Costmap map"],
        "srv/ClearEntireCostmap": ["std_msgs/Empty request", "std_msgs/Empty response"],
        "srv/ManageLifecycleNodes": ["uint8 command", "bool success"],
        "srv/SetInitialPose": ["geometry_msgs/PoseWithCovarianceStamped pose", ""],
        "action/NavigateToPose": [f"{POSE} pose; string behavior_tree", ERROR, TRIP],
        "action/NavigateThroughPoses": [
            f"{'nav_msgs/Goals' if kilted else POSE + '[]'} poses; string behavior_tree",
            f"{ERROR}; {STATUSES}",
            f"{TRIP}; int16 number_of_poses_remaining; {STATUSES}",
        ],
        "action/FollowWaypoints": [
            f"uint32 number_of_loops; uint32 goal_index; {POSE}[] poses",
            f"{MISSED}[] missed_waypoints; {ERROR}",
            "uint32 current_waypoint",
        ],
        "action/ComputePathToPose": [
            f"{POSE} goal; {POSE} start; string planner_id; bool use_start",
            f"nav_msgs/Path path; {DURATION} planning_time; {ERROR}",
            "",
        ],
        "action/FollowPath": [
            "nav_msgs/Path path; string controller_id; string goal_checker_id; string progress_checker_id",
            f"std_msgs/Empty result; {ERROR}",
            "float32 distance_to_goal; float32 speed",
        ],
        "action/Spin": [
            f"float32 target_yaw; {DURATION} time_allowance; {UNCHECKED}",
            TIMED,
            "float32 angular_distance_traveled",
        ],
        "action/BackUp": [
            f"geometry_msgs/Point target; float32 speed; {DURATION} time_allowance; {UNCHECKED}",
            TIMED,
            "float32 distance_traveled",
        ],
    },
}
DEPENDENCIES = ["builtin_interfaces", "std_msgs", "geometry_msgs", "nav_msgs", "action_msgs"]

for package, types in PACKAGES.items():
    files = {f"{name}.{name.split('/')[0]}": parts for name, parts in types.items()}
    for file, parts in files.items():
        path = folder / package / file
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("\n---\n".join(part.replace("; ", "\n") for part in parts) + "\n")
    (folder / package / "package.xml").write_text(
        f'<package format="3"><name>{package}</name><version>0.0.0</version><description>For tests</description>'
        '<maintainer email="trundle@example.org">Trundle</maintainer><license>Apache-2.0</license>'
        "<buildtool_depend>ament_cmake</buildtool_depend>"
        "<member_of_group>rosidl_interface_packages</member_of_group>"
        "<export><build_type>ament_cmake</build_type></export></package>\n"
    )
    needed = ["ament_cmake", "rosidl_default_generators", *DEPENDENCIES]
    (folder / package / "CMakeLists.txt").write_text(
        f"cmake_minimum_required(VERSION 3.20)\nproject({package})\n"
        + "".join(f"find_package({name} REQUIRED)\n" for name in needed)
        + f"rosidl_generate_interfaces({package} {' '.join(files)} DEPENDENCIES {' '.join(DEPENDENCIES)})\n"
        + "ament_package()\n"
    )
