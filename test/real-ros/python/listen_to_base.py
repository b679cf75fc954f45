"""Prints each command on cmd_vel as a line of JSON."""

import json
import time

import rclpy
from geometry_msgs.msg import TwistStamped


def show(message):
    v, w = message.twist.linear.x, message.twist.angular.z
    print(json.dumps({"time": time.time(), "v": v, "still": v == 0 and w == 0}))


rclpy.init()
node = rclpy.create_node("base_listener")
node.create_subscription(TwistStamped, "cmd_vel", show, 10)
try:
    rclpy.spin(node)
except (KeyboardInterrupt, rclpy.executors.ExternalShutdownException):
    pass
