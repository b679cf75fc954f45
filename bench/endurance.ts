// Shifts among people, with faults at random, until so many kilometres are driven. With --expose-gc it also reports the heap.
// npx tsx bench/endurance.ts [DATA] [--km 100] [--first 1] [--goals 8] [--site offices]… [--explore] [--log]
import { parseArgs } from 'node:util';
import type { LogLine } from '../src/ros/in-process/graph.ts';
import { Shift, SITES } from '../test/support/endurance/shift.ts';
import { publicMap } from './support.ts';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    km: { type: 'string', default: '100' },
    first: { type: 'string', default: '1' },
    goals: { type: 'string', default: '8' },
    site: { type: 'string', multiple: true },
    explore: { type: 'boolean' },
    log: { type: 'boolean' },
  },
});
const names = flags.site ?? [
  ...['offices', 'corridor', 'offices', 'house'],
  ...(positionals[0] ? ['nav2_depot', 'willow'] : []),
];
const sites: Record<string, unknown> = { ...SITES };
for (const name of names) {
  const grid = name in sites ? undefined : publicMap(positionals[0], name);
  sites[name] ??= () => ({ grid });
}

const totals = { metres: 0, seconds: 0, goals: 0, 'walked into': 0, goal: 0, contact: 0, help: 0, error: 0 };
const struck: Record<string, number> = {};
const byRobot: Record<string, number> = {};
const log = ({ time, node, text }: LogLine): unknown => flags.log && console.log(time.toFixed(2), node, text);

function reportHeap(metres: number): void {
  if (!globalThis.gc) return;
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  console.log(`${(metres / 1000).toFixed(1)} km: ${((heapUsed + arrayBuffers) / 2 ** 20).toFixed(1)} MB`);
}

for (let seed = Number(flags.first); totals.metres < 1000 * Number(flags.km); seed++) {
  const name = names[seed % names.length];
  // Now and then a shift in the offices or the house starts with no map.
  const slam = flags.explore || (['offices', 'house'].includes(name) && seed % 37 === 0);
  const shift = new Shift(sites[name], seed, { onLog: log, slam });
  if (slam) shift.explore();
  while (!slam && shift.goals < Number(flags.goals)) {
    shift.runGoal();
    if (shift.goals % 50 === 0) reportHeap(shift.metres);
  }
  const { graph, robot } = shift.simulation;
  totals.metres += shift.metres;
  byRobot[shift.robotName] = (byRobot[shift.robotName] ?? 0) + shift.metres / 1000;
  totals.seconds += graph.time;
  totals.goals += shift.goals;
  totals['walked into'] += robot.base.contacts - robot.base.collisions;
  for (const [fault, count] of Object.entries<number>(shift.struck))
    struck[fault] = (struck[fault] ?? 0) + count;
  for (const { kind, text } of shift.failures) {
    totals[kind as 'goal']++;
    console.log(`${name} ${seed} (${shift.robotName}${slam ? ', exploring' : ''}), ${text}`);
  }
  if (seed % 10 === 0) console.log(`after seed ${seed}: ${summary()}`);
}
console.log(summary(), byRobot, struck);

function summary(): string {
  const { metres, seconds, goals, goal, contact, help, error } = totals;
  return (
    `${(metres / 1000).toFixed(2)} km in ${(seconds / 3600).toFixed(1)} h; ${goals - goal} of ${goals} goals reached; ` +
    `${contact} contacts of its making, walked into ${totals['walked into']} times; helped ${help} times; ${error} errors`
  );
}
