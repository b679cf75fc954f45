"""Uses every action and service in the order and with the QoS of Nav2's BasicNavigator, and prints what it saw.

Usage: nav2_client.py FOLDER, against the simulator in turtlebot3_world with no pose given.
"""

import json
import sys

from action_msgs.msg import GoalStatusArray
from builtin_interfaces.msg import Duration
from common import LATCHED, Client, flat, pose
from diagnostic_msgs.msg import DiagnosticArray
from geographic_msgs.msg import GeoPose
from geometry_msgs.msg import Point, PolygonStamped, PoseWithCovarianceStamped
from lifecycle_msgs.srv import GetState
from nav2_msgs import action, srv
from nav2_msgs.msg import ParticleCloud
from nav_msgs.msg import OccupancyGrid, Odometry, Path
from nav_msgs.srv import GetMap
from rcl_interfaces.srv import DescribeParameters, ListParameters
from rclpy.action import ActionClient
from rclpy.qos import qos_profile_sensor_data
from std_msgs.msg import Empty as EmptyMessage
from std_srvs.srv import Empty, Trigger

client, seen, action_clients = Client("basic_navigator"), {}, {}
node, heard = client.node, client.heard


def wait(future, what):
    client.until(future.done, what)
    return future.result()


def call(kind, name, **fields):
    caller = node.create_client(kind, name)
    client.until(caller.service_is_ready, name)
    response = wait(caller.call_async(kind.Request(**fields)), name)
    node.destroy_client(caller)
    return response


def send(kind, name, **fields):
    if name not in action_clients:
        action_clients[name] = ActionClient(node, kind, name)
    client.until(action_clients[name].server_is_ready, name)
    heard.pop(name, None)
    sent = action_clients[name].send_goal_async(kind.Goal(**fields), lambda one: heard.update({name: one.feedback}))
    return wait(sent, name)


def outcome(handle):
    return wait(handle.get_result_async(), "a result")


def run(kind, name, **fields):
    ended = outcome(send(kind, name, **fields))
    seen[name] = {
        "status": ended.status,
        "code": ended.result.error_code,
        "at": flat(heard["simulator/truth"].pose.pose),
    }
    return ended.result


def goal_list(*goals):
    blank = action.NavigateThroughPoses.Goal().poses
    return type(blank)(goals=list(goals)) if hasattr(blank, "goals") else list(goals)


def wait_until_active(name):
    while call(GetState, f"{name}/get_state").current_state.label != "active":
        client.pause(0.5)


client.listen(PoseWithCovarianceStamped, "amcl_pose", LATCHED)
client.listen(Odometry, "simulator/truth", 1)
SHOWN = {
    "map": (OccupancyGrid, LATCHED),
    "global_costmap/costmap": (OccupancyGrid, LATCHED),
    "local_costmap/costmap": (OccupancyGrid, LATCHED),
    "particle_cloud": (ParticleCloud, qos_profile_sensor_data),
    "plan": (Path, 5),
    "local_plan": (Path, 5),
    "local_costmap/published_footprint": (PolygonStamped, 5),
    "global_costmap/published_footprint": (PolygonStamped, 5),
    "diagnostics": (DiagnosticArray, 5),
}
for topic, (kind, qos) in SHOWN.items():
    client.listen(kind, topic, qos)

initial = PoseWithCovarianceStamped()
initial.header.frame_id, initial.pose.pose = "map", pose(-2, -0.5).pose
poses = node.create_publisher(PoseWithCovarianceStamped, "initialpose", 10)
wait_until_active("amcl")
while "amcl_pose" not in heard:
    poses.publish(initial)
    client.pause(0.5)
wait_until_active("bt_navigator")

call(srv.SetInitialPose, "set_initial_pose", pose=initial)
call(Empty, "request_nomotion_update")
run(action.NavigateToPose, "navigate_to_pose", pose=pose(-1.5, -0.5))
seen["remaining"] = heard["navigate_to_pose"].distance_remaining

through = goal_list(pose(-1.7, 0), pose(-1.9, 0.4, 1.57))
run(action.NavigateThroughPoses, "navigate_through_poses", poses=through)
# RViz's panel follows a tour on these two topics.
client.listen(action.NavigateToPose.Impl.FeedbackMessage, "navigate_to_pose/_action/feedback", 10)
client.listen(GoalStatusArray, "navigate_to_pose/_action/status", 10)
missed = run(action.FollowWaypoints, "follow_waypoints", poses=[pose(40, 0), pose(-1.9, 0.6, -1.57)]).missed_waypoints
seen["missed"] = [[one.index if hasattr(one, "index") else one.waypoint_index, one.error_code] for one in missed]
seen["panel"] = [
    heard["navigate_to_pose/_action/feedback"].feedback.distance_remaining,
    heard["navigate_to_pose/_action/status"].status_list[-1].status,
]

