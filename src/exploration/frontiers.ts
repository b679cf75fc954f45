import { cellCentreInMap, isOccupied, UNKNOWN } from '../maps/grid.ts';
import type { Job } from '../math/job.ts';
import { bearing, type Point, type Pose } from '../math/pose.ts';
import { SILENT_BEAM_RANGE } from '../perception/sweep.ts';
import type { Floor } from './floor.ts';

/** A piece of the edge between free and unknown space, in the map frame. */
export interface Frontier {
  readonly points: readonly Point[];
  /** The nearest place to stand, and the metres to drive there. */
  readonly viewpoint: Pose;
  readonly metres: number;
  /** The unknown area in view from there, in m². */
  readonly gain: number;
}

/** Frontiers are cut into pieces by squares of this size, so that a ring around the robot has no middle to aim at. */
const PIECE = 0.8;
/** One further than this from anywhere to stand is behind a crack. */
const MAX_STANDOFF = 0.6;
const MIN_GAIN = 0.015;
const RAYS = 90;

/** Frontier-based exploration (Yamauchi, 1997). `floor.ways` must still hold the distances from the robot. */
export function* findFrontiers(floor: Floor): Job<Frontier[]> {
  const { map, open, ways, stands } = floor;
  const { width, resolution, cells } = map;
  const pieces = new Map<number, number[]>();
  const size = Math.ceil(PIECE / resolution);
  for (const cell of open.spread(
    ways.reached.filter((one) => stands[one]),
    MAX_STANDOFF,
  ).reached) {
    if (
      cells[cell + 1] !== UNKNOWN &&
      cells[cell - 1] !== UNKNOWN &&
      cells[cell + width] !== UNKNOWN &&
      cells[cell - width] !== UNKNOWN
    )
      continue;
    const key = Math.floor(cell / width / size) * width + Math.floor((cell % width) / size);
    pieces.set(key, [...(pieces.get(key) ?? []), cell]);
  }
  const frontiers: Frontier[] = [];
  for (const piece of pieces.values()) {
    const widest = piece.reduce((a, b) => (floor.clearance[b] > floor.clearance[a] ? b : a));
    const stand = open.sources[widest];
    const gain = unknownInView(floor, stand);
    const [place, target] = [cellCentreInMap(map, stand), cellCentreInMap(map, widest)];
    if (gain >= MIN_GAIN && piece.length > 1)
      frontiers.push({
        points: piece.map((cell) => cellCentreInMap(map, cell)),
        viewpoint: { ...place, yaw: bearing(place, target) },
        metres: ways.metresTo(stand),
        gain,
      });
    yield;
  }
  return frontiers;
}

/** What a frontier would reveal, against the cost of getting there. Leaving small ones behind costs a return trip, so near counts most. */
export function worthOf({ gain, metres }: Frontier): number {
  return Math.sqrt(gain) / (1.5 + metres) ** 2;
}

function unknownInView(floor: Floor, from: number): number {
  const { cells, resolution } = floor.map;
  const seen = new Set<number>();
  floor.look(from, SILENT_BEAM_RANGE, RAYS, (cell) => {
    if (cells[cell] === UNKNOWN) seen.add(cell);
    // A wall one cell thick would let a ray slip through between two of its cells.
    return !isOccupied(cells[cell]) && (cells[cell] !== UNKNOWN || floor.clearance[cell] > 0.6 * resolution);
  });
  return seen.size * resolution ** 2;
}
