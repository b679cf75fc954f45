#!/usr/bin/env bash
# The gz command of the Gazebo that install-gazebo.sh put into FOLDER, kept apart from ROS's libraries.
folder=$(realpath "${1:?usage: gz.sh FOLDER ARGUMENTS...}")
models=$GZ_SIM_RESOURCE_PATH
unset LD_LIBRARY_PATH PYTHONPATH DISPLAY
export CONDA_PREFIX=$folder PATH=$folder/bin:$PATH
for script in "$folder"/etc/conda/activate.d/*.sh; do source "$script"; done
GZ_SIM_RESOURCE_PATH=$models exec gz "${@:2}"
