#!/usr/bin/env bash
# Runs a command with ROS 2 and a built Trundle. It uses the sourced ROS if there is one, and otherwise installs
# one into .ros/ (Jazzy, or the distribution that TRUNDLE_TEST_DISTRO names).
set -eo pipefail
cd "$(dirname "$0")/.."
if [ -z "$ROS_DISTRO" ]; then
  distro=${TRUNDLE_TEST_DISTRO:-jazzy}
  if [ ! -e ".ros/$distro/complete" ]; then
    echo "Installing ROS 2 $distro into .ros/. This takes a few minutes, once."
    scripts/install-ros.sh ".ros/$distro" "$distro"
  fi
  source ".ros/$distro/setup.sh"
fi
export PATH=$PWD/node_modules/.bin:$PATH
npm run --silent build
node bin/trundle.js setup
exec "$@"
