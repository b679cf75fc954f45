import { isOccupied, toGridFrame, type Grid } from '../../maps/grid.ts';
import { keepOutEdges } from '../../maps/masks.ts';
import type { PointField } from '../../maps/point-field.ts';
import {
  clamp,
  compose,
  distance,
  interpolatePoints,
  invert,
  transformPoint,
  transformPoints,
  type Point,
  type Pose,
} from '../../math/pose.ts';
import type { MappedRanges } from '../../perception/dead-sectors.ts';
import type { Observation } from '../../perception/perception.ts';
import { SECTORS, SECTORS_PER_RADIAN } from '../../perception/range-image.ts';
import { distanceToBody, type BodyShape } from '../../perception/self-filter.ts';

/** One ray is cast for each pair of sectors. */
const RAY_SPACING = 2;
/** A return within this many metres of a mapped wall, and a cell more, is that wall, measured better than the map has it. */
const SAME_WALL = 0.05;
/** One of several possible poses may be off by this many metres. */
const DOUBT = 0.3;
/** That doubt leaves this many metres beside the body: enough to turn in, and too little to creep on. */
const TURNING_ROOM = 0.035;

/** What a lidar would measure on a map, up to `limit` metres. `mapFromBase` is the robot's pose. */
export function mappedRanges(map: Grid, mapFromBase: Pose, lidarInBase: Point, limit: number): MappedRanges {
  const lidar = toGridFrame(map, compose(mapFromBase, { ...lidarInBase, yaw: 0 }));
  const ranges = new Float32Array(SECTORS);
  for (let sector = 0; sector < SECTORS; sector += RAY_SPACING)
    ranges[sector] = ranges[sector + 1] = castRay(map, lidar, lidar.yaw + sector / SECTORS_PER_RADIAN, limit);
  return ranges;
}

/** From cell to cell (Amanatides and Woo, 1987). */
function castRay(
  { width, height, resolution, cells }: Grid,
  from: Point,
  direction: number,
  limit: number,
): number {
  const cos = Math.cos(direction);
  const sin = Math.sin(direction) || 1e-12;
  let column = Math.floor(from.x / resolution);
  let row = Math.floor(from.y / resolution);
  let toColumn = ((column + (cos > 0 ? 1 : 0)) * resolution - from.x) / cos;
  let toRow = ((row + (sin > 0 ? 1 : 0)) * resolution - from.y) / sin;
  const perColumn = resolution / Math.abs(cos);
  const perRow = resolution / Math.abs(sin);
  for (let range = 0; range <= limit;) {
    if (column >= 0 && row >= 0 && column < width && row < height && isOccupied(cells[row * width + column]))
      return range;
    if (toColumn < toRow) {
      range = toColumn;
      toColumn += perColumn;
      column += cos > 0 ? 1 : -1;
    } else {
      range = toRow;
      toRow += perRow;
      row += sin > 0 ? 1 : -1;
    }
  }
  return Infinity;
}

/** The mapped walls that the lidar fails to show, in the odometry frame: glass, dark things, and what a dead sector hides. */
export function unseenWalls(
  mapped: MappedRanges,
  resolution: number,
  { sweep, odomFromBase }: Observation,
  seen: PointField,
  body: BodyShape,
): Point[] {
  const tolerance = SAME_WALL + resolution;
  const walls: { inOdom: Point; gap: number }[] = [];
  for (let sector = 0; sector < SECTORS; sector += RAY_SPACING) {
    const [range, yaw] = [mapped[sector], sector / SECTORS_PER_RADIAN];
    if (!(range < seen.halfSize) || sweep.rangeTowards(yaw) < range + tolerance) continue;
    const inBase = transformPoint({ ...sweep.lidarInBase, yaw }, { x: range, y: 0 });
    const inOdom = transformPoint(odomFromBase, inBase);
    if (seen.distanceAt(inOdom.x, inOdom.y) >= Math.min(tolerance, seen.reach))
      walls.push({ inOdom, gap: distanceToBody(body, inBase.x, inBase.y) });
  }
  // Where the map has a wall within the body, it is wrong by at least that much, and must not hold the robot there.
  const isInWall = walls.some(({ gap }) => gap < 0);
  return walls.filter(({ gap }) => !isInWall || gap > body.radius + SAME_WALL).map(({ inOdom }) => inOdom);
}

/** The edges of the keep-out zones within `reach` metres, in the odometry frame. */
export function fences(mask: Grid, mapFromOdom: Pose, odomFromBase: Pose, reach: number): Point[] {
  return transformPoints(invert(mapFromOdom), keepOutEdges(mask, compose(mapFromOdom, odomFromBase), reach));
}

/** Under an unsure pose, a bound may stand nearer than the map has it. It still leaves the robot room to turn away. */
export function withDoubt(bound: Point, odomFromBase: Pose, body: BodyShape): Point {
  const range = distance(bound, odomFromBase);
  const nearer = clamp(range - body.radius - TURNING_ROOM, 0, DOUBT);
  return interpolatePoints(bound, odomFromBase, nearer / (range || 1));
}
