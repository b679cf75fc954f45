import type { Amcl } from '../../localization/amcl.ts';
import { hasSameCells, type Grid } from '../../maps/grid.ts';
import { changesOf, GONE } from '../../maps/map-changes.ts';
import { MapUpdater } from '../../maps/map-updater.ts';
import type { Job } from '../../math/job.ts';
import { IDENTITY, type Pose } from '../../math/pose.ts';
import { MAP_FRAME, toHeader, toOccupancyGrid } from '../../messages/convert.ts';
import { OccupancyGrid } from '../../messages/standard.ts';
import type { Sweep } from '../../perception/sweep.ts';
import { LATCHED, type Cancel, type Publisher, type RosNode } from '../../ros/node.ts';
import { TOPICS } from '../../messages/channels.ts';

/** Seconds between new maps at least: each makes the planner and the localizer prepare again. */
const PERIOD = 30;
/** Less than this, in square metres, is a speck of the map's. */
const NOTABLE_AREA = 0.1;
const NO_CHANGES: Grid = { width: 0, height: 0, resolution: 1, origin: IDENTITY, cells: new Int8Array(0) };

/** Keeps the localizer's map up to date, and publishes it. */
export class MapUpkeep {
  readonly #node: RosNode;
  readonly #publisher: Publisher<OccupancyGrid>;
  #amcl: Amcl | undefined;
  #updater: MapUpdater | undefined;
  #cancel: Cancel | undefined;
  #isEnabled = true;
  #hasWarned = false;

  constructor(node: RosNode) {
    this.#node = node;
    this.#publisher = node.publisher(OccupancyGrid, TOPICS.updatedMap, LATCHED);
    node.every(PERIOD, () => {
      const [amcl, updater] = [this.#amcl, this.#updater];
      if (amcl && updater?.isOutdated && !this.#cancel) this.#run(this.#update(amcl, updater));
    });
  }

  /** Starts on a new localizer's map, with no changes. */
  restart(amcl: Amcl | undefined, map = amcl?.map): void {
    this.#cancel?.();
    [this.#amcl, this.#updater, this.#cancel] = [amcl, map && new MapUpdater(map), undefined];
    this.#publish(NO_CHANGES);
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
      this.#updater?.observe(sweep, mapFromBase, this.#node.uptime(), amcl.mapScale);
  }

  #run(job: Job<void>): void {
    this.#cancel = this.#node.work(job, () => (this.#cancel = undefined));
  }

  *#update(amcl: Amcl, updater: MapUpdater): Job<void> {
    const map = yield* updater.update();
    if (!map) return;
    const { original } = updater;
    this.#publish(hasSameCells(map, original) ? NO_CHANGES : map);
    const gone = changesOf(original, map).cells.filter((change) => change === GONE).length;
    if (!this.#hasWarned && gone * map.resolution ** 2 > NOTABLE_AREA) {
      this.#hasWarned = true;
      this.#node.log.warn(
        'Something on the map is no longer there, so paths may now cross its place. If it was painted in to keep the robot off, make it a keep-out zone, or set update_map to false.',
      );
    }
    yield* amcl.replaceMap(map);
  }

  #publish(map: Grid): void {
    this.#publisher.publish(toOccupancyGrid(toHeader(this.#node.now(), MAP_FRAME), map));
  }
}
