// Drives to seeded goals past unmapped obstacles, and scores each against the simulator's truth.
// npx tsx bench/goals.ts DATA [--map FILE]… [--goals 100] [--first 1] [--robot burger] [--lidar LDS-01] [--pictures FOLDER]
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { readMap } from '../src/formats/map-file.ts';
import { cellCentreInMap, OCCUPIED, type Grid } from '../src/maps/grid.ts';
import { finish } from '../src/math/job.ts';
import { Polyline } from '../src/math/polyline.ts';
import { distance, wrapAngle, type Pose } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { astar } from '../src/planning/astar.ts';
import { planPath } from '../src/planning/plan-path.ts';
import { Places } from '../src/sim/places.ts';
import { box, disc, distanceToShape, type Shape } from '../src/sim/shapes.ts';
import { loadPictureWriter } from '../src/formats/picture.ts';
import { drawRun } from '../src/stack/run-picture.ts';
import { forNode, overridesFor, readPreset } from '../src/stack/settings.ts';
import { Simulation } from '../src/stack/simulation.ts';
import { dataFolder, machine, mean, quantile } from './support.ts';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    map: { type: 'string', multiple: true },
    goals: { type: 'string', default: '100' },
    first: { type: 'string', default: '1' },
    robot: { type: 'string', default: 'burger' },
    lidar: { type: 'string', default: 'LDS-01' },
    pictures: { type: 'string' },
  },
});
const writePicture = flags.pictures ? await loadPictureWriter() : undefined;
const settings = [...readPreset(flags.robot), forNode('simulator', { lidar: flags.lidar })];
const robot = overridesFor(settings, '/', 'guard') as { robot_radius: number; max_vel_x: number };
const maps =
  flags.map ??
  ['tb3_world/map.yaml', 'nav2_depot/depot.yaml', 'willow/willow-2010-02-18-0.10.yaml'].map((file) =>
    join(dataFolder(positionals[0]), 'maps', file),
  );

/** A start and a goal, and three obstacles within 0.3 m of the route that still leave a way. */
function drawTrip(map: Grid, places: Places, random: Random): { start: Pose; goal: Pose; shapes: Shape[] } {
  for (;;) {
    const start = places.random(random);
    const goal = start && places.random(random, start, 2);
    if (!start || !goal) throw new Error('The robot fits nowhere on this map.');
    const plan = finish(planPath(places.costmap, start, goal, astar, random));
    if (!('path' in plan)) throw new Error(`A reachable goal was refused: ${plan.message}`);
    const route = new Polyline(plan.path);
    const shapes = [0, 1, 2].map(() => {
      const near = route.at(random.uniform(0.2, 0.8) * route.length);
      const [x, y] = [near.x + random.uniform(-0.2, 0.2), near.y + random.uniform(-0.2, 0.2)];
      const size = random.uniform(0.15, 0.4);
      return random.uniform() < 0.5
        ? disc(x, y, size / 2)
        : box(x, y, size, size, random.uniform(0, Math.PI));
    });
    if (
      shapes.some((shape) =>
        [start, goal].some((end) => distanceToShape(shape, end) < robot.robot_radius + 0.1),
      )
    )
      continue;
    const isCovered = (cell: number): boolean =>
      shapes.some((shape) => distanceToShape(shape, cellCentreInMap(map, cell)) < map.resolution / 2);
    const cells = map.cells.map((value, cell) => (value === 0 && isCovered(cell) ? OCCUPIED : value));
    if (new Places({ ...map, cells }, robot.robot_radius).connects(start, goal))
      return { start, goal, shapes };
  }
}

console.log(`${flags.robot} with ${flags.lidar}; ${machine()}`);
for (const file of maps) {
  const { grid: map } = readMap(file);
  const places = new Places(map, robot.robot_radius);
  const tolerance = Math.max(0.05, map.resolution);
  const runs = Array.from({ length: Number(flags.goals) }, (_, i) => {
    const seed = Number(flags.first) + i;
    const { start, goal, shapes } = drawTrip(map, places, new Random(seed, 'trip'));
    const began = performance.now();
    const simulation = new Simulation({ map, start, seed, settings });
    shapes.forEach((shape) => simulation.world.add(shape));
    simulation.waitUntilReady();
    const trajectory = simulation.record();
    const result = simulation.drive(goal);
    const wallSeconds = (performance.now() - began) / 1000;
    const { pose, contacts } = simulation.robot.base;
    const [error, yawError] = [distance(pose, goal), Math.abs(wrapAngle(pose.yaw - goal.yaw))];
    const accurate = result.reached && error <= tolerance && yawError <= 0.15;
    if (!accurate || contacts > 0)
      console.log(
        `  seed ${seed}: ${result.reason}, ${error.toFixed(3)} m, ${yawError.toFixed(2)} rad, ${contacts} contacts`,
      );
    if (flags.pictures && (!accurate || contacts > 0 || flags.goals === '1')) {
      writePicture?.(
        join(flags.pictures, `${seed}.png`),
        drawRun(simulation, trajectory, [{ goal, ...result }]),
      );
    }
    const { length } = new Polyline(trajectory);
    return {
      ...result,
      error,
      yawError,
      accurate,
      contacts,
      length,
      wallSeconds,
      simulated: simulation.graph.time,
    };
  });
  const reached = runs.filter((run) => run.reached);
  const speeds = reached
    .filter(({ length }) => length > 5)
    .map(({ length, seconds }) => length / seconds / robot.max_vel_x);
  const percent = (share: number): string => `${(100 * share).toFixed(0)} %`;
  console.log(
    [
      `${file.split('/').slice(-2).join('/')}: ${reached.length} of ${runs.length} reached`,
      `${runs.reduce((sum, run) => sum + run.contacts, 0)} contacts`,
      `${runs.filter((run) => run.accurate).length} within ${tolerance} m and 0.15 rad`,
      `95th percentile ${quantile(
        reached.map((run) => run.error),
        0.95,
      ).toFixed(3)} m and ${quantile(
        reached.map((run) => run.yawError),
        0.95,
      ).toFixed(3)} rad`,
      `speed ${percent(mean(speeds))} of top on ${speeds.length} routes over 5 m (slowest ${percent(quantile(speeds, 0))})`,
      `${(mean(runs.map((run) => run.simulated)) / mean(runs.map((run) => run.wallSeconds))).toFixed(0)} × real time`,
    ].join('; '),
  );
}
