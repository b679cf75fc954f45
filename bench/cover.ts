// The ant colony on TSPLIB, and Gong and Lee's table: every method on terrains from real pose graphs and from drawn ones.
// npx tsx bench/cover.ts DATA
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { antColony } from '../src/exploration/ant-colony.ts';
import { placeAnchors, sitesOf } from '../src/exploration/cover.ts';
import { COVER_METHODS, orderFor, solveCover } from '../src/exploration/cover-methods.ts';
import { CoverProblem, leastReach } from '../src/exploration/cover-problem.ts';
import { Floor } from '../src/exploration/floor.ts';
import { samplesOf, terrainOf, UNCERTAIN, type Terrain } from '../src/exploration/terrain.ts';
import { tourLength } from '../src/exploration/tours.ts';
import { placeViewpoints } from '../src/exploration/viewpoints.ts';
import type { Grid } from '../src/maps/grid.ts';
import { finish } from '../src/math/job.ts';
import { IDENTITY, type Pose } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { Places } from '../src/sim/places.ts';
import { GraphSlam } from '../src/slam/graph-slam.ts';
import { MapDrawer } from '../src/slam/map-drawer.ts';
import { audit } from '../test/support/covering.ts';
import { HOUSE } from '../test/support/drives.ts';
import { dataFolder, mean, publicMap, quantile, readScans, timed } from './support.ts';

const data = dataFolder(process.argv[2]);
for (const [name, optimum] of Object.entries({
  eil51: 426,
  berlin52: 7542,
  kroA100: 21282,
  ch150: 6528,
  a280: 2579,
})) {
  const lines = readFileSync(join(data, 'tsp', `${name}.tsp`), 'utf8').split('\n');
  const cities = lines
    .filter((line) => /^\s*\d/.test(line))
    .map((line) => line.trim().split(/\s+/).map(Number));
  const values = Float64Array.from(
    cities.flatMap(([, x, y]) => cities.map(([, u, v]) => Math.round(Math.hypot(x - u, y - v)))),
  );
  const distances = { size: cities.length, values };
  console.log(
    `${name}: ${(100 * (tourLength(distances, finish(antColony(distances, new Random(1)))) / optimum - 1)).toFixed(2)} % over the optimum`,
  );
}

const grounds: { name: string; floor: Floor; terrain: Terrain }[] = [];
for (const name of ['intel', 'aces']) {
  const slam = new GraphSlam({ start: IDENTITY, seed: 1, keepTrajectory: false });
  for (const { step, sweep } of await readScans(join(data, 'slam', `${name}.clf.gz`))) {
    slam.add(step, sweep);
    finish(slam.work());
  }
  const floor = finish(
    Floor.of(finish(new MapDrawer(0.1).draw(slam.keyframes())) as Grid, 0.105, IDENTITY, false),
  );
  grounds.push({ name, floor, terrain: finish(terrainOf(floor, finish(samplesOf(slam.graph)))) });
}
for (const name of ['house', 'nav2_depot', 'willow', 'aws_small_warehouse']) {
  const map = name === 'house' ? HOUSE : publicMap(data, name);
  const [places, random] = [new Places(map, 0.105), new Random(1, name)];
  const floor = finish(Floor.of(map, 0.105, places.random(random) as Pose, false));
  // Uncertainty rises with the distance from the start and from two more well-mapped spots.
  floor.open.spread([floor.entry, ...[0, 1].map(() => floor.cellOf(places.random(random) as Pose))]);
  const top = floor.open.metresTo(floor.open.reached[Math.floor(0.8 * floor.open.count)]);
  grounds.push({
    name,
    floor,
    terrain: new Float32Array(map.cells.length).map((_, cell) => floor.open.metresTo(cell) / top),
  });
}

const rows: { name: string; viewpoints: number; lengths: number[]; speedUp: number; sound: boolean }[] = [];
for (const { name, floor, terrain } of grounds) {
  let taken = 0;
  for (const range of [6, 4, 3, 2.5, 2, 1.5, 1.2, 1, 0.8, 0.6, 0.5, 0.4]) {
    const viewpoints =
      taken < 4 ? finish(placeViewpoints(floor, (cell) => terrain[cell] >= UNCERTAIN, range)) : [];
    if (viewpoints.length > 200) break;
    if (viewpoints.length < 25) continue;
    taken++;
    const sites = finish(sitesOf(floor, viewpoints, finish(placeAnchors(floor, terrain, range))));
    // The default limit.
    const reach = 1.25 * leastReach(sites, 1e4);
    const [antOrder, antTime] = timed(() => finish(orderFor('genetic', sites, new Random(1))));
    const runs = COVER_METHODS.map((method) => {
      const random = new Random(1);
      const [route, time] = timed(() =>
        finish(
          solveCover(
            new CoverProblem(sites, reach),
            method,
            method === 'joint' ? finish(orderFor(method, sites, random)) : antOrder,
            random,
          ),
        ),
      );
      const { length, peak, seesAll } = audit(sites, route);
      return { length, time, sound: seesAll && (method === 'open' || peak <= reach + 1e-6) };
    });
    rows.push({
      name,
      viewpoints: viewpoints.length,
      lengths: runs.map(({ length }) => length),
      speedUp: (antTime + runs[1].time) / runs[0].time,
      sound: runs.every(({ sound }) => sound),
    });
  }
}
console.log(`| Terrain | Viewpoints | ${COVER_METHODS.join(' | ')} | Speed-up |`);
for (const { name, viewpoints, lengths, speedUp } of rows)
  console.log(
    `| ${name} | ${viewpoints} | ${lengths.map((length) => length.toFixed(0)).join(' | ')} | ${speedUp.toFixed(0)} |`,
  );
const over = (method: number, base: number): number[] =>
  rows.map(({ lengths }) => 100 * (lengths[method] / lengths[base] - 1));
console.log(
  `${rows.filter(({ sound }) => sound).length} of ${rows.length} instances pass the audit. Against switching:`,
);
console.log(COVER_METHODS.map((method, i) => `${method} ${mean(over(i, 3)).toFixed(1)} %`).join(', '));
const speedUps = rows.map(({ speedUp }) => speedUp);
console.log(
  `genetic over exact: mean ${mean(over(1, 2)).toFixed(2)} %, worst ${quantile(over(1, 2), 1).toFixed(2)} %; speed-up: median ${quantile(speedUps, 0.5).toFixed(0)}, least ${quantile(speedUps, 0).toFixed(0)}`,
);
