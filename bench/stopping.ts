// On real ROS 2: the seconds from killing each process, or ending the stack, until the base has a zero command.
// scripts/with-ros.sh tsx bench/stopping.ts
import { Program, useNewDomain } from '../test/support/processes.ts';
import { endStack, ENDINGS, killEach, startLongDrive } from '../test/support/stopping.ts';
import { machine } from './support.ts';

const delays: Record<string, number[]> = {};
for (const ending of Object.keys(ENDINGS)) {
  useNewDomain();
  try {
    const drive = await startLongDrive();
    const round = { ...(await killEach(drive)), [ending]: await endStack(drive, ending) };
    for (const [name, seconds] of Object.entries(round)) (delays[name] ??= []).push(seconds);
  } finally {
    await Program.stopAll();
  }
}
console.log(machine());
for (const [name, all] of Object.entries(delays))
  console.log(`${name.padEnd(18)}worst ${Math.max(...all).toFixed(2)} s of ${all.length}`);
