import { spawnSync } from 'node:child_process';
import { accessSync, constants, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '../../formats/files.ts';
import { messageOf } from '../../formats/input-error.ts';
import {
  distroStamp,
  findRclnodejs,
  outdatedPackages,
  pinnedVersion,
  privateFolder,
  RosUnavailable,
  sourcedDistro,
  unboundPackages,
} from './installation.ts';

/** Makes rclnodejs fit the sourced ROS 2, if it does not: built for it, and knowing its message packages. */
export function repairInstallation(say: (text: string) => void): void {
  let folder = findRclnodejs();
  if (!folder || (unboundPackages(folder).length > 0 && !isWritable(folder))) {
    say(
      `Building rclnodejs for ROS 2 ${sourcedDistro()} in ${privateFolder()}. This takes a minute or two, once.`,
    );
    folder = install(privateFolder());
  }
  const stale = [...unboundPackages(folder), ...(isWritable(folder) ? outdatedPackages(folder) : [])];
  if (stale.length > 0) {
    say(`Generating bindings for ${stale.join(', ')}.`);
    runIn(folder, process.execPath, ['scripts/generate_messages.cjs']);
  }
  // The generator reports success whatever happens.
  const unbound = unboundPackages(folder);
  if (unbound.length > 0) {
    throw new RosUnavailable(
      `No bindings came out for ${unbound.join(', ')}. Run "npx generate-ros-messages" in ${folder} to see why.`,
    );
  }
  // Other nodes may be starting, and one that read this half written would give up.
  if (!existsSync(distroStamp(folder)) && isWritable(folder))
    writeAtomically(distroStamp(folder), sourcedDistro());
}

function install(project: string): string {
  // Its build calls rimraf without depending on it.
  const dependencies = { rclnodejs: pinnedVersion(), rimraf: '^6' };
  try {
    rmSync(join(project, 'node_modules'), { recursive: true, force: true });
    mkdirSync(project, { recursive: true });
    writeFileSync(join(project, 'package.json'), JSON.stringify({ private: true, dependencies }));
  } catch (error) {
    throw new RosUnavailable(
      `Cannot write to ${project}: ${messageOf(error)}. Set TRUNDLE_CACHE to a writable folder.`,
    );
  }
  // npm 12 skips install scripts, as does any npm with ignore-scripts set. So none is relied on, and this one is run by hand.
  runIn(project, 'npm', ['install', '--prefix', project, '--ignore-scripts', '--no-audit', '--no-fund']);
  const folder = join(project, 'node_modules/rclnodejs');
  runIn(folder, process.execPath, ['scripts/install.cjs']);
  return folder;
}

function runIn(cwd: string, command: string, commandLine: string[]): void {
  const { status, stderr, error } = spawnSync(command, commandLine, {
    cwd,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  if (status === 0) return;
  const cause = error?.message ?? stderr.trim().split('\n').slice(-15).join('\n');
  throw new RosUnavailable(
    `${cause}\nSetting up rclnodejs failed. It needs npm, a network, Python and a C++ compiler ("sudo apt install build-essential").`,
  );
}

function isWritable(folder: string): boolean {
  try {
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}
