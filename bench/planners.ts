// The default planner beside pyastar2d, RRT beside OMPL's, and all planners beside each other.
// PYTHON=python3 npx tsx bench/planners.ts DATA [--queries 100] [--picture docs/planners.png]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { PALETTE, Picture } from '../src/formats/picture.ts';
import { INSCRIBED, weightOf, type Costmap } from '../src/maps/costmap.ts';
import { cellAt, toGridFrame } from '../src/maps/grid.ts';
import { finish } from '../src/math/job.ts';
import { distance, type Pose } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { searchCells } from '../src/planning/astar.ts';
import { planPath } from '../src/planning/plan-path.ts';
import type { GlobalPlanner } from '../src/planning/planner.ts';
import { PLANNER_NAMES, PLANNERS } from '../src/planning/planners.ts';
import { Places } from '../src/sim/places.ts';
import { HOUSE } from '../test/support/drives.ts';
import { machine, mean, publicMap, quantile, timed } from './support.ts';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { queries: { type: 'string', default: '100' }, picture: { type: 'string' } },
});

function prepare(
  name: string,
  count: number,
): { costmap: Costmap; queries: Pose[][]; cellOf: (pose: Pose) => number } {
  const [places, random] = [new Places(publicMap(positionals[0], name), 0.105), new Random(1, name)];
  const { costmap } = places;
  const queries = Array.from({ length: count }, () => {
    const from = places.random(random) as Pose;
    return [from, places.random(random, from, 10) as Pose];
  });
  return {
    costmap,
    queries,
    cellOf: (pose) => cellAt(costmap, toGridFrame(costmap, pose).x, toGridFrame(costmap, pose).y),
  };
}

function pathOf(costmap: Costmap, [from, to]: Pose[], planner: GlobalPlanner): Pose[] {
  const plan = finish(planPath(costmap, from, to, planner, new Random(1)));
  return 'path' in plan ? plan.path : [];
}

console.log(machine());
for (const name of ['nav2_warehouse', 'nav2_100by100']) {
  const { costmap, queries, cellOf } = prepare(name, Number(flags.queries));
  const { width, height, costs, resolution } = costmap;
  const folder = mkdtempSync(join(tmpdir(), 'trundle-'));
  const file = join(folder, 'weights');
  writeFileSync(
    file,
    Float32Array.from(costs, (cost) => (cost < INSCRIBED ? weightOf(cost) : Infinity)),
  );
  const ends = queries.map((query) =>
    query.map((pose) => [Math.floor(cellOf(pose) / width), cellOf(pose) % width]),
  );
  const [pyastar, ompl] = ['pyastar2d', 'ompl'].map((peer) => {
    const input = JSON.stringify({ peer, file, width, height, queries: ends });
    return JSON.parse(
      execFileSync(process.env.PYTHON ?? 'python3', [join(import.meta.dirname, 'planner_peers.py')], {
        input,
        encoding: 'utf8',
      }),
    ) as number[];
  });
  rmSync(folder, { recursive: true });

  const [, preparation] = timed(() => PLANNERS.tiles.prepare && finish(PLANNERS.tiles.prepare(costmap)));
  const plans = queries.map((query) => timed(() => pathOf(costmap, query, PLANNERS.tiles)));
  const rrt = queries.map(
    ([from, to]) =>
      timed(() =>
        finish(PLANNERS.rrt(costmap, toGridFrame(costmap, from), toGridFrame(costmap, to), new Random(1))),
      )[1],
  );
  const excess = plans.map(([path], i) => {
    const cost = path
      .slice(1)
      .reduce((sum, pose, k) => sum + distance(pose, path[k]) * weightOf(costs[cellOf(pose)]), 0);
    return (
      cost /
      ((finish(searchCells(costmap, cellOf(queries[i][0]), cellOf(queries[i][1])))?.cost ?? NaN) * resolution)
    );
  });
  const compare = (ours: number[], theirs: number[]): string =>
    [0.5, 0.95]
      .map(
        (share) =>
          `${quantile(ours, share).toFixed(2)} against ${quantile(theirs, share).toFixed(1)} ms (${(quantile(theirs, share) / quantile(ours, share)).toFixed(1)} ×)`,
      )
      .join('; 95th percentile ');
  console.log(
    `${name}: tiles, smoothed, and pyastar2d: median ${compare(
      plans.map(([, time]) => time),
      pyastar,
    )}`,
  );
  console.log(
    `  cost over the grid's optimum: mean ${mean(excess).toFixed(3)}, worst ${quantile(excess, 1).toFixed(3)}; preparation ${preparation.toFixed(0)} ms`,
  );
  console.log(`  RRT and OMPL's: median ${compare(rrt, ompl)}`);
}

const { costmap, queries } = prepare('willow', 30);
console.log('| Planner | Preparation | Median time | Length | Least room | Found |');
let shortest: number[] | undefined;
for (const name of PLANNER_NAMES) {
  const planner: GlobalPlanner = PLANNERS[name];
  const [, preparation] = timed(() => planner.prepare && finish(planner.prepare(costmap)));
  const plans = queries.map((query) => timed(() => pathOf(costmap, query, planner)));
  const lengths = plans.map(([path]) =>
    path.slice(1).reduce((sum, pose, k) => sum + distance(pose, path[k]), 0),
  );
  const rooms = plans.map(([path]) =>
    Math.min(
      ...path.map((pose) => toGridFrame(costmap, pose)).map(({ x, y }) => costmap.clearanceAt(x, y) - 0.105),
    ),
  );
  const base = (shortest ??= lengths);
  console.log(
    `| \`${name}\` | ${preparation.toFixed(0)} ms | ${quantile(
      plans.map(([, time]) => time),
      0.5,
    ).toFixed(1)} ms | ` +
      `${mean(lengths.map((length, k) => length / base[k]).filter(Boolean)).toFixed(2)} | ${quantile(rooms, 0.5).toFixed(2)} m | ${lengths.filter(Boolean).length} of ${queries.length} |`,
  );
}

if (flags.picture) {
  const [house, random] = [new Places(HOUSE, 0.105), new Random(3)];
  const from = house.random(random) as Pose;
  const query = [from, house.random(random, from, 6) as Pose];
  const picture = new Picture(HOUSE);
  // In the order of the colours that docs/benchmarks.md names.
  const drawn = [
    'tiles',
    'astar',
    'hierarchical',
    'rrt',
    'rrtstar',
    'prm',
    'visibility',
    'cells',
    'potential',
  ] as const;
  for (const [i, name] of drawn.entries())
    picture.line(pathOf(house.costmap, query, PLANNERS[name]), PALETTE[i], 6 - i / 2);
  await picture.save(flags.picture);
}
