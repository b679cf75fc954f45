import { findFrontiers, worthOf, type Frontier } from './frontiers.ts';
import { placeViewpoints } from './viewpoints.ts';
import { cellAtInMap, cellCentreInMap, UNKNOWN, type Grid } from '../maps/grid.ts';
import type { Job } from '../math/job.ts';
import { distance, type Point } from '../math/pose.ts';
import { compute, wait, type Routine } from './context.ts';
import type { Driver } from './driver.ts';
import type { Runtime } from '../math/runtime.ts';

/** A place that could not be reached is tried so many times, at least so many seconds apart. */
const TRIES = 3;
const RETRY_AFTER = 40;
/** What was tried within this many metres counts as the same place. */
const SAME_PLACE = 0.35;
/** Walls are looked at again from within this many metres, unless they were in the last so many seconds. */
const RECHECK_RANGE = 2;
const RECENT = 60;

/** Visits frontiers until none is left that can be reached. */
export class FrontierSearch {
  frontiers: readonly Frontier[] = [];
  readonly #driver: Driver;
  readonly #runtime: Runtime;
  readonly #radius: number;
  readonly #tried: (Point & { at: number; reached: boolean })[] = [];
  #trail: (Point & { at: number })[] = [];

  constructor(driver: Driver, radius: number) {
    this.#driver = driver;
    this.#runtime = driver.context.runtime;
    this.#radius = radius;
  }

  *explore(): Routine<void> {
    const driver = this.#driver;
    for (let idle = 0; idle < 4;) {
      const { next, isWaiting } = yield* this.#choose();
      // The map comes seconds after the scans, so "nothing left" has to hold for a while.
      idle = next || isWaiting ? 0 : idle + 1;
      driver.activity = next
        ? `Exploring: ${this.frontiers.length} frontiers are left.`
        : isWaiting
          ? 'Waiting to try a blocked way again.'
          : driver.activity;
      if (!next) {
        yield* wait(this.#runtime, 2);
        continue;
      }
      const began = this.#runtime.uptime();
      const outcome = yield* driver.visit(
        next.viewpoint,
        () => this.#runtime.uptime() > began + 3 && !isStillFrontier(driver.context.map, next),
      );
      if (outcome !== 'obsolete')
        this.#tried.push({ ...next.viewpoint, at: this.#runtime.uptime(), reached: outcome === 'reached' });
    }
    this.frontiers = [];
  }

  /** A shut door looks like any wall, so each wall with nothing known behind it gets a second look. */
  *recheck(): Routine<void> {
    const driver = this.#driver;
    const { map, pose } = yield* driver.situation();
    const floor = yield* compute(this.#runtime, driver.floor(map, pose, this.#radius, false));
    const behind = Math.ceil(0.25 / map.resolution);
    const isOuter = (cell: number): boolean =>
      floor.clearance[cell] < 0.1 &&
      [1, -1, map.width, -map.width].some((step) =>
        [1, 2].every((k) => (map.cells[cell + k * behind * step] ?? UNKNOWN) === UNKNOWN),
      );
    const recent = this.#trail.filter(({ at }) => this.#runtime.uptime() - at < RECENT);
    const places = (yield* compute(this.#runtime, placeViewpoints(floor, isOuter, RECHECK_RANGE))).map(
      (cell) => cellCentreInMap(map, cell),
    );
    const left = new Set(places.filter((place) => recent.every((passed) => distance(passed, place) > 1)));
    while (left.size > 0) {
      const here = (yield* driver.situation()).pose;
      floor.ways.spread(floor.open.spread([floor.cellOf(here)], 0.5).reached);
      const metresTo = (place: Point): number => floor.ways.metresTo(floor.cellOf(place));
      const place = [...left].reduce((a, b) => (metresTo(b) < metresTo(a) ? b : a));
      left.delete(place);
      driver.activity = `Looking again for doors that were shut: ${left.size + 1} places are left.`;
      yield* driver.visit(place);
      if ((yield* this.#choose()).next) yield* this.explore();
    }
  }

  *#choose(): Routine<{ next?: Frontier; isWaiting: boolean }> {
    const driver = this.#driver;
    const { map, pose } = yield* driver.situation();
    const now = this.#runtime.uptime();
    const radius = this.#radius;
    this.#trail = [...this.#trail.filter(({ at }) => now - at < RECENT), { ...pose, at: now }];
    const found = yield* compute(
      this.#runtime,
      (function* (): Job<Frontier[]> {
        return yield* findFrontiers(yield* driver.floor(map, pose, radius, true));
      })(),
    );
    const triesAt = ({ viewpoint }: Frontier): { at: number; reached: boolean }[] =>
      this.#tried.filter((place) => distance(place, viewpoint) < SAME_PLACE);
    this.frontiers = found.filter(
      (frontier) => triesAt(frontier).length < TRIES && !triesAt(frontier).some(({ reached }) => reached),
    );
    const due = this.frontiers.filter((frontier) =>
      triesAt(frontier).every(({ at }) => now - at > RETRY_AFTER),
    );
    return { next: due.sort((a, b) => worthOf(b) - worthOf(a)).at(0), isWaiting: this.frontiers.length > 0 };
  }
}

function isStillFrontier(map: Grid | undefined, { points }: Frontier): boolean {
  if (!map) return true;
  const touchesUnknown = (point: Point): boolean => {
    return [1, -1, map.width, -map.width].some(
      (step) => map.cells[cellAtInMap(map, point) + step] === UNKNOWN,
    );
  };
  return points.filter(touchesUnknown).length > Math.max(1, points.length / 5);
}
