"""The guard alone, for the robot's computer. Start the rest elsewhere with guard:=elsewhere."""

import os
import sys

sys.path.insert(0, os.path.dirname(__file__))
from trundle_launch import COMMON, describe  # noqa: E402


def generate_launch_description():
    return describe(COMMON, "--guard=only")
