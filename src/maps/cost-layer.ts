import type { Job } from '../math/job.ts';
import type { Point } from '../math/pose.ts';
import { INSCRIBED, LETHAL } from './costmap.ts';
import { cellCentreInMap, OCCUPIED, type Grid } from './grid.ts';
import { withKeepOut } from './masks.ts';

/** Adds costs to the map on which the global planner searches. */
export interface CostLayer {
  /**
   * Gives one cost for each cell of the map. A cost of 0 adds nothing, and one of 98 makes a metre count as seven.
   * `LETHAL` makes the cell a wall.
   */
  costs(map: Grid): Job<Uint8Array>;
  /** It is asked once a second. The costs are computed again whenever it gives another value. */
  revision?(): unknown;
}

/** A layer whose cost depends only on the position in the map frame. */
export function costByPosition(costAt: (inMap: Point) => number, revision?: () => unknown): CostLayer {
  return {
    revision,
    *costs(map) {
      const costs = new Uint8Array(map.cells.length);
      for (let cell = 0; cell < costs.length; cell++) {
        const cost = costAt(cellCentreInMap(map, cell));
        if (!(cost >= 0)) throw new RangeError(`A cost must be a number of zero or more, not ${cost}`);
        costs[cell] = Math.min(LETHAL, Math.round(cost));
        if (cell % 4096 === 0) yield;
      }
      return costs;
    },
  };
}

/** The zones of a keep-out mask, as walls. */
export function keepOutLayer(mask: Grid): CostLayer {
  return {
    *costs(map) {
      const { cells } = withKeepOut({ ...map, cells: new Int8Array(map.cells.length) }, mask);
      yield;
      return new Uint8Array(cells.buffer).map((value) => (value === OCCUPIED ? LETHAL : 0));
    },
  };
}

/** The map with the layers' walls drawn in, and the highest of their other costs for each cell, if there are any. */
export function* applyCostLayers(
  map: Grid,
  layers: readonly CostLayer[],
): Job<{ map: Grid; layerCosts?: Uint8Array }> {
  if (layers.length === 0) return { map };
  const cells = map.cells.slice();
  let layerCosts: Uint8Array | undefined;
  for (const layer of layers) {
    const costs = yield* layer.costs(map);
    for (let cell = 0; cell < cells.length; cell++) {
      if (costs[cell] >= INSCRIBED) cells[cell] = OCCUPIED;
      else if (costs[cell] > (layerCosts?.[cell] ?? 0))
        (layerCosts ??= new Uint8Array(cells.length))[cell] = costs[cell];
      if (cell % 262_144 === 0) yield;
    }
  }
  return { map: { ...map, cells }, layerCosts };
}
