"""Gives a rough pose and a goal as RViz's two tools do, watches what RViz shows, and prints what it saw."""

import json
import math

from common import LATCHED, Client, flat, pose
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from nav_msgs.msg import OccupancyGrid, Odometry, Path
from tf2_msgs.msg import TFMessage

GOAL = (-0.55, 0.55, 1.0)

rviz = Client("rviz")
heard, links = rviz.heard, set()
rviz.listen(OccupancyGrid, "/map", LATCHED)
rviz.listen(PoseWithCovarianceStamped, "/amcl_pose", LATCHED)
rviz.listen(Path, "/plan", 5)
rviz.listen(Odometry, "/simulator/truth", 1)
for topic, qos in (("/tf", 100), ("/tf_static", LATCHED)):
    rviz.node.create_subscription(
        TFMessage,
        topic,
        lambda tf: links.update(f"{t.header.frame_id} > {t.child_frame_id}" for t in tf.transforms),
        qos,
    )
poses = rviz.node.create_publisher(PoseWithCovarianceStamped, "/initialpose", 5)
goals = rviz.node.create_publisher(PoseStamped, "/goal_pose", 5)
rviz.until(lambda: "/map" in heard and poses.get_subscription_count() and goals.get_subscription_count(), "the stack")
rviz.pause(2)

estimate = PoseWithCovarianceStamped()
estimate.header.frame_id, estimate.header.stamp = "map", rviz.node.get_clock().now().to_msg()
estimate.pose.pose = pose(-1.85, -0.6, 0.15).pose
estimate.pose.covariance[0], estimate.pose.covariance[7], estimate.pose.covariance[35] = 0.25, 0.25, 0.0685
poses.publish(estimate)
rviz.until(lambda: "/amcl_pose" in heard and "/simulator/truth" in heard, "amcl_pose")

goal = pose(*GOAL)
goal.header.stamp = rviz.node.get_clock().now().to_msg()
goals.publish(goal)


def has_arrived():
    truth = heard["/simulator/truth"]
    x, y, yaw = flat(truth.pose.pose)
    return math.dist((x, y), GOAL[:2]) < 0.05 and abs(yaw - GOAL[2]) < 0.15 and truth.twist.twist.angular.z == 0


rviz.until(has_arrived, "the robot to arrive")
rviz.pause(1)
seen = {
    "map": [heard["/map"].info.width, heard["/map"].info.height, sorted(set(heard["/map"].data))],
    "planEnd": flat(heard["/plan"].poses[-1].pose),
    "amcl": flat(heard["/amcl_pose"].pose.pose),
    "truth": flat(heard["/simulator/truth"].pose.pose),
    "links": sorted(links),
}
print(json.dumps(seen))
