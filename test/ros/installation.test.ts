import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, expect, it, vi } from 'vitest';
import { findRclnodejs, isTypeInstalled, pinnedVersion } from '../../src/ros/rclnodejs/installation.ts';
import { repairInstallation } from '../../src/ros/rclnodejs/repair.ts';
import { shippedFile } from '../../src/stack/settings.ts';
import { scratch } from '../support/files.ts';

afterEach(() => vi.unstubAllEnvs());

const PACKAGES =
  'diagnostic_msgs geometry_msgs nav_msgs rcl_interfaces rosgraph_msgs sensor_msgs std_msgs std_srvs tf2_msgs'.split(
    ' ',
  );

/** An npm that runs no install scripts, as npm 12. Given a range, it takes a later release. */
const NPM = `#!${process.execPath}
const fs = require('fs');
const asked = require(process.cwd() + '/package.json').dependencies.rclnodejs;
fs.cpSync(__dirname + '/../release', 'node_modules/rclnodejs', { recursive: true });
fs.writeFileSync('node_modules/rclnodejs/package.json', JSON.stringify({ version: /^\\d/.test(asked) ? asked : '2.99.0' }));`;
const INSTALL = `const fs = require('fs');
fs.mkdirSync('build/Release', { recursive: true });
fs.writeFileSync('build/Release/rclnodejs.node', '');
fs.writeFileSync('build/rclnodejs.target.mk', '-DROS_VERSION=2605');`;
/** Like the real one, it needs the binary and fails without a word. */
const GENERATE = `const fs = require('fs');
if (fs.existsSync('build/Release/rclnodejs.node'))
  for (const name of ${JSON.stringify(PACKAGES)}) fs.mkdirSync('generated/' + name, { recursive: true });`;

function lyrical(files = {}) {
  const path = scratch();
  const index = PACKAGES.map((name) => [`share/ament_index/resource_index/packages/${name}`, '']);
  for (const [name, text] of Object.entries({
    ...Object.fromEntries(index),
    'bin/npm': NPM,
    'release/scripts/install.cjs': INSTALL,
    'release/scripts/generate_messages.cjs': GENERATE,
    ...files,
  })) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), text, { mode: 0o755 });
  }
  const env = {
    ROS_DISTRO: 'lyrical',
    AMENT_PREFIX_PATH: path(''),
    TRUNDLE_CACHE: path(''),
    PATH: path('bin'),
  };
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  return path;
}

const CACHED = 'rclnodejs-lyrical/node_modules/rclnodejs';
const cached = (version, release) => ({
  [`${CACHED}/package.json`]: JSON.stringify({ version }),
  [`${CACHED}/build/Release/rclnodejs.node`]: '',
  [`${CACHED}/build/rclnodejs.target.mk`]: `-DROS_VERSION=${release}`,
});

it('pins rclnodejs to the release of the lock file', () => {
  const { packages } = JSON.parse(readFileSync(shippedFile('package-lock.json'), 'utf8'));
  expect(pinnedVersion()).toBe(packages['node_modules/rclnodejs'].version);
});

it('tells which types of an installed package are there', () => {
  lyrical({ 'share/nav2_msgs/action/Spin.idl': '' });
  const types = ['Spin', 'Spin_FeedbackMessage', 'DockRobot'].map((name) => `nav2_msgs/action/${name}`);
  expect(types.map(isTypeInstalled)).toEqual([true, true, false]);
});

it.each([
  ['there is none', {}],
  ['another release is there', cached('2.99.0', 2605)],
  ['it was built for another distribution', cached(pinnedVersion(), 2505)],
])('builds the pinned rclnodejs without install scripts when %s', (_, files) => {
  const path = lyrical(files);
  expect(findRclnodejs()).not.toBe(path(CACHED));
  repairInstallation(() => undefined);
  expect(findRclnodejs()).toBe(path(CACHED));
});

it('generates the bindings again when a message package has been upgraded, and only then', async () => {
  const index = 'share/ament_index/resource_index/rosidl_interfaces/std_msgs';
  const path = lyrical({ [index]: 'msg/Bool.msg' });
  repairInstallation(() => undefined);
  const said = [];
  repairInstallation((text) => said.push(text));
  // File times are only good to a tick of the kernel's clock.
  await sleep(20);
  writeFileSync(path(index), 'msg/Bool.msg\nmsg/String.msg');
  repairInstallation((text) => said.push(text));
  expect(said).toEqual(['Generating bindings for std_msgs.']);
});
