import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { shippedFile } from '../../src/stack/settings.ts';

export const TRUNDLE = shippedFile('bin/trundle.js');

/** A folder with these files, for the length of a test. Gives the path of a name in it. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'trundle-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return (name = '') => join(folder, name);
}

/** Runs the built command, with no ROS sourced. */
export function trundle(...commandLine) {
  const env = { ...process.env, ROS_DISTRO: '', TURTLEBOT3_MODEL: '' };
  const { status, stdout, stderr } = spawnSync(process.execPath, [TRUNDLE, ...commandLine], {
    encoding: 'utf8',
    env,
  });
  return { status, stdout, stderr, json: commandLine.includes('--json') ? JSON.parse(stdout) : undefined };
}
