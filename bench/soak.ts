// Maps and drives on real ROS 2 while nodes are killed, and follows each process's memory.
// scripts/with-ros.sh tsx bench/soak.ts [--minutes 30] [--log]
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { until, withNode } from '../src/cli/support/connect.ts';
import { distance, type Pose } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { fromPoseMessage } from '../src/messages/convert.ts';
import { Odometry } from '../src/messages/standard.ts';
import { StatusListener } from '../src/ros/status.ts';
import { SIMULATOR_STATUS } from '../src/nodes/simulator/bringup.ts';
import { BEST_EFFORT, type RosNode } from '../src/ros/node.ts';
import { Places } from '../src/sim/places.ts';
import { MAPPING } from '../src/stack/nodes.ts';
import { HOUSE } from '../test/support/drives.ts';
import { Program, simulator, trundle, useNewDomain } from '../test/support/processes.ts';
import { Driver } from './ros/driver.ts';
import { megabytes } from './ros/usage.ts';
import { machine } from './support.ts';

const { values: flags } = parseArgs({
  options: { minutes: { type: 'string', default: '30' }, log: { type: 'boolean' } },
});
/** The run is six such spans of seconds. Nodes die in the first and last; between them, a leak has time to show. */
const span = 10 * Number(flags.minutes);

async function killEach(stack: Program, hasMoved: () => () => boolean): Promise<void> {
  for (const name of MAPPING) {
    const next = sleep((1000 * span) / MAPPING.length);
    const began = performance.now();
    process.kill(stack.pidOf(name), 'SIGKILL');
    await sleep(1500);
    const seconds = (await until(hasMoved(), 120)) ? (performance.now() - began) / 1000 : Infinity;
    console.log(`killed ${name}: 0.2 m further after ${seconds.toFixed(1)} s`);
    await next;
  }
}

/** Garbage can lie for many minutes and look like a leak, so it is collected first. */
async function sizeOf(stack: Program, pid: number): Promise<{ heap: number; pss: number }> {
  const before = stack.lines.length;
  process.kill(pid, 'SIGUSR2');
  await sleep(2000);
  const answer = stack.lines.slice(before).find((line) => line.startsWith(`heap ${pid} `));
  return { heap: Number(answer?.split(' ')[2]) / 2 ** 20, pss: megabytes([pid]) };
}

async function followMemory(stack: Program): Promise<void> {
  const pids = [...MAPPING.map((name) => stack.pidOf(name)), stack.child.pid];
  const rounds: { heap: number; pss: number }[][] = [];
  while (rounds.length < 4) {
    await sleep(1000 * span - 2000 * pids.length);
    const sizes = [];
    for (const pid of pids) sizes.push(await sizeOf(stack, pid));
    rounds.push(sizes);
  }
  for (const [i, name] of [...MAPPING, 'up'].entries()) {
    const row = (key: 'heap' | 'pss'): string => rounds.map((sizes) => sizes[i][key].toFixed(1)).join(', ');
    console.log(`${name}: heap ${row('heap')} MB; PSS ${row('pss')} MB`);
  }
}

async function soak(node: RosNode): Promise<void> {
  const [places, random, driver] = [new Places(HOUSE, 0.105), new Random(1), new Driver(node)];
  let pose: Pose = { x: -2, y: -0.5, yaw: 0 };
  let metres = 0;
  node.subscribe(Odometry, 'simulator/truth', BEST_EFFORT, (truth) => {
    metres += distance(pose, (pose = fromPoseMessage(truth.pose.pose) ?? pose));
  });
  const world = new StatusListener(node, SIMULATOR_STATUS);
  const hasMoved =
    (from = metres): (() => boolean) =>
    () =>
      metres > from + 0.2;
  const graph = join(mkdtempSync(join(tmpdir(), 'trundle-soak-')), 'house.graph');
  simulator('house');
  process.env.NODE_OPTIONS = `--import=${new URL('ros/heap-probe.js', import.meta.url).href}`;
  const stack = trundle('up', '--slam', '--start=-2,-0.5,0', '--graph', graph);
  await driver.start(() => places.random(random, pose, 4) as Pose);

  await killEach(stack, hasMoved);
  await followMemory(stack);
  await killEach(stack, hasMoved);

  const reasons: Record<string, number> = {};
  for (const { reason } of driver.results) reasons[reason] = (reasons[reason] ?? 0) + 1;
  const count = (pattern: RegExp): number => stack.log.match(pattern)?.length ?? 0;
  console.log(
    `${metres.toFixed(0)} m; ${world.last?.contacts} contacts; ${count(/Restarting it/g)} restarts; ${count(/ERROR/g)} errors; goals:`,
    reasons,
  );
  if (flags.log) for (const { log } of Program.running) console.log(log);
}

console.log(machine());
useNewDomain();
await withNode('soak', '/', (node) => soak(node).finally(Program.stopAll));
