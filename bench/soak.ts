// Maps and drives on real ROS 2 while nodes are killed, and follows each process's memory.
// scripts/with-ros.sh tsx bench/soak.ts [--minutes 30] [--log]
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { until, withNode } from '../src/cli/connect.ts';
import { distance, type Pose } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { fromPoseMessage } from '../src/messages/convert.ts';
import { Odometry } from '../src/messages/standard.ts';
import { Watch } from '../src/nodes/shared/report.ts';
import { SIMULATOR_STATUS } from '../src/nodes/simulator/bringup.ts';
import { BEST_EFFORT, type RosNode } from '../src/ros/node.ts';
import { Places } from '../src/sim/places.ts';
import { MAPPING } from '../src/stack/nodes.ts';
import { HOUSE } from '../test/support/drives.ts';
import { Program, simulator, trundle, useNewDomain } from '../test/support/processes.ts';
import { Driver } from './ros/driver.ts';
import { megabytes } from './ros/usage.ts';
import { machine, quantile } from './support.ts';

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

/** Each process's median over a span, which the garbage collector's saw-tooth does not move. */
async function memoryOver(pids: readonly number[]): Promise<number[]> {
  const samples: number[][] = [];
  while (samples.length < 30)
    samples.push(
      await sleep(
        (1000 * span) / 30,
        pids.map((pid) => megabytes([pid])),
      ),
    );
  return pids.map((_, i) =>
    quantile(
      samples.map((sample) => sample[i]),
      0.5,
    ),
  );
}

async function soak(node: RosNode): Promise<void> {
  const [places, random, driver] = [new Places(HOUSE, 0.105), new Random(1), new Driver(node)];
  let pose: Pose = { x: -2, y: -0.5, yaw: 0 };
  let metres = 0;
  node.subscribe(Odometry, 'simulator/truth', BEST_EFFORT, (truth) => {
    metres += distance(pose, (pose = fromPoseMessage(truth.pose.pose) ?? pose));
  });
  const world = new Watch(node, SIMULATOR_STATUS);
  const hasMoved =
    (from = metres): (() => boolean) =>
    () =>
      metres > from + 0.2;
  const graph = join(mkdtempSync(join(tmpdir(), 'trundle-soak-')), 'house.graph');
  simulator('house');
  const stack = trundle('up', '--slam', '--start=-2,-0.5,0', '--graph', graph);
  await driver.start(() => places.random(random, pose, 4) as Pose);

  await killEach(stack, hasMoved);
  const pids = [...MAPPING.map((name) => stack.pidOf(name)), stack.child.pid];
  const spans: number[][] = [];
  while (spans.length < 4) spans.push(await memoryOver(pids));
  for (const [i, name] of [...MAPPING, 'up'].entries())
    console.log(`${name}: ${spans.map((sizes) => sizes[i].toFixed(1)).join(', ')} MB`);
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
