"""One of TurtleBot3's Gazebo worlds, with navigation."""

import os
import sys

from ament_index_python.packages import get_package_share_directory
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction
from launch.launch_description_sources import PythonLaunchDescriptionSource

from launch import LaunchDescription

sys.path.insert(0, os.path.dirname(__file__))
from trundle_arguments import gazebo_start, gazebo_values  # noqa: E402
from trundle_launch import STACK, declare, stack, values_of  # noqa: E402

DEFAULTS = {"map": "", "slam": "false", "explore": "false", "start": "", **STACK, "use_sim_time": "true"}


def start(context):
    world, x_pose, y_pose = (context.launch_configurations[name] for name in ("world", "x_pose", "y_pose"))
    x, y = gazebo_start(world, x_pose, y_pose)
    path = os.path.join(get_package_share_directory("turtlebot3_gazebo"), "launch", f"{world}.launch.py")
    gazebo = IncludeLaunchDescription(
        PythonLaunchDescriptionSource(path), launch_arguments=[("x_pose", x), ("y_pose", y)]
    )
    return [*stack(gazebo_values(values_of(context, DEFAULTS), world, x, y)), gazebo]


def generate_launch_description():
    own = [
        DeclareLaunchArgument(
            "world", default_value="turtlebot3_world", description="A launch file of turtlebot3_gazebo"
        ),
        DeclareLaunchArgument("x_pose", default_value="", description="Where the robot starts, in m"),
        DeclareLaunchArgument("y_pose", default_value="", description="Where the robot starts along y, in m"),
    ]
    return LaunchDescription([*own, *declare(DEFAULTS), OpaqueFunction(function=start)])
