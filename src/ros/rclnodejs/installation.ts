import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import type { Rcl } from './binding.ts';

/** ROS 2 cannot be used from this shell. The message gives the remedy. */
export class RosUnavailable extends Error {}

export function isPackageInstalled(name: string): boolean {
  const prefixes = process.env.AMENT_PREFIX_PATH?.split(delimiter) ?? [];
  return prefixes.some((prefix) =>
    existsSync(join(prefix, 'share/ament_index/resource_index/packages', name)),
  );
}

export function hasBinding(rcl: Rcl, type: string): boolean {
  try {
    return Boolean(rcl.require(type));
  } catch {
    return false;
  }
}

export function checkSourced(): void {
  if (process.env.ROS_DISTRO && process.env.AMENT_PREFIX_PATH) return;
  throw new RosUnavailable(
    'This command needs ROS 2, and none is sourced. Run "source /opt/ros/jazzy/setup.bash" (or your distribution\'s) first. ' +
      '"trundle sim" works without ROS.',
  );
}

export function loadRclnodejs(): Rcl {
  checkSourced();
  try {
    return createRequire(import.meta.url)('rclnodejs') as Rcl;
  } catch (error) {
    throw new RosUnavailable(
      'rclnodejs is not installed. Run "npm install" in Trundle\'s folder, with ROS 2 sourced.',
      { cause: error },
    );
  }
}
