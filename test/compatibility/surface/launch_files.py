"""Prints each launch file's arguments, and the flags that they set, as JSON. Stand-ins take the place of ROS."""

import json
import runpy
import sys
from pathlib import Path
from unittest.mock import MagicMock

actions = MagicMock()
for module in ("launch", "launch.launch_description_sources", "ament_index_python", "ament_index_python.packages"):
    sys.modules[module] = MagicMock()
sys.modules["launch.actions"] = actions

facts = {}
for path in sorted(Path(sys.argv[1]).glob("*.launch.py")):
    actions.DeclareLaunchArgument.reset_mock()
    runpy.run_path(str(path))["generate_launch_description"]()
    calls = actions.DeclareLaunchArgument.call_args_list
    facts[path.name] = [f"{call.args[0]}:={call.kwargs['default_value']}" for call in calls]

arguments = sys.modules["trundle_arguments"]
facts["flags"] = [" ".join([f"{name}:=1", *arguments.flags_for({name: "1"})]) for name in arguments.ARGUMENTS]
print(json.dumps(facts))
