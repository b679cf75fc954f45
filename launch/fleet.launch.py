"""Several robots in Trundle's own simulator, each with its whole stack in its namespace."""

import os
import sys

sys.path.insert(0, os.path.dirname(__file__))
from trundle_launch import STACK, describe  # noqa: E402


def generate_launch_description():
    defaults = {**STACK, "map": "turtlebot3_world", "robots": "2", "composed": "true", "web": "true", "rviz": "false"}
    return describe(defaults, "--sim")
