import { MAX_VIEWPOINTS, placeAnchors, planCover, sitesOf, type CoverPlan, type Stop } from './cover.ts';
import type { CoverMethod } from './cover-methods.ts';
import { SUREST, terrainOf, UNCERTAIN, type Sample, type Terrain } from './terrain.ts';
import { placeViewpoints } from './viewpoints.ts';
import type { Grid } from '../maps/grid.ts';
import type { Job } from '../math/job.ts';
import { distance, type Point } from '../math/pose.ts';
import type { Random } from '../math/random.ts';
import { compute, wait, type Routine } from './context.ts';
import type { Driver } from './driver.ts';
import type { Runtime } from '../math/runtime.ts';

export interface RevisitOptions {
  readonly radius: number;
  readonly range: number;
  /** 0 to derive it. */
  readonly limit: number;
  readonly method: CoverMethod;
}

/** The route is planned again when the real uncertainty exceeds the forecast by this share of the limit; at most so often. */
const DEPARTURE = 0.5;
const MAX_REPLANS = 8;
/** Seconds to wait for the covariances. Only graph SLAM has any. */
const COVARIANCE_TIMEOUT = 15;

/** Plans a route through what was mapped badly, and drives it. */
export class RevisitTour {
  /** What is still to drive. */
  route: readonly Stop[] = [];
  terrain: Grid | undefined;
  readonly #driver: Driver;
  readonly #runtime: Runtime;
  readonly #options: RevisitOptions;
  readonly #random: Random;
  #samples: Sample[] = [];

  constructor(driver: Driver, options: RevisitOptions, random: Random) {
    this.#driver = driver;
    this.#runtime = driver.context.runtime;
    this.#options = options;
    this.#random = random;
  }

  *run(): Routine<void> {
    const driver = this.#driver;
    driver.activity = 'Planning what to revisit.';
    const cancel = driver.context.watchUncertainty((samples) => (this.#samples = samples));
    try {
      for (let waited = 0; this.#samples.length === 0 && waited < COVARIANCE_TIMEOUT; waited++)
        yield* wait(this.#runtime, 1);
      if (this.#samples.length === 0)
        return this.#runtime.log.warn('Nothing is revisited, because the SLAM method gives no covariances.');
      let left: readonly Point[] | undefined;
      for (let plans = 0; left?.length !== 0; plans++) {
        const { map, pose } = yield* driver.situation();
        const plan = yield* compute(this.#runtime, this.#plan(map, pose, left));
        left = plan ? yield* this.#drive(plan, plans < MAX_REPLANS) : [];
      }
    } finally {
      cancel();
      this.route = [];
    }
  }

  /** Gives the viewpoints that are left, if it must be planned again. */
  *#drive({ route, limit }: CoverPlan, mayReplan: boolean): Routine<Point[]> {
    let atLastClosing = this.#uncertaintyAt(route[0]);
    for (let i = 1; i < route.length; i++) {
      this.route = route.slice(i - 1);
      this.#driver.activity = `Revisiting what was mapped badly: ${route.length - i} stops are left.`;
      const outcome = yield* this.#driver.visit(route[i]);
      const real = this.#uncertaintyAt(route[i]);
      const departs = real - atLastClosing > route[i].uncertainty + DEPARTURE * limit;
      if (route[i].kind === 'revisit') atLastClosing = real;
      if (!mayReplan || !(outcome === 'failed' || departs)) continue;
      this.#runtime.log.info(
        `Planning again: ${departs ? 'the uncertainty is above the forecast' : 'a stop is blocked'}.`,
      );
      return route.slice(i + 1).filter(({ kind }) => kind === 'viewpoint');
    }
    return [];
  }

  #uncertaintyAt(place: Point): number {
    return this.#samples.reduce((a, b) => (distance(b, place) <= distance(a, place) ? b : a)).uncertainty;
  }

  *#plan(map: Grid, pose: Point, left: readonly Point[] | undefined): Job<CoverPlan | undefined> {
    const { radius, range, limit, method } = this.#options;
    const floor = yield* this.#driver.floor(map, pose, radius, false);
    if (floor.entry < 0) return undefined;
    const terrain: Terrain = yield* terrainOf(floor, this.#samples);
    this.terrain = { ...map, cells: map.cells.map((value, cell) => (value === 0 ? 98 * terrain[cell] : -1)) };
    const viewpoints =
      left?.map((place) => floor.cellOf(place)).filter((cell) => floor.stands[cell]) ??
      (yield* placeViewpoints(floor, (cell) => terrain[cell] >= UNCERTAIN, range));
    const sites = yield* sitesOf(
      floor,
      viewpoints.slice(0, MAX_VIEWPOINTS),
      yield* placeAnchors(floor, terrain, range, SUREST),
    );
    const options = { growth: this.#driver.context.uncertaintyGrowth || 1, method };
    const plan = yield* planCover(floor, sites, { ...options, limit: limit || undefined }, this.#random);
    if ('route' in plan) return plan;
    this.#runtime.log.warn(
      `No route keeps the uncertainty under ${limit}; the least limit is ${plan.leastLimit.toPrecision(3)}. Using the default.`,
    );
    return (yield* planCover(floor, sites, options, this.#random)) as CoverPlan;
  }
}
