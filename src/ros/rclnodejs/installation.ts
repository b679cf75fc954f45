import { existsSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import type { Rcl } from './binding.ts';

/** ROS 2 cannot be used from this shell. The message gives the remedy. */
export class RosUnavailable extends Error {}

const REQUIRED_PACKAGES = [
  'diagnostic_msgs',
  'geometry_msgs',
  'nav_msgs',
  'rcl_interfaces',
  'rosgraph_msgs',
  'sensor_msgs',
  'std_msgs',
  'std_srvs',
  'tf2_msgs',
];
const OPTIONAL_PACKAGES = ['lifecycle_msgs', 'map_msgs', 'nav2_msgs', 'visualization_msgs'];
const load = createRequire(import.meta.url);

function isShared(path: string): boolean {
  const prefixes = process.env.AMENT_PREFIX_PATH?.split(delimiter) ?? [];
  return prefixes.some((prefix) => existsSync(join(prefix, 'share', path)));
}

function isPackageInstalled(name: string): boolean {
  return isShared(`ament_index/resource_index/packages/${name}`);
}

/**
 * A package has other types in each distribution. Asked for one that is not there, rclnodejs searches every workspace
 * and prints errors. The parts of an action or a service, such as `Spin_Goal`, lie in its file.
 */
export function isTypeInstalled(type: string): boolean {
  return isShared(`${type.replace(/_[A-Z]\w*$/, '')}.idl`);
}

export function hasBinding(rcl: Rcl, type: string): boolean {
  try {
    return Boolean(rcl.require(type));
  } catch {
    return false;
  }
}

/** Gives the sourced distribution, if it has all that Trundle needs. */
export function sourcedDistro(): string {
  const { ROS_DISTRO: distro, AMENT_PREFIX_PATH: prefixes } = process.env;
  if (!distro || !prefixes) {
    throw new RosUnavailable(
      'This command needs ROS 2, and none is sourced. Run "source /opt/ros/jazzy/setup.bash" (or your distribution\'s) first. ' +
        '"trundle sim" works without ROS.',
    );
  }
  const missing = REQUIRED_PACKAGES.filter((name) => !isPackageInstalled(name));
  if (missing.length === 0) return distro;
  const debs = missing.map((name) => `ros-${distro}-${name.replaceAll('_', '-')}`);
  throw new RosUnavailable(`ROS 2 lacks ${missing.join(', ')}. Run "sudo apt install ${debs.join(' ')}".`);
}

/** Where `trundle setup` builds rclnodejs when the one that npm installed is missing or unfit. */
export function privateFolder(): string {
  const { TRUNDLE_CACHE, XDG_CACHE_HOME } = process.env;
  const cache = TRUNDLE_CACHE || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'trundle');
  return join(cache, `rclnodejs-${sourcedDistro()}`);
}

/** The one release of rclnodejs that Trundle works with, since it reaches into that release's executor. */
export function pinnedVersion(): string {
  const manifest = load('../../../package.json') as { optionalDependencies: { rclnodejs: string } };
  return manifest.optionalDependencies.rclnodejs;
}

/** The folder of an rclnodejs of the pinned release that is built for the sourced distribution. */
export function findRclnodejs(): string | undefined {
  const candidates = [join(privateFolder(), 'node_modules/rclnodejs')];
  try {
    candidates.push(dirname(load.resolve('rclnodejs/package.json')));
  } catch {
    // npm drops it without a word when no ROS is sourced.
  }
  return candidates.find(
    (folder) => versionIn(folder) === pinnedVersion() && isBuiltFor(folder, sourcedDistro()),
  );
}

/** The installed interface packages for which rclnodejs has generated nothing. */
export function unboundPackages(folder: string): string[] {
  const wanted = [...REQUIRED_PACKAGES, ...OPTIONAL_PACKAGES].filter(isPackageInstalled);
  return wanted.filter((name) => !existsSync(join(folder, 'generated', name)));
}

/** The interface packages that were installed again, perhaps with other types, after their bindings were generated. */
export function outdatedPackages(folder: string): string[] {
  // A package manager keeps the time at which a file was written, but not that of its last change of state.
  const changedAt = (path: string): number => statSync(path, { throwIfNoEntry: false })?.ctimeMs ?? NaN;
  const prefixes = process.env.AMENT_PREFIX_PATH?.split(delimiter) ?? [];
  return [...REQUIRED_PACKAGES, ...OPTIONAL_PACKAGES].filter((name) =>
    prefixes.some(
      (prefix) =>
        changedAt(join(prefix, 'share/ament_index/resource_index/rosidl_interfaces', name)) >
        changedAt(join(folder, 'generated', name)),
    ),
  );
}

export function loadRclnodejs(): Rcl {
  const folder = findRclnodejs();
  const remedy = 'Run "trundle setup" once ("ros2 run trundle trundle setup" in a workspace).';
  if (!folder)
    throw new RosUnavailable(
      `rclnodejs ${pinnedVersion()} is not built for ROS 2 ${sourcedDistro()}. ${remedy}`,
    );
  const unbound = unboundPackages(folder);
  if (unbound.length > 0)
    throw new RosUnavailable(`rclnodejs does not know ${unbound.join(', ')} yet. ${remedy}`);
  return load(folder) as Rcl;
}

/** The file in which `trundle setup` notes the distribution that a prebuilt rclnodejs was prepared for. */
export function distroStamp(folder: string): string {
  return join(folder, 'trundle-distro');
}

function versionIn(folder: string): string | undefined {
  try {
    return (JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as { version?: string }).version;
  } catch {
    return undefined;
  }
}

function isBuiltFor(folder: string, distro: string): boolean {
  if (existsSync(distroStamp(folder))) return readFileSync(distroStamp(folder), 'utf8') === distro;
  // A build from source records its ROS_VERSION, the month of the release. A prebuilt binary is picked at each start.
  const makefile = join(folder, 'build/rclnodejs.target.mk');
  if (!existsSync(makefile)) return existsSync(join(folder, 'generated'));
  const release = { humble: 2205, jazzy: 2405, kilted: 2505, lyrical: 2605, rolling: 5000 }[distro];
  const built = existsSync(join(folder, 'build/Release/rclnodejs.node'));
  return built && (!release || readFileSync(makefile, 'utf8').includes(`ROS_VERSION=${release}`));
}
