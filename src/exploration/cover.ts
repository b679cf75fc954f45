import { cellCentreInMap } from '../maps/grid.ts';
import type { Job } from '../math/job.ts';
import type { Point } from '../math/pose.ts';
import type { Random } from '../math/random.ts';
import { orderFor, quickOrder, solveCover, type CoverMethod } from './cover-methods.ts';
import { CoverProblem, leastReach, type Sites } from './cover-problem.ts';
import type { Floor } from './floor.ts';
import { CERTAIN, type Terrain } from './terrain.ts';

export const MAX_VIEWPOINTS = 1000;
const MAX_ANCHORS = 24;
/** Loop-closing places are at least this many metres apart. */
const ANCHOR_SPACING = 1.5;
/** The default limit leaves this factor over the least, and is never less than so many metres' growth. */
const DEFAULT_SLACK = 1.25;
const MIN_DEFAULT_REACH = 10;

export interface Stop extends Point {
  readonly kind: 'start' | 'viewpoint' | 'revisit';
  /** The forecast on arriving. */
  readonly uncertainty: number;
}

export interface CoverPlan {
  readonly route: Stop[];
  readonly length: number;
  readonly peakUncertainty: number;
  readonly limit: number;
}

export interface CoverOptions {
  /** Of uncertainty, for each metre. */
  readonly growth: number;
  readonly limit?: number;
  readonly method: CoverMethod;
}

/** Loop-closing places: certain cells with walls in range, spread as far from each other as they can be. */
export function* placeAnchors(floor: Floor, terrain: Terrain, range: number, level = CERTAIN): Job<number[]> {
  const { ways, stands, clearance } = floor;
  const certain = ways.spread([floor.entry]).reached.filter((cell) => stands[cell] && terrain[cell] <= level);
  const walled = certain.filter((cell) => clearance[cell] < 0.7 * range);
  const cells = walled.length > 0 ? walled : certain;
  const anchors = [...cells.subarray(0, 1)];
  while (anchors.length > 0 && anchors.length < MAX_ANCHORS) {
    ways.spread(anchors);
    const farthest = cells.reduce((a, b) => (ways.metresTo(b) > ways.metresTo(a) ? b : a));
    if (ways.metresTo(farthest) < ANCHOR_SPACING) break;
    anchors.push(farthest);
    yield;
  }
  return anchors;
}

/** The distances through free space between the robot, the viewpoints and the anchors. */
export function* sitesOf(
  floor: Floor,
  viewpoints: readonly number[],
  anchors: readonly number[],
): Job<Sites & { cells: number[] }> {
  const cells = [floor.entry, ...viewpoints, ...anchors];
  const values = new Float64Array(cells.length ** 2);
  for (const [i, from] of cells.entries()) {
    floor.ways.spread([from]);
    values.set(
      cells.map((to) => floor.ways.metresTo(to)),
      i * cells.length,
    );
    yield;
  }
  return { size: cells.length, values, viewpoints: viewpoints.length, cells };
}

/** A route that keeps the uncertainty under the limit; or, if there is none, the least limit that can be kept. */
export function* planCover(
  floor: Floor,
  sites: Sites & { cells: number[] },
  { growth, limit: given, method }: CoverOptions,
  random: Random,
): Job<CoverPlan | { leastLimit: number }> {
  const quick = quickOrder(sites);
  const least = leastReach(sites, new CoverProblem(sites, 0).measure(quick).length);
  const limit = given ?? growth * Math.max(DEFAULT_SLACK * least, MIN_DEFAULT_REACH);
  const problem = new CoverProblem(sites, limit / growth);
  const found = yield* orderFor(method, sites, random);
  const order =
    method === 'open' || problem.tail
      ? found
      : [found, quick].find((one) => problem.measure(one).peak <= problem.reach);
  if (!order) return { leastLimit: growth * least };

  const points = [0, ...(yield* solveCover(problem, method, order, random))];
  let run = 0;
  const route = points.map((point, i): Stop => {
    run = (problem.isAnchor(points[i - 1]) ? 0 : run) + problem.between(points[i - 1] ?? 0, point);
    const kind = i === 0 ? 'start' : problem.isAnchor(point) ? 'revisit' : 'viewpoint';
    return { ...cellCentreInMap(floor.map, sites.cells[point]), kind, uncertainty: growth * run };
  });
  const { length, peak } = problem.measure(points);
  return { route, length, peakUncertainty: growth * peak, limit };
}
