"""Turns launch arguments into the flags of `trundle up`, which decides what to run. Needs no ROS."""

import json
import subprocess

# Each launch argument: the flag that it sets, whether that flag is a switch, and its description.
ARGUMENTS = {
    "map": ("--map", False, "A map YAML file, or turtlebot3_world or house"),
    "slam": ("--slam", True, "Start with no map, and make one"),
    "explore": ("--explore", True, "Map everything, with nobody driving"),
    "fleet": ("--fleet", True, "Cooperate with the robots in other namespaces"),
    "robots": ("--robots", False, "How many robots to simulate"),
    "graph": ("--graph", False, "A pose graph to resume from if it exists, and to save to"),
    "keepout_mask": ("--keepout", False, "A Nav2 keep-out mask's YAML file"),
    "speed_mask": ("--speed-mask", False, "A Nav2 speed mask's YAML file"),
    "allow_missing_zones": ("--allow-missing-zones", True, "Start although a keep-out or stop zone cannot be honoured"),
    "params_file": ("--params", False, "A Trundle or Nav2 parameter file"),
    "plugin": ("--plugin", False, "Plugin files or packages, with commas between them"),
    "planner": ("--planner", False, "The global planner, which may be a plugin's"),
    "local_planner": ("--local-planner", False, "The controller, which may be a plugin's"),
    "use_sim_time": ("--use-sim-time", True, "Take the time from /clock"),
    "namespace": ("--namespace", False, "The robot's namespace"),
    "robot": ("--robot", False, "burger, waffle, waffle_pi or a preset file; by default TURTLEBOT3_MODEL"),
    "start": ("--start", False, "Where the robot is, as X,Y,YAW; otherwise it finds itself"),
    "composed": ("--composed", True, "Run the navigation nodes in one process; the guard keeps its own"),
    "guard": ("--guard", False, "here, or elsewhere if guard.launch.py runs on the robot"),
    "web": ("--web", True, "Also serve the browser console"),
    "rviz": (None, True, "Start RViz, if it is installed"),
}


def is_true(name, text):
    if text.lower() not in ("true", "false", "1", "0", ""):
        raise ValueError(f"{name}:={text} must be true or false")
    return text.lower() in ("true", "1")


def flags_for(values):
    flags = []
    for name, text in values.items():
        flag, is_switch, _ = ARGUMENTS[name]
        if name == "plugin":
            flags.extend(f"{flag}={one.strip()}" for one in text.split(",") if one.strip())
        elif flag and (is_true(name, text) if is_switch else text):
            flags.append(flag if is_switch else f"{flag}={text}")
    return flags


def processes_for(trundle, values, extra_flags):
    """Each process as {name, command}. Trundle explains any refusal on standard error."""
    command = [trundle, "up", "--dry-run", *flags_for(values), *extra_flags]
    result = subprocess.run(command, stdout=subprocess.PIPE, check=False)
    if result.returncode != 0:
        raise RuntimeError("Trundle cannot start: see its message above")
    return json.loads(result.stdout)["processes"]


def rviz_arguments(namespace):
    """The configuration's topics are relative, so RViz only has to run in the robot's namespace."""
    return ["-r", "__ns:=/" + namespace.strip("/")]


def gazebo_start(world, x_pose, y_pose):
    """Where Gazebo is to put the robot: as given, or where TurtleBot3's own launch file would."""
    usual = ("-2.0", "-0.5") if world in ("turtlebot3_world", "turtlebot3_house") else ("0.0", "0.0")
    return x_pose or usual[0], y_pose or usual[1]


def gazebo_values(values, world, x, y):
    """Only turtlebot3_world has a shipped map, and only that map is known to share Gazebo's frame."""
    if values["map"] or is_true("slam", values.get("slam", "")) or world != "turtlebot3_world":
        return values
    return {**values, "map": "turtlebot3_world", "start": values["start"] or f"{x},{y},0"}
