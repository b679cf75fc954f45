import type { Job } from '../math/job.ts';
import type { Point } from '../math/pose.ts';
import { byClearance, distanceField } from './distance-field.ts';
import { cellCentre, FREE, isNotFree, isOccupied, type Grid } from './grid.ts';

/** Positions are in the grid frame. */
export interface Region {
  /** Its most open spot. */
  readonly centre: Point;
  /** In m². */
  readonly area: number;
}

export interface Door extends Point {
  readonly between: readonly number[];
  readonly width: number;
}

export interface RegionMap {
  readonly regions: readonly Region[];
  readonly doors: readonly Door[];
  /** By cell: its region, or −1. */
  readonly labels: Int32Array;
  /** By cell: the metres to the nearest obstacle. */
  readonly clearance: Float32Array;
}

/** A passage is a doorway if it is at most this wide in metres, and this share of the width on both sides of it. */
const MAX_DOOR = 1.8;
const NARROWING = 0.8;
/** A region is at least this wide somewhere, in metres; so is a doorway. */
const MIN_ROOM = 0.9;
const MIN_DOOR = 0.25;
/** A thing that stands alone and covers no more than this many square metres, such as a table's leg, bounds no room. */
const MAX_POST = 0.06;

/**
 * Cuts free space at its critical points: the local minima of clearance along the Voronoi graph (Thrun, 1998). These
 * are where two basins meet when the cells are flooded from the most open down; a shallow meeting is no doorway.
 */
export function* findRegions(grid: Grid, allowUnknown = false): Job<RegionMap> {
  const { width, resolution } = grid;
  const isSolid = allowUnknown ? isOccupied : isNotFree;
  const trueClearance = yield* distanceField(grid, isSolid);
  const clearance = yield* distanceField(yield* withoutPosts(grid, isSolid), isSolid);
  const order = yield* byClearance(grid, clearance);
  const labels = new Int32Array(clearance.length).fill(-1);
  const basins: { peak: number; parent: number }[] = [];
  const meetings = new Map<number, { cell: number; a: number; b: number }>();
  const rootOf = (basin: number): number => {
    while (basins[basin].parent !== basin) basin = basins[basin].parent = basins[basins[basin].parent].parent;
    return basin;
  };
  const steps = [1, -1, width, -width];
  for (let i = order.length - 1; i >= 0; i--) {
    if (i % 0x4000 === 0) yield;
    const cell = order[i];
    let highest = -1;
    for (const step of steps)
      if (labels[cell + step] >= 0 && !(clearance[cell + step] <= clearance[highest])) highest = cell + step;
    labels[cell] = highest >= 0 ? labels[highest] : basins.push({ peak: cell, parent: basins.length }) - 1;
    for (const step of steps) {
      if (!(labels[cell + step] >= 0) || labels[cell + step] === labels[cell]) continue;
      // Basins are numbered from the highest peak down.
      const [own, other] = [rootOf(labels[cell]), rootOf(labels[cell + step])];
      const [a, b] = [Math.min(own, other), Math.max(own, other)];
      if (a === b) continue;
      const [gap, room] = [
        2 * clearance[cell] + resolution / 2,
        2 * clearance[basins[b].peak] + resolution / 2,
      ];
      if (gap > MAX_DOOR || gap > NARROWING * room || room < MIN_ROOM) basins[b].parent = a;
      else if (gap >= MIN_DOOR && !meetings.has(a * 2 ** 26 + b))
        meetings.set(a * 2 ** 26 + b, { cell, a, b });
    }
  }

  const numbers = new Map<number, number>();
  const regions: { centre: Point; area: number }[] = [];
  basins.forEach(({ peak, parent }, basin) => {
    if (parent === basin && 2 * clearance[peak] >= MIN_DOOR)
      numbers.set(basin, regions.push({ centre: cellCentre(grid, peak), area: 0 }) - 1);
  });
  const regionOf = basins.map((_, basin) => numbers.get(rootOf(basin)) ?? -1);
  const rooms = regions.map(() => 0);
  for (const cell of order) {
    const region = (labels[cell] = trueClearance[cell] > 0 ? regionOf[labels[cell]] : -1);
    if (region < 0) continue;
    regions[region].area += resolution ** 2;
    if (trueClearance[cell] > rooms[region])
      [rooms[region], regions[region].centre] = [trueClearance[cell], cellCentre(grid, cell)];
  }
  const doors = [...meetings.values()].map(({ cell, a, b }) => ({
    ...cellCentre(grid, cell),
    between: [regionOf[a], regionOf[b]],
    width: 2 * clearance[cell] + resolution / 2,
  }));
  return { regions, doors, labels, clearance: trueClearance };
}

function* withoutPosts(grid: Grid, isSolid: (value: number) => boolean): Job<Grid> {
  const { width, resolution } = grid;
  const cells = grid.cells.slice();
  const seen = new Uint8Array(cells.length);
  const steps = [1, -1, width, -width, width + 1, width - 1, 1 - width, -1 - width];
  for (let seed = 0, visited = 0; seed < cells.length; seed++) {
    if (seen[seed] || !isSolid(cells[seed])) continue;
    const thing = [seed];
    seen[seed] = 1;
    for (const cell of thing) {
      for (const step of steps)
        if (seen[cell + step] === 0 && isSolid(cells[cell + step]))
          seen[thing[thing.push(cell + step) - 1]] = 1;
      if (++visited % 0x4000 === 0) yield;
    }
    if (thing.length * resolution ** 2 <= MAX_POST) for (const cell of thing) cells[cell] = FREE;
  }
  return { ...grid, cells };
}
