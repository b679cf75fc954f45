"""What the rclpy clients share. None of it comes from Trundle."""

import math
import time

import rclpy
from geometry_msgs.msg import PoseStamped
from rclpy.qos import DurabilityPolicy, QoSProfile

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def pose(x, y, yaw=0.0):
    message = PoseStamped()
    message.header.frame_id = "map"
    message.pose.position.x, message.pose.position.y = float(x), float(y)
    message.pose.orientation.z, message.pose.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
    return message


def flat(message):
    return [message.position.x, message.position.y, 2 * math.atan2(message.orientation.z, message.orientation.w)]


class Client:
    def __init__(self, name):
        rclpy.init()
        self.node = rclpy.create_node(name)
        self.heard = {}

    def listen(self, kind, topic, qos):
        """Keeps the topic's last message in `heard`."""
        self.node.create_subscription(kind, topic, lambda message: self.heard.update({topic: message}), qos)

    def until(self, condition, what, seconds=90):
        end = time.monotonic() + seconds
        while not condition():
            if time.monotonic() > end:
                raise TimeoutError(f"Gave up waiting for {what}")
            rclpy.spin_once(self.node, timeout_sec=0.05)

    def pause(self, seconds):
        end = time.monotonic() + seconds
        self.until(lambda: time.monotonic() > end, "time to pass")
