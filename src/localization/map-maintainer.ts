import type { Amcl } from './amcl.ts';
import { hasSameCells, type Grid } from '../maps/grid.ts';
import { changesOf, GONE } from '../maps/map-changes.ts';
import { MapUpdater } from '../maps/map-updater.ts';
import type { Job } from '../math/job.ts';
import type { Pose } from '../math/pose.ts';
import type { Runtime } from '../math/runtime.ts';
import type { Sweep } from '../perception/sweep.ts';

/** Seconds between new maps at least: each makes the planner and the localizer prepare again. */
export const MAP_UPDATE_PERIOD = 30;
/** Less than this, in square metres, is a speck of the map's. */
const NOTABLE_AREA = 0.1;

/** Keeps the localizer's map up to date with what has lastingly appeared or gone. */
export class MapMaintainer {
  readonly #runtime: Runtime;
  readonly #onChange: (updated: Grid | undefined) => void;
  #amcl: Amcl | undefined;
  #updater: MapUpdater | undefined;
  #cancel: (() => void) | undefined;
  #isEnabled = true;
  #hasWarned = false;

  /** `onChange` gets the updated map, or undefined while that is the same as the original. */
  constructor(runtime: Runtime, onChange: (updated: Grid | undefined) => void) {
    this.#runtime = runtime;
    this.#onChange = onChange;
  }

  /** Call it every MAP_UPDATE_PERIOD. */
  refresh(): void {
    const [amcl, updater] = [this.#amcl, this.#updater];
    if (amcl && updater?.isOutdated && !this.#cancel) this.#run(this.#update(amcl, updater));
  }

  /** Starts on a new localizer's map, with no changes. */
  restart(amcl: Amcl | undefined, map = amcl?.map): void {
    this.#cancel?.();
    [this.#amcl, this.#updater, this.#cancel] = [amcl, map && new MapUpdater(map), undefined];
    this.#onChange(undefined);
    if (amcl && map && amcl.map !== map) this.#run(amcl.replaceMap(map));
  }

  setEnabled(isEnabled: boolean): void {
    if (this.#isEnabled && !isEnabled) this.restart(this.#amcl, this.#updater?.original);
    this.#isEnabled = isEnabled;
  }

  /** Learns from a scan only if the pose is sure, and known to within a cell. `sigma` is in metres. */
  observe(sweep: Sweep, mapFromBase: Pose, sigma: number): void {
    const amcl = this.#amcl;
    if (this.#isEnabled && amcl?.isSure && sigma < amcl.map.resolution)
      this.#updater?.observe(sweep, mapFromBase, this.#runtime.uptime(), amcl.mapScale);
  }

  #run(job: Job<void>): void {
    this.#cancel = this.#runtime.work(job, () => (this.#cancel = undefined));
  }

  *#update(amcl: Amcl, updater: MapUpdater): Job<void> {
    const map = yield* updater.update();
    if (!map) return;
    const { original } = updater;
    this.#onChange(hasSameCells(map, original) ? undefined : map);
    const gone = changesOf(original, map).cells.filter((change) => change === GONE).length;
    if (!this.#hasWarned && gone * map.resolution ** 2 > NOTABLE_AREA) {
      this.#hasWarned = true;
      this.#runtime.log.warn(
        'Something on the map is no longer there, so paths may now cross its place. If it was painted in to keep the robot off, make it a keep-out zone, or set update_map to false.',
      );
    }
    yield* amcl.replaceMap(map);
  }
}
