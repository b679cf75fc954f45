// What the stack costs on real ROS 2, beside a bare rclnodejs node. "up" and the guard are counted; the simulator is not.
// scripts/with-ros.sh tsx bench/cost.ts DATA [--part composed]… [--seconds 40] [--log]
import { spawnSync } from 'node:child_process';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { until, withNode } from '../src/cli/support/connect.ts';
import { readGraph } from '../src/formats/graph-file.ts';
import { readMap, writeMap } from '../src/formats/map-file.ts';
import type { Grid } from '../src/maps/grid.ts';
import type { Pose } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { MAP_FRAME, toHeader, toPath } from '../src/messages/convert.ts';
import { Path, Trigger } from '../src/messages/standard.ts';
import { TOPICS } from '../src/messages/channels.ts';
import { RELIABLE, type RosNode } from '../src/ros/node.ts';
import { findRclnodejs } from '../src/ros/rclnodejs/installation.ts';
import { Places } from '../src/sim/places.ts';
import { shippedFile } from '../src/stack/settings.ts';
import { Program, trundle, useNewDomain } from '../test/support/processes.ts';
import { Driver } from './ros/driver.ts';
import { cpuOver, family, megabytes } from './ros/usage.ts';
import { dataFolder, machine, publicMap, quantile } from './support.ts';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    log: { type: 'boolean' },
    part: { type: 'string', multiple: true },
    seconds: { type: 'string', default: '40' },
  },
});
const seconds = Number(flags.seconds);
const folder = mkdtempSync(join(tmpdir(), 'trundle-cost-'));
const beside = (own: number, bare: number, unit: string): string =>
  `${own.toFixed(1)} ${unit} (${(own / bare).toFixed(2)} × ${bare.toFixed(1)})`;

interface Scene {
  readonly world: string;
  readonly start: Pose;
  draw(): Pose;
}

async function simulate(grid: Grid, given?: Pose): Promise<Scene> {
  const [world] = writeMap(join(folder, 'world'), grid).filter((file) => file.endsWith('.yaml'));
  const [places, random] = [new Places(grid, 0.105), new Random(1)];
  const start = given ?? (places.random(random) as Pose);
  const values = { world, x_pose: start.x, y_pose: start.y, yaw_pose: start.yaw };
  trundle(
    'node',
    'simulator',
    '--ros-args',
    ...Object.entries(values).flatMap((pair) => ['-p', pair.join(':=')]),
  );
  await sleep(4000);
  return { world, start, draw: () => places.random(random, start, 12) as Pose };
}

function up({ world, start }: Scene, ...more: string[]): Program {
  const map = more.includes('--slam') ? [] : ['--map', world];
  return trundle('up', ...map, `--start=${start.x},${start.y},${start.yaw}`, ...more);
}

/** The times are until the bare node's first scan, and those of `Driver.start`. */
async function startBoth(
  node: RosNode,
  scene: Scene,
  more: string[],
): Promise<{ bare: Program; stack: Program; driver: Driver; times: number[] }> {
  const began = node.uptime();
  const bare = new Program(process.execPath, [shippedFile('bench/ros/bare-node.js'), findRclnodejs()]);
  await until(() => bare.lines.length > 0, 60);
  const bareStart = node.uptime() - began;
  const [stack, driver] = [up(scene, ...more), new Driver(node)];
  const times = [bareStart, ...(await driver.start(() => scene.draw()))];
  return { bare, stack, driver, times };
}

async function measure(node: RosNode, grid: Grid, ...more: string[]): Promise<void> {
  const scene = await simulate(grid);
  const starts: number[][] = [];
  // Discovery now and then loses three seconds, for any node; so starts are compared by their medians.
  for (let left = 10; left > 0; left--) {
    const { bare, stack, driver, times } = await startBoth(node, scene, more);
    starts.push(times);
    driver.stop();
    await Promise.all([bare.interrupt(), stack.interrupt()]);
    await sleep(500);
  }
  const { bare, stack, driver, times } = await startBoth(node, scene, more);
  const [bareStart, start, setOff] = times.map((time, i) =>
    quantile([time, ...starts.map((each) => each[i])], 0.5),
  );
  const groups = [family(stack.child.pid), [bare.child.pid]];
  // Until the compiler has done most of its work.
  await sleep(1000 * seconds);
  const driving = await cpuOver(seconds, ...groups, ...groups[0].map((pid) => [pid]));
  const each = groups[0].map((pid, i) => `${megabytes([pid]).toFixed(0)} MB ${driving[i + 2].toFixed(1)} %`);
  const memory = [...groups, groups[0].slice(1)].map(megabytes);
  const timing = await driver.time(() => sleep(500 * seconds));
  driver.stop();
  await trundle('stop').exited;
  await trundle('stop', '--release').exited;
  const idle = await cpuOver(seconds / 4, ...groups);
  console.log(
    `  goal accepted after ${beside(start, bareStart, 's')}, under way after ${setOff.toFixed(1)} s`,
  );
  console.log(
    `  memory ${beside(memory[0], memory[1], 'MB')}; without "up", as under ros2 launch, ${beside(memory[2], memory[1], 'MB')}`,
  );
  console.log(`  CPU driving ${beside(driving[0], driving[1], '%')}, idle ${beside(idle[0], idle[1], '%')}`);
  console.log(`  ${timing}\n  by process: ${each.join('; ')}`);
}

