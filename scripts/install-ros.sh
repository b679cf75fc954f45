#!/usr/bin/env bash
# Installs real ROS 2 (rcl, Fast DDS, rclpy, colcon) from Python wheels, for tests on a machine without ROS.
# Usage: install-ros.sh FOLDER jazzy|kilted; then: source FOLDER/setup.sh
set -euo pipefail
here=$(dirname "$(realpath "$0")")
root=$(realpath -m "$1")
distro=$2
prefix=$root/prefix

python3 -m venv "$prefix"
wheels=('rclpy[fastrtps]' common-interfaces action-msgs lifecycle-msgs rosgraph-msgs ament-package ament-cmake
  ament-cmake-{include-directories,ros,gmock,gtest,pytest} rosidl-{core-generators,default-generators,default-runtime})
if [ "$distro" = jazzy ]; then wheels+=(python-cmake-module); else wheels+=(ament-cmake-ros-core); fi
"$prefix/bin/pip" install --quiet --disable-pip-version-check \
  "${wheels[@]/#/ros-$distro-}" colcon-common-extensions patchelf

site=$(echo "$prefix"/lib/python3*/site-packages)
cat > "$root/setup.sh" <<EOF
export PATH="$prefix/bin:\$PATH"
export AMENT_PREFIX_PATH="$prefix" CMAKE_PREFIX_PATH="$prefix"
export LD_LIBRARY_PATH="$prefix/lib$(printf ':%s' "$site"/ros_*.libs)"
export ROS_DISTRO=$distro ROS_VERSION=2 ROS_PYTHON_VERSION=3 ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST
export _ROS_WHEELS_BOOTSTRAP_COMPLETE=1 TRUNDLE_CACHE="$root"
EOF
source "$root/setup.sh"

# The wheels' CMake files name include folders of the computer that built them.
python_include=$(python -c 'import sysconfig; print(sysconfig.get_paths()["include"])')
numpy_include=$(python -c 'import numpy; print(numpy.get_include())')
{ grep -rlZ --include='*.cmake' /opt/python/ "$prefix/share" || true; } | xargs -0 -r sed -i -E \
  -e "s|/opt/python/[^;\"]*/numpy/[^;\"]*|$numpy_include|g" \
  -e "s|/opt/python/[^;\"]*/include/python[^;\"]*|$python_include|g"

# rcl is linked to Python bindings that it never calls, and that cannot load inside Node.
for library in "$prefix"/lib/librcl{,_action,_lifecycle}.so; do
  for needed in $(patchelf --print-needed "$library" | grep generator_py); do
    patchelf --remove-needed "$needed" "$library"
  done
done

# rclnodejs finds the headers by the place of this command.
printf '#!/bin/sh\necho "The ros2 command is not among the wheels." >&2\nexit 1\n' > "$prefix/bin/ros2"
chmod +x "$prefix/bin/ros2"

python "$here/write_interfaces.py" "$root/src" "$distro"
cd "$root"
colcon --log-level error build --base-paths src --merge-install --cmake-args -DBUILD_TESTING=OFF
echo "COLCON_CURRENT_PREFIX=\"$root/install\" . \"$root/install/local_setup.sh\"" >> setup.sh
touch complete
