"""Under simulated time: gives a pose and goals with wrong stamps, restarts the simulation, and prints the results."""

import json
import time

from builtin_interfaces.msg import Time
from common import LATCHED, Client, flat, pose
from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from nav_msgs.msg import Odometry
from std_srvs.srv import Empty

client = Client("client")
heard = client.heard
client.listen(DiagnosticStatus, "navigator/status", 1)
client.listen(Odometry, "simulator/truth", 1)
client.listen(PoseWithCovarianceStamped, "amcl_pose", LATCHED)
poses = client.node.create_publisher(PoseWithCovarianceStamped, "initialpose", 5)
goals = client.node.create_publisher(PoseStamped, "goal_pose", 5)
reset = client.node.create_client(Empty, "reset_simulation")


def status(key):
    return {pair.key: pair.value for pair in heard["navigator/status"].values}[key]


def drive(x, y, stamp, meanwhile=lambda: None):
    number = str(int(status("number")) + 1)
    goal = pose(x, y)
    goal.header.stamp = stamp
    goals.publish(goal)
    meanwhile()
    client.until(lambda: status("ended_number") == number, "the goal to end")
    return {"reason": status("ended_reason"), "at": flat(heard["simulator/truth"].pose.pose)[:2]}


def restart_under_way():
    client.until(lambda: heard["simulator/truth"].twist.twist.linear.x > 0.1, "the robot to move")
    reset.call_async(Empty.Request())


wall_time = Time(sec=int(time.time()))
initial = PoseWithCovarianceStamped()
initial.header.frame_id, initial.header.stamp, initial.pose.pose = "map", wall_time, pose(-2, -0.5).pose
client.until(lambda: "navigator/status" in heard and reset.service_is_ready() and goals.get_subscription_count(), "ROS")
while "amcl_pose" not in heard:
    poses.publish(initial)
    client.pause(1)
trips = [drive(-1.4, -0.5, wall_time), drive(1, -0.5, Time(), restart_under_way), drive(-1.5, -0.4, Time())]
print(json.dumps({"trips": trips}))
