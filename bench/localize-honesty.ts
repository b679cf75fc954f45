// Tracking error, published uncertainty and claimed arrivals, with the whole stack on maps that SLAM made in the simulator.
// npx tsx bench/localize-honesty.ts DATA [--place house]… [--goals 200] [--seed 1] [--true-map] [--verbose]
import { parseArgs } from 'node:util';
import type { Grid } from '../src/maps/grid.ts';
import { distance, formatPoint, type Pose } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { Places } from '../src/sim/places.ts';
import { box } from '../src/sim/shapes.ts';
import { forNode, initialPoseValues, readPreset } from '../src/stack/settings.ts';
import { Simulation } from '../src/stack/simulation.ts';
import { ARENA, eights, HOUSE, HOUSE_TOUR } from '../test/support/drives.ts';
import { room } from '../test/support/rooms.ts';
import { mapBySlam, rmseOf, shareWithin3Sigma, watchDrops, watchErrors } from '../test/support/surveyed.ts';
import { publicMap } from './support.ts';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    place: {
      type: 'string',
      multiple: true,
      default: ['house', 'tb3_world', 'corridor', 'field', 'student'],
    },
    goals: { type: 'string', default: '200' },
    seed: { type: 'string', default: '1' },
    'true-map': { type: 'boolean' },
    verbose: { type: 'boolean' },
  },
});
const seed = Number(flags.seed);
/** The default xy_goal_tolerance, and the longest trip, in metres. */
const [TOLERANCE, LONGEST] = [0.05, 8];

const through = (...points: number[][]): Pose[] => points.map(([x, y]) => ({ x, y, yaw: 0 }));
/** The true world, and the drive that maps it. The student's map is a real one, and serves as its own world. */
const PLACES: Record<string, () => { world: Grid; tour?: Pose[] }> = {
  house: () => ({ world: HOUSE, tour: HOUSE_TOUR.map((point) => ({ ...point, yaw: 0 })) }),
  tb3_world: () => ({ world: ARENA, tour: eights(1).map((point) => ({ ...point, yaw: 0 })) }),
  corridor: () => ({ world: room(24, 2, [box(0.3, 0.3, 0.6, 0.6)]), tour: through([1, 1], [23, 1], [1, 1]) }),
  field: () => ({
    world: room(16, 16, [box(0.5, 0.5, 1, 1), box(15.5, 9, 1, 2)]),
    tour: through(
      [2, 2],
      [14, 2],
      [14, 14],
      [2, 14],
      [2, 2],
      [5, 2],
      [5, 14],
      [8, 14],
      [8, 2],
      [11, 2],
      [11, 14],
      [2, 14],
      [2, 2],
    ),
  }),
  student: () => ({ world: publicMap(positionals[0], 'user_abs_path') }),
};

for (const name of flags.place) {
  const { world, tour } = PLACES[name]();
  const { map, inMap } =
    tour && !flags['true-map']
      ? mapBySlam(world, tour, seed)
      : { map: world, inMap: (pose: Pose): Pose => pose };
  const [places, random] = [new Places(world, 0.105), new Random(seed, name)];
  const start = tour?.[0] ?? (places.roomiest() as Pose);
  const settings = [...readPreset('burger'), forNode('amcl', initialPoseValues(inMap(start)))];
  const simulation = new Simulation({ map, world, start, settings, seed: seed + 1000 });
  const { base } = simulation.robot;
  simulation.waitUntilReady();
  const [errors, raw, drops] = [
    watchErrors(simulation, inMap),
    watchErrors(simulation),
    watchDrops(simulation),
  ];
  const nextGoal = (): Pose => {
    const goal = places.random(random, base.pose, 1) as Pose;
    return distance(goal, base.pose) < LONGEST ? goal : nextGoal();
  };
  const ends = new Map<string, number>();
  let [worst, tooFar] = [0, 0];
  for (let i = 0; i < Number(flags.goals); i++) {
    const goal = inMap(nextGoal());
    const { reason, reached } = simulation.drive(goal, 400);
    const off = distance(inMap(base.pose), goal);
    ends.set(reason, (ends.get(reason) ?? 0) + 1);
    if (reached) [worst, tooFar] = [Math.max(worst, off), tooFar + Number(off > 2 * TOLERANCE)];
    const { xx, yy, sigmas } = errors.at(-1);
    if (flags.verbose && (!reached || off > TOLERANCE || sigmas > 3))
      console.log(
        `    ${i} (${simulation.graph.time.toFixed(0)} s) to ${formatPoint(goal)}: ${reason}, ${off.toFixed(3)} m off, σ ${Math.sqrt(xx).toFixed(3)} and ${Math.sqrt(yy).toFixed(3)} m`,
      );
  }
  const summary = (some: unknown[]): string =>
    `RMSE ${rmseOf(some).toFixed(3)} m, ${(100 * shareWithin3Sigma(some)).toFixed(1)} % within 3σ`;
  console.log(`${name}: ${summary(errors)}; with the map's own error, ${summary(raw)}`);
  console.log(
    `  ${[...ends].map(([reason, count]) => `${count} ${reason}`).join(', ')}; reached from at most ${worst.toFixed(3)} m, ` +
      `${tooFar} from over twice the tolerance; ${drops.count} poses dropped, ${base.contacts} contacts`,
  );
}
