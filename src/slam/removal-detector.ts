import { cellAt, cellCentreInMap, isOccupied, toGridFrame, type Grid } from '../maps/grid.ts';
import { between, distance, transformPoints, type Point, type Pose } from '../math/pose.ts';
import { SILENT_BEAM_RANGE, type Sweep } from '../perception/sweep.ts';
import { returnsOf, type KeyScan, type PlacedScan } from '../perception/key-scan.ts';

/** A wall is gone once the lidar has looked through it, this many metres wide of it and beyond it, in so many looks in a row. */
const WIDTH = 0.1;
const DEPTH = 0.3;
const LOOKS = 4;

/** Notices mapped things that are no longer there, such as a door that has opened. Old scans alone would keep them for ever. */
export class RemovalDetector {
  #votes = new Map<string, number>();

  /** Takes a look from a map-frame pose, and gives the places that have just proved empty. */
  look(map: Grid, sweep: Sweep, mapFromBase: Pose): Point[] {
    const votes = new Map<string, number>();
    const gone: Point[] = [];
    const { x, y } = toGridFrame(map, mapFromBase);
    for (let dy = -SILENT_BEAM_RANGE; dy <= SILENT_BEAM_RANGE; dy += map.resolution) {
      for (let dx = -SILENT_BEAM_RANGE; dx <= SILENT_BEAM_RANGE; dx += map.resolution) {
        const cell = cellAt(map, x + dx, y + dy);
        if (!isOccupied(map.cells[cell])) continue;
        const place = cellCentreInMap(map, cell);
        if (!sweep.seesThrough(between(mapFromBase, { ...place, yaw: 0 }), WIDTH, DEPTH)) continue;
        const key = `${place.x.toFixed(2)} ${place.y.toFixed(2)}`;
        const count = (this.#votes.get(key) ?? 0) + 1;
        if (count < LOOKS) votes.set(key, count);
        else gone.push(place);
      }
    }
    this.#votes = votes;
    return gone;
  }
}

/** A keyframe's scan without its returns at those places; the same one if it has none there. */
export function withoutReturnsAt({ pose, scan }: PlacedScan, gone: readonly Point[]): KeyScan {
  if (distance(pose, gone[0]) > 15) return scan;
  const returns = returnsOf(scan.returns);
  const inMap = transformPoints(pose, returns);
  const kept = returns.filter((_, i) => gone.every((place) => distance(place, inMap[i]) > 0.7 * WIDTH));
  return kept.length === returns.length
    ? scan
    : { ...scan, returns: Float32Array.from(kept.flatMap(({ x, y }) => [x, y])) };
}
