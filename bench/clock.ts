// The stack's CPU while it drives under a /clock of 1 kHz, beside the same drive under one of 10 Hz.
// scripts/with-ros.sh tsx bench/clock.ts [--seconds 30]
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { withNode } from '../src/cli/support/connect.ts';
import type { RosNode } from '../src/ros/node.ts';
import { Program, python, simulator, trundle, useNewDomain } from '../test/support/processes.ts';
import { Driver } from './ros/driver.ts';
import { cpuOver, family } from './ros/usage.ts';
import { machine } from './support.ts';

const seconds = Number(parseArgs({ options: { seconds: { type: 'string', default: '30' } } }).values.seconds);

/** In percent of a core. The simulator and the clock's publisher are not counted. */
async function measure(node: RosNode, rate: number, more: string[]): Promise<number> {
  python('publish_clock.py', String(rate));
  simulator('turtlebot3_world');
  const stack = trundle('up', '--map', 'turtlebot3_world', '--start=-2,-0.5,0', '--use-sim-time', ...more);
  const driver = new Driver(node);
  await driver.start(() => ({ x: driver.results.length % 2 ? -2 : 2, y: -0.5, yaw: 0 }));
  // Until the compiler has done most of its work.
  await sleep(1000 * seconds);
  const [cpu] = await cpuOver(seconds, family(stack.child.pid));
  const failure = driver.results.find(({ reached }) => !reached);
  if (failure) throw new Error(`A goal failed: ${failure.message}`);
  driver.stop();
  await Program.stopAll();
  await sleep(1000);
  return cpu;
}

useNewDomain();
console.log(machine());
await withNode('bench', '/', async (node) => {
  for (const more of [[], ['--composed']]) {
    const [slow, fast] = [await measure(node, 10, more), await measure(node, 1000, more)];
    console.log(
      `${more.length > 0 ? 'composed' : 'separate processes'}: ${fast.toFixed(1)} % of a core at 1 kHz, ${slow.toFixed(1)} % at 10 Hz: ${(fast / slow).toFixed(2)} ×`,
    );
  }
}).finally(Program.stopAll);
process.exit();
