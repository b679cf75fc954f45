import { GlobalSearch, isSamePlace } from '../localization/relocalization/global-search.ts';
import { SurfaceMap } from '../localization/models/surface-map.ts';
import { extendToHold } from '../maps/extend.ts';
import {
  cellAt,
  cellAtInMap,
  cellCentre,
  cellCentreInMap,
  isFree,
  isOccupied,
  UNKNOWN,
  type Grid,
} from '../maps/grid.ts';
import type { Job } from '../math/job.ts';
import {
  between,
  compose,
  distance,
  invert,
  transformPoint,
  transformPoints,
  type Point,
  type Pose,
} from '../math/pose.ts';
import { evenSubset, onePerSquare } from '../math/subset.ts';

export interface Alignment {
  /** Between the maps' frames. */
  readonly firstFromSecond: Pose;
  /** The metres of wall that the two share; and their share of the walls that fall where the other map knows the place. */
  readonly overlap: number;
  readonly agreement: number;
}

/** So many patches of the second map, of this radius in metres, are sought on the first. */
const PATCHES = 16;
const PATCH_RADIUS = 6;
/** Walls are sampled this many metres apart, and agree within this many. */
const SPACING = 0.1;
const TOLERANCE = 0.12;
const MIN_OVERLAP = 10;
const MIN_AGREEMENT = 0.85;

/** Aligns two maps from unknown starting poses, or says why that cannot be done. */
export function* alignMaps(first: Grid, second: Grid): Job<Alignment | { readonly problem: string }> {
  const [a, b] = [yield* SurfaceMap.build(first), yield* SurfaceMap.build(second)];
  const [wallsOfA, wallsOfB] = [wallsOf(a), wallsOf(b)];
  const search = yield* GlobalSearch.build(a);
  const floor = onePerSquare(
    cellsWhere(
      second,
      (cell) => isFree(second.cells[cell]) && b.cellDistance(cell) > 0.3 && b.cellDistance(cell) < 2,
    ),
    1,
  );
  const found: (Alignment & { pose: Pose })[] = [];
  for (const centre of evenSubset(floor, PATCHES)) {
    const near = onePerSquare(
      wallsOfB.filter((point) => distance(point, centre) < PATCH_RADIUS),
      0.2,
    );
    const patch = evenSubset(near, 100).map(({ x, y }) => ({ x: x - centre.x, y: y - centre.y }));
    if (patch.length < 20) continue;
    for (const match of yield* search.find(patch, { least: 0.5, shareOfBest: 0.95, maxPlaces: 4 })) {
      const pose = refine(a, wallsOfB, compose(match, { x: -centre.x, y: -centre.y, yaw: 0 }), centre);
      const counts = [
        compare(a, transformPoints(pose, wallsOfB)),
        compare(b, transformPoints(invert(pose), wallsOfA)),
      ];
      const agreement = Math.min(
        ...counts.map(({ agreeing, clashing }) => agreeing / (agreeing + clashing || 1)),
      );
      const overlap = SPACING * Math.min(...counts.map(({ agreeing }) => agreeing));
      found.push({
        pose,
        overlap,
        agreement,
        firstFromSecond: compose(compose(first.origin, pose), invert(second.origin)),
      });
      yield;
    }
  }
  const sound = found
    .filter(({ overlap, agreement }) => overlap >= MIN_OVERLAP && agreement >= MIN_AGREEMENT)
    .sort((p, q) => q.overlap - p.overlap);
  if (sound.length === 0)
    return {
      problem: `The maps do not overlap enough: nowhere do ${MIN_OVERLAP} m of wall, and ${100 * MIN_AGREEMENT} % of what both show, agree. Have both robots map a common part.`,
    };
  const [{ pose, ...best }] = sound;
  const middle = { ...floor[floor.length >> 1], yaw: 0 };
  const hasRival = sound.some(
    (other) =>
      !isSamePlace(compose(other.pose, middle), compose(pose, middle)) &&
      other.overlap > 0.7 * best.overlap &&
      other.agreement > best.agreement - 0.02,
  );
  return hasRival
    ? {
        problem:
          'The maps fit together in more than one way. Have both robots map a common part that is not symmetric.',
      }
    : best;
}

