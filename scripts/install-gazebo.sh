#!/usr/bin/env bash
# For tests where turtlebot3_gazebo cannot be installed. Puts Gazebo Harmonic from conda-forge into FOLDER, and compiles
# test/gazebo/bridge.cpp against it and the sourced ROS. The lidar needs Mesa: on Debian, libgl1-mesa-dri and libegl1.
set -euo pipefail
folder=$(realpath -m "${1:?usage: install-gazebo.sh FOLDER}")
source=$(dirname "$(realpath "$0")")/../test/gazebo/bridge.cpp
bridge=$folder/bin/turtlebot3-bridge-${ROS_DISTRO:?source ROS 2 first}

if [ ! -x "$folder/bin/gz" ]; then
  if ! command -v micromamba > /dev/null; then
    echo "The Gazebo tests need turtlebot3_gazebo, or else micromamba to install Gazebo with. Install one of them." >&2
    exit 1
  fi
  echo "Installing Gazebo into $folder. This takes a few minutes, once."
  env -u LD_LIBRARY_PATH micromamba create --yes --quiet --prefix "$folder" --channel conda-forge gz-sim8 python=3.11
fi
[ "$bridge" -nt "$source" ] && exit

flags=()
for prefix in ${AMENT_PREFIX_PATH//:/ }; do
  for include in "$prefix"/include/*/; do flags+=(-isystem "$include"); done
  flags+=(-L"$prefix/lib")
done
for package in geometry_msgs nav_msgs rosgraph_msgs sensor_msgs std_msgs tf2_msgs; do
  flags+=("-l${package}__rosidl_typesupport_cpp")
done
read -ra gazebo < <(PKG_CONFIG_PATH="$folder/lib/pkgconfig" pkg-config --cflags --libs gz-transport13)

# Gazebo's libraries need the C++ runtime that came with them.
g++ -O1 "$source" -o "$bridge.new" "${gazebo[@]}" "${flags[@]}" -lrcl -lrcutils -pthread \
  -Wl,--as-needed,--disable-new-dtags,-rpath,"$folder/lib"
mv "$bridge.new" "$bridge"