path = run(action.ComputePathToPose, "compute_path_to_pose", goal=pose(-1.9, 0, -1.57)).path
run(action.ComputePathThroughPoses, "compute_path_through_poses", goals=goal_list(pose(0, -0.5), pose(2, 0)))
path = run(action.SmoothPath, "smooth_path", path=path, check_for_collisions=True).path
run(action.FollowPath, "follow_path", path=path)
run(action.Spin, "spin", target_yaw=1.57, time_allowance=Duration(sec=20))
run(action.BackUp, "backup", target=Point(x=0.15), speed=0.05, time_allowance=Duration(sec=20))
run(action.DriveOnHeading, "drive_on_heading", target=Point(x=0.1), speed=0.2)
run(action.Wait, "wait", time=Duration(nanosec=200_000_000))
preempter = node.create_publisher(EmptyMessage, "preempt_teleop", 1)
assisted = send(action.AssistedTeleop, "assisted_teleop").get_result_async()
client.until(lambda: preempter.publish(EmptyMessage()) or assisted.done(), "the end of assisted_teleop")
seen["assisted_teleop"] = assisted.result().status
run(action.FollowGPSWaypoints, "follow_gps_waypoints", gps_poses=[GeoPose()])
seen["docked"] = run(action.DockRobot, "dock_robot").success
seen["routed"] = outcome(send(action.ComputeRoute, "compute_route")).status

first = send(action.NavigateToPose, "navigate_to_pose", pose=pose(2, 0))
second = send(action.NavigateToPose, "navigate_to_pose", pose=pose(2, 0.5))
client.until(lambda: heard["simulator/truth"].twist.twist.linear.x > 0.1, "the robot to move")
seen["cancelled"] = len(wait(second.cancel_goal_async(), "cancellation").goals_canceling)
seen["preempted"] = [outcome(first).status, outcome(second).status]
refused = outcome(send(action.NavigateToPose, "navigate_to_pose", pose=pose(40, 0)))
seen["refused"] = [refused.status, refused.result.error_code, refused.result.error_msg]

for scope in ("local", "global"):
    call(srv.ClearEntireCostmap, f"{scope}_costmap/clear_entirely_{scope}_costmap")
    call(srv.ClearCostmapExceptRegion, f"{scope}_costmap/clear_costmap_except_region", reset_distance=1.0)
    call(srv.ClearCostmapAroundRobot, f"{scope}_costmap/clear_around_{scope}_costmap", reset_distance=1.0)
    client.pause(0.5)
    costmap = call(srv.GetCostmap, f"{scope}_costmap/get_costmap").map
    seen[scope] = [len(costmap.data) == costmap.metadata.size_x * costmap.metadata.size_y, 254 in costmap.data]

seen["saved"] = call(srv.SaveMap, "map_saver/save_map", map_topic="map", map_url=f"{sys.argv[1]}/saved").result
loaded = call(srv.LoadMap, "map_server/load_map", map_url=f"{sys.argv[1]}/saved.yaml")
seen["loaded"] = [loaded.result, loaded.map.data == call(GetMap, "map_server/map").map.data == heard["map"].data]
seen["notLoaded"] = call(srv.LoadMap, "map_server/load_map", map_url="absent.yaml").result
call(Empty, "reinitialize_global_localization")

names = call(ListParameters, "local_planner/list_parameters").result.names
described = call(DescribeParameters, "local_planner/describe_parameters", names=names).descriptors
seen["described"] = all(one.description for one in described)
seen["speedRange"] = next(one for one in described if one.name == "max_vel_x").floating_point_range[0].to_value

for part in ("navigation", "localization"):
    seen[part] = []
    for command in (1, 2, 4, 0):
        done = call(srv.ManageLifecycleNodes, f"lifecycle_manager_{part}/manage_nodes", command=command).success
        seen[part].append(done and call(Trigger, f"lifecycle_manager_{part}/is_active").success)

seen["unseen"] = [topic for topic in SHOWN if topic not in heard]
print(json.dumps(seen))
