// Many days in a flat whose furniture keeps moving, on one run of the stack and a map that SLAM made before the first.
// npx tsx bench/changing-building.ts [--days 30] [--seed 1] [--frozen] [--picture FILE]
import { parseArgs } from 'node:util';
import { Picture } from '../src/formats/picture.ts';
import { cellAtInMap, cellCentreInMap, isOccupied, type Grid } from '../src/maps/grid.ts';
import { Random } from '../src/math/random.ts';
import { subscribeToUpdatedMap } from '../src/nodes/inputs/map-topic.ts';
import { forNode, readPreset } from '../src/stack/settings.ts';
import { Simulation } from '../src/stack/simulation.ts';
import { Flat } from '../test/support/changing.ts';
import { mapError } from '../test/support/exploring.ts';
import { mapBySlam, rmseOf, watchDrops, watchErrors } from '../test/support/surveyed.ts';
import { distanceField } from '../src/maps/distance-field.ts';
import { finish } from '../src/math/job.ts';

const { values: flags } = parseArgs({
  options: {
    days: { type: 'string', default: '30' },
    seed: { type: 'string', default: '1' },
    frozen: { type: 'boolean' },
    picture: { type: 'string' },
  },
});
/** A day is two rounds of the flat, which take five minutes. Before each day but the first, two of ten pieces move. */
const ROUND = [...Flat.STOPS.slice(1), Flat.STOPS[0]];
const seed = Number(flags.seed);
const flat = new Flat(new Random(seed));
const world = flat.grid(false);
const { map, inMap } = mapBySlam(world, [Flat.STOPS[0], ...ROUND], seed, flat.furniture);
const settings = [...readPreset('burger'), forNode('amcl', { update_map: !flags.frozen })];
const simulation = new Simulation({ map, world, start: Flat.STOPS[0], settings, seed: seed + 1000 });
let latest = map;
subscribeToUpdatedMap(simulation.user, (_, updated) => (latest = updated));
flat.furnish(simulation.world);
simulation.waitUntilReady();
const [errors, drops] = [watchErrors(simulation, inMap), watchDrops(simulation)];

const days: number[] = [];
let missed = 0;
for (let day = 1; day <= Number(flags.days); day++) {
  if (day > 1) flat.rearrange(2);
  flat.furnish(simulation.world);
  for (const stop of [...ROUND, ...ROUND]) if (!simulation.drive(inMap(stop), 300).reached) missed++;
  days.push(rmseOf(errors.splice(0)));
}

/** The mean distance from the true walls of all that a map shows within 0.15 m of them. */
const toWall = finish(distanceField(world, isOccupied));
function wallError(grid: Grid): number {
  const isByWall = (cell: number): boolean => toWall[cellAtInMap(world, cellCentreInMap(grid, cell))] < 0.15;
  return mapError(world, {
    ...grid,
    cells: grid.cells.map((value, cell) => (isOccupied(value) && !isByWall(cell) ? -1 : value)),
  });
}
console.log(`RMSE by day, in mm: ${days.map((error) => (1000 * error).toFixed(1)).join(' ')}`);
console.log(
  `last over first ${(days[days.length - 1] / days[0]).toFixed(2)}; walls off by ${wallError(map).toFixed(3)} m before and ` +
    `${wallError(latest).toFixed(3)} m after; ${missed} of ${2 * ROUND.length * days.length} goals missed, ` +
    `${drops.count} poses dropped, ${simulation.robot.base.contacts} contacts, in ${(simulation.graph.time / 60).toFixed(0)} minutes`,
);
if (flags.picture) await new Picture(latest).save(flags.picture);
