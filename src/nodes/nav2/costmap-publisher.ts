import { INSCRIBED } from '../../maps/costmap.ts';
import type { Grid } from '../../maps/grid.ts';
import { transformPoints, type Point, type Pose } from '../../math/pose.ts';
import { toOccupancyGrid, toPoseMessage } from '../../messages/convert.ts';
import { Empty, OccupancyGrid, PolygonStamped, type Header } from '../../messages/standard.ts';
import {
  ClearEntireCostmap,
  GetCostmap,
  OccupancyGridUpdate,
  type CostmapMessage,
} from '../../messages/nav2.ts';
import { LATCHED, RELIABLE, type Publisher, type RosNode } from '../../ros/node.ts';
import { offer } from '../../ros/optional-service.ts';

/** A whole costmap is sent at no more than this many cells a second. */
const CELLS_PER_SECOND = 500_000;

export interface CostmapSource {
  header(): Header;
  /** Calls back with the costmap as it is now, or with none. */
  read(callback: (costmap: Grid | undefined) => void): void;
  clear(): void;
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

    const clear = (): Record<string, never> => (source.clear(), {});
    offer(node, Empty, `${node.name}/clear`, clear);
    offer(node, ClearEntireCostmap, `${name}/clear_entirely_${name}`, clear);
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
    } else if (rows) {
      const data = grid.cells.subarray(rows.first * grid.width, (rows.last + 1) * grid.width);
      this.#updates?.publish({
        header,
        x: 0,
        y: rows.first,
        width: grid.width,
        height: rows.last + 1 - rows.first,
        data,
      });
    }
  }
}

function changedRows(before: Grid, { cells, width }: Grid): { first: number; last: number } | undefined {
  let first = 0;
  let last = cells.length - 1;
  while (first <= last && cells[first] === before.cells[first]) first++;
  while (last > first && cells[last] === before.cells[last]) last--;
  return first > last ? undefined : { first: Math.floor(first / width), last: Math.floor(last / width) };
}

/** Nav2's own scale runs to 252, then 253 for inscribed, 254 for lethal and 255 for unknown. */
function toCostmap(header: Header, { width, height, resolution, origin, cells }: Grid): CostmapMessage {
  const data = new Uint8Array(cells.length);
  cells.forEach(
    (cost, i) =>
      (data[i] =
        cost < 0 ? 255 : cost >= INSCRIBED ? 154 + cost : Math.round((cost * 252) / (INSCRIBED - 1))),
  );
  const metadata = {
    update_time: header.stamp,
    layer: 'master',
    resolution,
    size_x: width,
    size_y: height,
    origin: toPoseMessage(origin),
  };
  return { header, metadata, data };
}
