// Drives the revisit route with poor odometry and the 3.5 m lidar, and then the same distance open loop.
// npx tsx bench/cover-driven.ts [--seeds 10]
import { parseArgs } from 'node:util';
import { norm, type Pose } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { MarkerArray } from '../src/messages/standard.ts';
import { TOPICS } from '../src/messages/channels.ts';
import { RELIABLE } from '../src/ros/node.ts';
import { Places } from '../src/sim/places.ts';
import { forNode, readPreset } from '../src/stack/settings.ts';
import { Simulation } from '../src/stack/simulation.ts';
import { HOUSE } from '../test/support/drives.ts';
import { laidOnto, mapError } from '../test/support/exploring.ts';
import { mean } from './support.ts';

const { values: flags } = parseArgs({ options: { seeds: { type: 'string', default: '10' } } });
type Score = { peak: number; error: number };

/** Scores the map after the frontiers, and after the route and the way home, or else `metres` of driving. */
function drive(
  seed: number,
  cover_method: string,
  metres?: number,
): { before: Score; after: Score; metres: number } {
  const settings = [
    ...readPreset('burger'),
    forNode('simulator', { slip: 5 }),
    forNode('explorer', { recheck: false, cover_method }),
  ];
  const start = new Places(HOUSE, 0.2).random(new Random(seed)) as Pose;
  const simulation = new Simulation({ map: HOUSE, start, seed, settings, slam: true });
  const { graph, user, robot } = simulation;
  const explorer = simulation.explore();
  let [peak, driven] = [NaN, 0];
  user.subscribe(
    MarkerArray,
    TOPICS.uncertainty,
    RELIABLE,
    ({ markers }) => (peak = Math.max(...markers[0].points.map(({ z }) => z))),
  );
  const score = (): Score => ({
    peak,
    error: mapError(HOUSE, laidOnto(HOUSE, start, simulation.latestMap())),
  });
  graph.run(7200, () => explorer.last?.state === 'covering');
  const before = score();
  user.every(0.1, () => (driven += 0.1 * norm(robot.base.velocity.v, 0)));
  if (metres !== undefined) user.every(5, () => explorer.last?.state === 'done' && simulation.explore());
  graph.run(7200, () => (metres === undefined ? explorer.last?.state === 'done' : driven >= metres));
  return { before, after: score(), metres: driven };
}

const runs = Array.from({ length: Number(flags.seeds) }, (_, i) => {
  const route = drive(i + 1, 'joint');
  const open = drive(i + 1, 'open', route.metres);
  const show = ({ peak, error }: Score): string => `${peak.toExponential(2)}, ${(100 * error).toFixed(2)} cm`;
  console.log(
    `seed ${i + 1}, ${route.metres.toFixed(0)} m: peak and map error ${show(route.before)} before; ${show(route.after)} after; ${show(open.after)} open loop`,
  );
  return { before: route.before, route: route.after, open: open.after };
});
for (const arm of ['route', 'open'] as const) {
  const [peak, error] = (['peak', 'error'] as const).map((key) =>
    mean(runs.map((run) => run[arm][key] / run.before[key])).toFixed(2),
  );
  console.log(`${arm}: peak uncertainty × ${peak}, map error × ${error}`);
}
