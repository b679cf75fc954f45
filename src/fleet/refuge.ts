import type { Floor } from '../exploration/floor.ts';
import { cellCentreInMap } from '../maps/grid.ts';
import type { Job } from '../math/job.ts';
import type { Point } from '../math/pose.ts';

/** Ways up to this many metres longer than a teammate's shortest count as its way. */
const LEEWAY = 0.15;
/** The room to leave between two robots, and the furthest to retreat, in metres. */
const PASSING_ROOM = 0.3;
const MAX_RETREAT = 15;

/** The nearest place out of a teammate's way to its goal, on our side of it; undefined if there is none. `floor` is ours. */
export function* findRefuge(
  floor: Floor,
  theirs: { pose: Point; goal: Point },
  radius: number,
): Job<Point | undefined> {
  const { ways, open, stands, map } = floor;
  const spreadFrom = (point: Point): void =>
    void ways.spread(open.spread([floor.cellOf(point)], 0.15).reached);
  spreadFrom(theirs.pose);
  const fromThem = Float32Array.from(map.cells, (_, cell) => ways.metresTo(cell));
  yield;
  spreadFrom(theirs.goal);
  const shortest = ways.reached.reduce(
    (least, cell) => Math.min(least, fromThem[cell] + ways.metresTo(cell)),
    Infinity,
  );
  open.spread(ways.reached.filter((cell) => fromThem[cell] + ways.metresTo(cell) <= shortest + LEEWAY));
  yield;
  const refuge = ways
    .spread([floor.entry], MAX_RETREAT)
    .reached.find(
      (cell) =>
        stands[cell] === 1 &&
        floor.clearance[cell] > radius + 0.1 &&
        open.metresTo(cell) > 2 * radius + PASSING_ROOM &&
        ways.metresTo(cell) < fromThem[cell],
    );
  return refuge === undefined ? undefined : cellCentreInMap(map, refuge);
}