/** In the first map's frame and cells. Where both know a place, a wall in either is kept. */
export function mergeMaps(first: Grid, second: Grid, firstFromSecond: Pose): Grid {
  const known = onePerSquare(
    cellsWhere(second, (cell) => second.cells[cell] !== UNKNOWN),
    1,
  );
  const merged = extendToHold(
    first,
    transformPoints(compose(firstFromSecond, second.origin), known),
    Infinity,
  );
  const secondFromMerged = between(compose(firstFromSecond, second.origin), merged.origin);
  const cells = merged.cells.map((value, cell) => {
    const { x, y } = transformPoint(secondFromMerged, cellCentre(merged, cell));
    return Math.max(value, second.cells[cellAt(second, x, y)] ?? UNKNOWN);
  });
  // Thin walls could fall between the samples above.
  second.cells.forEach((value, cell) => {
    if (isOccupied(value))
      cells[cellAtInMap(merged, transformPoint(firstFromSecond, cellCentreInMap(second, cell)))] = value;
  });
  return { ...merged, cells };
}

function cellsWhere(grid: Grid, test: (cell: number) => boolean): Point[] {
  const points: Point[] = [];
  for (let cell = 0; cell < grid.cells.length; cell++) if (test(cell)) points.push(cellCentre(grid, cell));
  return points;
}

function wallsOf(surfaces: SurfaceMap): Point[] {
  const { grid } = surfaces;
  const isByFloor = (cell: number): boolean =>
    [1, -1, grid.width, -grid.width].some((step) => isFree(grid.cells[cell + step]));
  return onePerSquare(
    cellsWhere(
      grid,
      (cell) =>
        !isFree(grid.cells[cell]) && surfaces.wallDistance(cell) < 0.6 * grid.resolution && isByFloor(cell),
    ),
    SPACING,
  );
}

function compare(surfaces: SurfaceMap, walls: readonly Point[]): { agreeing: number; clashing: number } {
  const { grid } = surfaces;
  const tolerance = Math.max(TOLERANCE, grid.resolution);
  const cells = walls.map(({ x, y }) => cellAt(grid, x, y)).filter((cell) => cell >= 0);
  return {
    agreeing: cells.filter((cell) => surfaces.wallDistance(cell) <= tolerance).length,
    clashing: cells.filter((cell) => surfaces.cellDistance(cell) > tolerance && isFree(grid.cells[cell]))
      .length,
  };
}

/** Climbs the walls' likelihood by ever smaller steps, turning about a point of the second map. */
function refine(surfaces: SurfaceMap, allWalls: readonly Point[], guess: Pose, pivot: Point): Pose {
  const walls = evenSubset(allWalls, 1500).map(({ x, y }) => ({ x: x - pivot.x, y: y - pivot.y }));
  const scoreOf = (pose: Pose, sigma: number): number =>
    transformPoints(pose, walls).reduce((sum, { x, y }) => {
      const cell = cellAt(surfaces.grid, x, y);
      return cell < 0 ? sum : sum + 1 / (1 + (surfaces.wallDistance(cell) / sigma) ** 2);
    }, 0);
  let pose = compose(guess, { ...pivot, yaw: 0 });
  for (let step = 0.08; step > 0.004; step /= 2) {
    const sigma = Math.max(0.05, 1.5 * step);
    for (let [best, last] = [scoreOf(pose, sigma), -1]; best > last;) {
      last = best;
      for (const [x, y, yaw] of [
        [1, 0, 0],
        [-1, 0, 0],
        [0, 1, 0],
        [0, -1, 0],
        [0, 0, 0.1],
        [0, 0, -0.1],
      ]) {
        const next = { x: pose.x + step * x, y: pose.y + step * y, yaw: pose.yaw + step * yaw };
        const score = scoreOf(next, sigma);
        if (score > best) [pose, best] = [next, score];
      }
    }
  }
  return compose(pose, { x: -pivot.x, y: -pivot.y, yaw: 0 });
}
