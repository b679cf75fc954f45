"""Writes the interface packages that have no wheel, from the field lists in interfaces.yaml.

Usage: write_interfaces.py FOLDER humble|jazzy|kilted|lyrical
"""

import sys
from pathlib import Path

import yaml

DISTROS = ["humble", "jazzy", "kilted", "lyrical"]
PARTS = {"msg": ["fields"], "srv": ["request", "response"], "action": ["goal", "result", "feedback"]}
DEPENDENCIES = {
    "tf2_msgs": ["geometry_msgs"],
    "map_msgs": ["std_msgs"],
    "geographic_msgs": ["geometry_msgs"],
    "nav2_msgs": ["builtin_interfaces", "std_msgs", "geometry_msgs", "nav_msgs", "action_msgs", "geographic_msgs"],
}
# Compiling a library's files as one saves reading the same headers for each type. Those of generator_c would clash.
UNITY_BUILD = """foreach(part generator_py typesupport_c typesupport_cpp typesupport_fastrtps_c typesupport_fastrtps_cpp
    typesupport_introspection_c typesupport_introspection_cpp)
  if(TARGET ${PROJECT_NAME}__rosidl_${part})
    set_target_properties(${PROJECT_NAME}__rosidl_${part} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
    target_compile_options(${PROJECT_NAME}__rosidl_${part} PRIVATE -w)
  endif()
endforeach()
"""

if len(sys.argv) != 3 or sys.argv[2] not in DISTROS:
    sys.exit(__doc__)
folder, distro = Path(sys.argv[1]), sys.argv[2]


def lines_of(entries):
    """The lines that hold for the distribution."""
    tagged = (next(iter(entry.items())) if isinstance(entry, dict) else (distro, entry) for entry in entries)
    return [line for distros, text in tagged if distro in distros.split() for line in text.split("; ")]


def text_of(definition, part):
    codes = lines_of(definition.get("codes", [])) if part == "result" else []
    # Without a comment, rosidl takes a result's constant and an equal one of the feedback for the same.
    lines = [*(f"uint16 {code} # An error code" for code in codes), *lines_of(definition.get(part, []))]
    return "".join(f"{line}\n" for line in lines)


for package, types in yaml.safe_load(Path(__file__).with_name("interfaces.yaml").read_text()).items():
    files = []
    for name, definition in types.items():
        if distro not in definition.get("only", distro).split():
            continue
        kind = name.split("/")[0]
        files.append(f"{name}.{kind}")
        path = folder / package / files[-1]
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("---\n".join(text_of(definition, part) for part in PARTS[kind]))
    needed = DEPENDENCIES[package]
    (folder / package / "package.xml").write_text(
        f'<package format="3"><name>{package}</name><version>0.0.0</version><description>For tests</description>'
        '<maintainer email="trundle@example.org">Trundle</maintainer><license>Apache-2.0</license>'
        "<buildtool_depend>ament_cmake</buildtool_depend>"
        + "".join(f"<depend>{name}</depend>" for name in needed)
        + "<member_of_group>rosidl_interface_packages</member_of_group>"
        "<export><build_type>ament_cmake</build_type></export></package>\n"
    )
    (folder / package / "CMakeLists.txt").write_text(
        f"cmake_minimum_required(VERSION 3.20)\nproject({package})\n"
        + "".join(f"find_package({name} REQUIRED)\n" for name in ["ament_cmake", "rosidl_default_generators", *needed])
        + f"rosidl_generate_interfaces({package} {' '.join(files)} DEPENDENCIES {' '.join(needed)})\n"
        + UNITY_BUILD
        + "ament_package()\n"
    )
