import { MAX_VIEWPOINTS, placeAnchors, planCover, sitesOf, type CoverPlan } from '../../exploration/cover.ts';
import type { CoverMethod } from '../../exploration/cover-methods.ts';
import { Floor } from '../../exploration/floor.ts';
import { growthOf, samplesOf, terrainOf, UNCERTAIN, type Terrain } from '../../exploration/terrain.ts';
import { placeViewpoints } from '../../exploration/viewpoints.ts';
import { readGraph } from '../../formats/graph-file.ts';
import { InputError } from '../../formats/input-error.ts';
import { COLOURS, Picture } from '../../formats/picture.ts';
import { readTerrain } from '../../formats/terrain-image.ts';
import { Costmap } from '../../maps/costmap.ts';
import { cellCentre, cellCentreInMap, isFree, type Grid } from '../../maps/grid.ts';
import { finish } from '../../math/job.ts';
import { formatPoint, transformPoints, type Point, type Pose } from '../../math/pose.ts';
import { Random } from '../../math/random.ts';
import { astar } from '../../planning/astar.ts';
import { Places } from '../../sim/places.ts';
import { loadMap, loadSettings } from '../../stack/inputs.ts';
import { FAILED, OK, printResult, round } from '../support/output.ts';
import { simulatedRadius } from '../../stack/scene.ts';

interface Flags {
  map: string;
  graph?: string;
  terrain?: string;
  range: number;
  limit?: number;
  method: CoverMethod;
  start?: Pose;
  robot?: string;
  seed: number;
  out: string;
  json?: boolean;
}

export async function run(flags: Flags): Promise<number> {
  if (!flags.graph && !flags.terrain)
    throw new InputError('Nothing says what is uncertain. Give --graph or --terrain.');
  const map = loadMap(flags.map);
  const radius = simulatedRadius(await loadSettings({ robot: flags.robot }));
  const saved = flags.graph ? readGraph(flags.graph) : undefined;
  const image = flags.terrain ? readTerrain(flags.terrain, map) : undefined;
  const start = flags.start ?? saved?.pose ?? mostCertainPlace(map, radius, image as Terrain);
  const floor = finish(Floor.of(map, radius, start, false));
  if (floor.entry < 0)
    throw new InputError(
      `The robot does not fit at ${formatPoint(start)}. Give a --start on open floor, and check that the files belong together.`,
    );
  const terrain = image ?? finish(terrainOf(floor, saved ? finish(samplesOf(saved.graph)) : []));
  const viewpoints = finish(placeViewpoints(floor, (cell) => terrain[cell] >= UNCERTAIN, flags.range));
  if (viewpoints.length > MAX_VIEWPOINTS)
    throw new InputError(
      `This needs ${viewpoints.length} viewpoints, and at most ${MAX_VIEWPOINTS} are planned. Give a longer --range, or a part of the map.`,
    );
  const sites = finish(sitesOf(floor, viewpoints, finish(placeAnchors(floor, terrain, flags.range))));
  const growth = (saved && growthOf(saved.graph)) || 1;
  const plan = finish(
    planCover(
      floor,
      sites,
      { growth, limit: flags.limit, method: flags.method },
      new Random(flags.seed, 'cover'),
    ),
  );

  if ('leastLimit' in plan) {
    // Rounded up, so that it can be given back as it is.
    const leastLimit = Number((plan.leastLimit * 1.0001).toPrecision(5));
    const message = `No route can keep the uncertainty under ${flags.limit}. The least limit that can be kept is ${leastLimit}.`;
    printResult(flags, { route: [], length: null, peakUncertainty: null, leastLimit, message }, message);
    return FAILED;
  }
  await draw(floor, terrain, plan, radius).save(`${flags.out}.png`);
  const [peakUncertainty, limit] = [plan.peakUncertainty, plan.limit].map((value) =>
    Number(value.toPrecision(8)),
  );
  const route = plan.route.map(({ x, y, kind }) => ({ x: round(x, 4), y: round(y, 4), kind }));
  printResult(
    flags,
    { route, length: round(plan.length, 4), peakUncertainty, limit, growth, picture: `${flags.out}.png` },
    `${viewpoints.length} viewpoints and ${route.length - 1 - viewpoints.length} revisits in ${plan.length.toFixed(1)} m. ` +
      `The uncertainty peaks at ${peakUncertainty.toPrecision(3)}, with a limit of ${limit.toPrecision(3)}. The picture is ${flags.out}.png.`,
  );
  return OK;
}

function mostCertainPlace(map: Grid, radius: number, terrain: Terrain): Point {
  const { largestArea, costmap } = new Places(map, radius);
  if (largestArea.length === 0)
    throw new InputError('The robot fits nowhere on this map. Check its resolution and "negate".');
  const rank = (cell: number): number => terrain[cell] - 1e-3 * Math.min(1, costmap.clearance[cell]);
  return cellCentreInMap(
    map,
    largestArea.reduce((a, b) => (rank(b) < rank(a) ? b : a)),
  );
}

function draw(floor: Floor, terrain: Terrain, { route }: CoverPlan, robotRadius: number): Picture {
  const { map } = floor;
  const picture = new Picture(map);
  picture.tint((point) => {
    const cell = floor.cellOf(point);
    return isFree(map.cells[cell])
      ? 0xff0000 + (Math.round(255 - 110 * terrain[cell]) << 8) + Math.round(255 - 215 * terrain[cell])
      : undefined;
  }, 0.8);
  const costmap = finish(Costmap.build(map, { robotRadius, comfortDistance: 0.2, allowUnknown: false }));
  const stops = route.map((stop) => ({ ...cellCentre(map, floor.cellOf(stop)), yaw: 0 }));
  for (const [i, stop] of stops.slice(1).entries())
    picture.line(
      transformPoints(map.origin, finish(astar(costmap, stops[i], stop, new Random(1))) ?? []),
      COLOURS.trail,
      1.8,
    );
  for (const stop of route)
    picture.disc(
      stop,
      5 / picture.scale,
      { start: COLOURS.wall, viewpoint: COLOURS.trail, revisit: COLOURS.good }[stop.kind],
    );
  return picture;
}
