import { cellAt, cellCentre, isFree } from '../maps/grid.ts';
import type { Job } from '../math/job.ts';
import { norm } from '../math/pose.ts';
import type { Floor } from './floor.ts';

/** How far out along a normal to try standing, as shares of the sensor's range. */
const OFFSETS = [0.7, 0.45, 0.2, 0];
/** A viewpoint must add at least this many square metres, or this share of what one in the open sees if that is less. */
const MIN_AREA = 0.1;
const MIN_SHARE = 0.01;

/**
 * Cells to stand on that between them see the wanted free cells. From the wall inwards, each cell not yet seen gets
 * the best of a few places out along its obstacle's normal.
 */
export function* placeViewpoints(
  floor: Floor,
  isWanted: (cell: number) => boolean,
  range: number,
): Job<number[]> {
  const { map, clearance, open, stands } = floor;
  const { resolution, cells, width } = map;
  const nearby = open.spread(
    floor.ways.spread([floor.entry]).reached.filter((cell) => stands[cell]),
    range,
  ).reached;
  const targets = nearby.filter(isWanted).sort((a, b) => clearance[a] - clearance[b]);
  const unseen = new Uint8Array(cells.length);
  for (const cell of targets) unseen[cell] = 1;
  const viewFrom = (stand: number): Set<number> => {
    const seen = new Set<number>();
    floor.look(stand, range, Math.ceil((8 * range) / resolution), (cell) => {
      if (unseen[cell]) seen.add(cell);
      return isFree(cells[cell]);
    });
    return seen;
  };
  const least = Math.min(MIN_AREA, MIN_SHARE * Math.PI * range ** 2) / resolution ** 2;
  const viewpoints: number[] = [];
  const tried = new Set<number>();
  for (const target of targets) {
    const square = Math.floor(target / width / 6) * width + Math.floor((target % width) / 6);
    if (!unseen[target] || tried.has(square)) continue;
    const views = [...alongNormal(floor, target, range), open.sources[target]].map((stand) => ({
      stand,
      seen: viewFrom(stand),
    }));
    const best = views.reduce((a, b) => (b.seen.size > a.seen.size ? b : a));
    if (best.seen.size < least) tried.add(square);
    else {
      viewpoints.push(best.stand);
      for (const cell of best.seen) unseen[cell] = 0;
    }
    yield;
  }
  return viewpoints;
}

function alongNormal({ map, clearance, stands }: Floor, cell: number, range: number): number[] {
  const { x, y } = cellCentre(map, cell);
  const [dx, dy] = [
    clearance[cell + 1] - clearance[cell - 1],
    clearance[cell + map.width] - clearance[cell - map.width],
  ];
  const at = (metres: number): number =>
    cellAt(map, x + (metres * dx) / norm(dx, dy), y + (metres * dy) / norm(dx, dy));
  let free = 0;
  while (free < range && isFree(map.cells[at(free + map.resolution)])) free += map.resolution;
  return [...new Set(OFFSETS.map((share) => at(Math.min(share * range, free / 2))))].filter(
    (stand) => stands[stand],
  );
}
