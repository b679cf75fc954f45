"""Prints what rcl gives the node /robot1/probe from each parameter file, or null where it refuses the file."""

import json
import math
import sys

import rclpy
from rclpy.context import Context
from rclpy.node import Node


def plain(value):
    if isinstance(value, float) and not math.isfinite(value):
        return {"number": json.dumps(value)}
    return value if isinstance(value, (bool, int, float, str)) else [plain(item) for item in value]


def read(path, context):
    try:
        node = Node(
            "probe",
            namespace="/robot1",
            context=context,
            cli_args=["--ros-args", "--params-file", path],
            enable_rosout=False,
            start_parameter_services=False,
        )
    except Exception:
        return None
    values = {name: plain(parameter.value) for name, parameter in node._parameter_overrides.items()}
    node.destroy_node()
    return values


context = Context()
rclpy.init(args=[], context=context)
print(json.dumps({"files": [read(path, context) for path in sys.argv[1:]]}))
context.shutdown()
