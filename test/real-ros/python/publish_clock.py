"""Publishes the computer's time on /clock, evenly, so many times a second. It is reliable, as ros_gz_bridge is."""

import sys
import time

import rclpy
from rosgraph_msgs.msg import Clock

period = 1 / float(sys.argv[1])
rclpy.init()
publisher = rclpy.create_node("clock").create_publisher(Clock, "/clock", 10)
due = time.time()
while rclpy.ok():
    message = Clock()
    message.clock.sec, message.clock.nanosec = divmod(time.time_ns(), 10**9)
    publisher.publish(message)
    due += period
    time.sleep(max(0, due - time.time()))
