// Goals among ten people who walk at up to 1 m/s and never give way.
// npx tsx bench/crowd.ts DATA [--map nav2_depot]… [--goals 100]
import { parseArgs } from 'node:util';
import type { Pose } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { Places } from '../src/sim/places.ts';
import { Simulation } from '../src/stack/simulation.ts';
import { addCrowd } from '../test/support/crowds.ts';
import { HOUSE } from '../test/support/drives.ts';
import { publicMap } from './support.ts';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    map: { type: 'string', multiple: true, default: ['nav2_depot', 'house'] },
    goals: { type: 'string', default: '100' },
  },
});
for (const name of flags.map) {
  const map = name === 'house' ? HOUSE : publicMap(positionals[0], name);
  const [places, random] = [new Places(map, 0.105), new Random(1, name)];
  const simulation = new Simulation({ map, start: places.random(random) as Pose });
  simulation.waitUntilReady();
  addCrowd(simulation, new Random(2, name), 10);
  const results = Array.from({ length: Number(flags.goals) }, () =>
    simulation.drive(places.random(random) as Pose, 900),
  );
  const { contacts, collisions } = simulation.robot.base;
  console.log(
    `${name}: ${results.filter(({ reached }) => reached).length} of ${results.length} reached in ${(simulation.graph.time / 60).toFixed(0)} min; ` +
      `it drove into someone ${collisions} times, and was walked into ${contacts - collisions} times`,
    ...results.filter(({ reached }) => !reached).map(({ reason }) => reason),
  );
}
