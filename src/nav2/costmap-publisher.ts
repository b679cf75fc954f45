import type { Grid } from '../maps/grid.ts';
import { transformPoints, type Point, type Pose } from '../math/pose.ts';
import { toOccupancyGrid } from '../messages/convert.ts';
import { changedRows, toCostmap } from '../messages/costmap.ts';
import { OccupancyGrid, PolygonStamped } from '../messages/standard.ts';
import { GetCostmap, OccupancyGridUpdate } from '../messages/nav2.ts';
import { LATCHED, RELIABLE, type Publisher, type RosNode } from '../ros/node.ts';
import { serveClearing, type Clearable } from './costmap-clearing.ts';

/** A whole costmap is sent at no more than this many cells a second. */
const CELLS_PER_SECOND = 500_000;

export interface CostmapSource extends Clearable {
  /** Calls back with the costmap as it is now, or with none. */
  read(callback: (costmap: Grid | undefined) => void): void;
  /** The robot, in the header's frame. */
  body(): { pose: Pose; outline: readonly Point[] } | undefined;
}

/** A costmap's topics and services, under Nav2's names. Nothing is drawn while nobody looks. */
export class CostmapPublisher {
  readonly #node: RosNode;
  readonly #source: CostmapSource;
  readonly #whole: Publisher<OccupancyGrid>;
  readonly #updates: Publisher<OccupancyGridUpdate> | undefined;
  /** What a viewer has after the last update, and whether the latched message shows the same. */
  #shown: { grid: Grid; isWhole: boolean } | undefined;
  #wholeAt = -Infinity;
  #reading = false;

  constructor(node: RosNode, scope: 'global' | 'local', period: number, source: CostmapSource) {
    const name = `${scope}_costmap`;
    this.#node = node;
    this.#source = source;
    this.#whole = node.publisher(OccupancyGrid, `${name}/costmap`, LATCHED);
    if (node.hasType(OccupancyGridUpdate))
      this.#updates = node.publisher(OccupancyGridUpdate, `${name}/costmap_updates`, RELIABLE);
    node.every(period, () => this.#whole.subscriberCount() > 0 && this.show());

    const footprints = node.publisher(PolygonStamped, `${name}/published_footprint`, RELIABLE);
    node.every(0.2, () => {
      const body = footprints.subscriberCount() > 0 && source.body();
      if (!body) return;
      const points = transformPoints(body.pose, body.outline).map((point) => ({ ...point, z: 0 }));
      footprints.publish({ header: source.header(), polygon: { points } });
    });

    serveClearing(node, name, source);
    if (!node.hasType(GetCostmap)) return;
    node.serve(GetCostmap, `${name}/get_costmap`, (_, respond) =>
      source.read((grid) => respond({ map: grid && toCostmap(source.header(), grid) })),
    );
  }

  show(): void {
    if (this.#reading) return;
    this.#reading = true;
    this.#source.read((grid) => {
      this.#reading = false;
      if (grid) this.#send(grid);
    });
  }

  #send(grid: Grid): void {
    const shown = this.#shown;
    const samePlace = shown?.grid.origin === grid.origin && shown.grid.cells.length === grid.cells.length;
    const rows = samePlace ? changedRows(shown.grid, grid) : undefined;
    if (samePlace && !rows && shown.isWhole) return;
    const header = this.#source.header();
    const isWhole = !samePlace || this.#node.uptime() - this.#wholeAt >= grid.cells.length / CELLS_PER_SECOND;
    this.#shown = { grid, isWhole };
    if (isWhole) {
      this.#wholeAt = this.#node.uptime();
      this.#whole.publish(toOccupancyGrid(header, grid));
    } else if (rows) this.#updates?.publish({ header, ...rows });
  }
}
