"""SLAM, with navigation on the growing map."""

import os
import sys

sys.path.insert(0, os.path.dirname(__file__))
from trundle_launch import STACK, describe  # noqa: E402


def generate_launch_description():
    return describe({"graph": "", "explore": "false", "start": "", **STACK}, "--slam")