/** Times control while `begin` is called again each time that it is done. */
async function timeDuring(driver: Driver, what: string, begin: (onDone: () => void) => void): Promise<void> {
  let count = 0;
  const timing = await driver.time(async () => {
    for (const end = Date.now() + 1000 * seconds; Date.now() < end; count++) await new Promise<void>(begin);
  });
  driver.stop();
  console.log(
    `  during ${count} ${what}, back to back: ${timing}`,
    ...new Set(driver.results.map(({ reason }) => reason)),
  );
}

async function longPlans(node: RosNode, ...more: string[]): Promise<void> {
  const scene = await simulate(publicMap(positionals[0], 'nav2_warehouse'));
  const params = join(folder, 'rrtstar.yaml');
  writeFileSync(params, 'planner: { ros__parameters: { planner: rrtstar } }');
  const [driver, requests] = [new Driver(node), node.publisher(Path, TOPICS.planRequest, RELIABLE)];
  let onPlan = (): void => undefined;
  const lengths: number[] = [];
  node.subscribe(Path, 'plan', RELIABLE, ({ poses }) => (lengths.push(poses.length), onPlan()));
  up(scene, '--params', params, ...more);
  await driver.start(() => scene.draw());
  await until(() => driver.goals.status?.remaining > 0, 60);
  await timeDuring(driver, 'RRT* plans', (onDone) => {
    onPlan = onDone;
    requests.publish(toPath(toHeader(node.now(), MAP_FRAME), [scene.draw(), scene.draw()]));
  });
  console.log(`  ${lengths.filter(Boolean).length} of ${lengths.length} plans found a path`);
}

/** Saving does all that closing a loop does, and more: it solves the whole graph, and draws and writes it. */
async function loopClosures(node: RosNode, ...more: string[]): Promise<void> {
  const prefix = join(folder, 'intel');
  await trundle('slam', join(dataFolder(positionals[0]), 'slam/intel.clf.gz'), '--out', prefix).exited;
  const scene = await simulate(readMap(`${prefix}.yaml`).grid, readGraph(`${prefix}.graph`).pose);
  const [driver, saver] = [new Driver(node), node.client(Trigger, 'slam/save_graph')];
  up(scene, '--slam', '--graph', `${prefix}.graph`, ...more);
  await driver.start(() => scene.draw());
  await until(() => driver.goals.status?.remaining > 0, 60);
  await timeDuring(driver, 'solves of the Intel graph', (onDone) => saver.call({}, () => onDone()));
}

async function oneCore(node: RosNode): Promise<void> {
  const scene = await simulate(publicMap(positionals[0], 'tb3_world'));
  const driver = new Driver(node);
  const [busy, stack] = [new Program('sh', ['-c', 'while :; do :; done']), up(scene, '--composed')];
  // Children inherit it.
  for (const { child } of [busy, stack]) spawnSync('taskset', ['-acp', '0', String(child.pid)]);
  await driver.start(() => scene.draw());
  const timing = await driver.time(() => until(() => driver.results.length >= 3, 300));
  driver.stop();
  console.log(`  ${driver.results.map(({ reason }) => reason).join(', ')}; ${timing}`);
}

/** Copies side by side. */
function tiled(grid: Grid, across: number, up: number): Grid {
  const [width, height] = [across * grid.width, up * grid.height];
  const source = (cell: number): number =>
    (Math.floor(cell / width) % grid.height) * grid.width + ((cell % width) % grid.width);
  return {
    ...grid,
    width,
    height,
    cells: new Int8Array(width * height).map((_, cell) => grid.cells[source(cell)]),
  };
}

const depot = publicMap(positionals[0], 'nav2_depot');
const PARTS: Record<string, (node: RosNode) => Promise<void>> = {
  composed: (node) => measure(node, depot, '--composed'),
  separate: (node) => measure(node, depot),
  tenfold: (node) => measure(node, tiled(depot, 2, 5), '--composed'),
  'composed-plans': (node) => longPlans(node, '--composed'),
  'separate-plans': (node) => longPlans(node),
  'composed-loops': (node) => loopClosures(node, '--composed'),
  'separate-loops': (node) => loopClosures(node),
  'one-core': oneCore,
};

console.log(machine());
useNewDomain();
await withNode('cost', '/', async (_, context) => {
  for (const [i, name] of (flags.part ?? Object.keys(PARTS)).entries()) {
    console.log(name);
    await PARTS[name](context.createNode(`trundle_cost_${i}`)).finally(() => {
      if (flags.log) for (const { log } of Program.running) console.log(log);
      return Program.stopAll();
    });
  }
});
