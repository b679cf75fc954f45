"""What the launch files share."""

import os
import shutil

from ament_index_python.packages import get_package_prefix, get_package_share_directory
from launch.actions import DeclareLaunchArgument, ExecuteProcess, OpaqueFunction
from trundle_arguments import ARGUMENTS, is_true, processes_for, rviz_arguments

from launch import LaunchDescription

COMMON = {"params_file": "", "allow_missing_zones": "false", "use_sim_time": "false", "namespace": "", "robot": ""}
PLUGINS = {"plugin": "", "planner": "", "local_planner": ""}
STACK = {**COMMON, **PLUGINS, "composed": "false", "guard": "here", "web": "false", "rviz": "true"}


def declare(defaults):
    return [
        DeclareLaunchArgument(name, default_value=text, description=ARGUMENTS[name][2])
        for name, text in defaults.items()
    ]


def values_of(context, defaults):
    return {name: context.launch_configurations[name] for name in defaults}


def stack(values, flags=()):
    trundle = os.path.join(get_package_prefix("trundle"), "lib", "trundle", "trundle")
    actions = [
        ExecuteProcess(
            name=process["name"],
            cmd=process["command"],
            additional_env=process["env"],
            output="screen",
            respawn=True,
            respawn_delay=1.0,
        )
        for process in processes_for(trundle, values, flags)
    ]
    if is_true("rviz", values.get("rviz", "")) and shutil.which("rviz2"):
        config = os.path.join(get_package_share_directory("trundle"), "config", "trundle.rviz")
        clock = f"use_sim_time:={is_true('use_sim_time', values['use_sim_time'])}"
        command = ["rviz2", "-d", config, "--ros-args", "-p", clock, *rviz_arguments(values["namespace"])]
        actions.append(ExecuteProcess(cmd=command))
    return actions


def describe(defaults, *flags):
    start = OpaqueFunction(function=lambda context: stack(values_of(context, defaults), flags))
    return LaunchDescription([*declare(defaults), start])
