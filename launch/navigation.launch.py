"""Navigation on a map."""

import os
import sys

sys.path.insert(0, os.path.dirname(__file__))
from trundle_launch import STACK, describe  # noqa: E402


def generate_launch_description():
    return describe({"map": "", "start": "", "keepout_mask": "", "speed_mask": "", "fleet": "false", **STACK})
