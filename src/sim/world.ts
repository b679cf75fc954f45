import { distanceField } from '../maps/distance-field.ts';
import { finish } from '../math/job.ts';
import { cellAt, cellCentreInMap, isFree, isNotFree, toGridFrame, type Grid } from '../maps/grid.ts';
import { Polyline } from '../math/polyline.ts';
import { between, type Point, type Pose } from '../math/pose.ts';
import { box, castAtShape, distanceToShape, type Shape } from './shapes.ts';

/** Wheels climb what is no higher than this, in metres. */
const CLIMBABLE = 0.015;

/** A wall, a piece of furniture, a leg. */
export interface Obstacle {
  shape: Shape;
  /** It walks along this and back again, heedless of the robot. */
  readonly walk?: { readonly route: Polyline; readonly speed: number; walked: number };
}

export function walker(route: readonly Point[], speed: number, radius = 0.15): Obstacle {
  return {
    shape: { kind: 'disc', ...route[0], radius },
    walk: { route: new Polyline(route), speed, walked: 0 },
  };
}

/** A rug or a wet patch. Wheels on it advance by `traction` times what they turn. */
export interface FloorPatch {
  readonly shape: Shape;
  readonly traction: number;
}

/** The truth: shapes, and a grid in which all but free cells are solid and matte. Beyond the grid is open floor. */
export class World {
  readonly grid: Grid;
  readonly obstacles = new Set<Obstacle>();
  readonly patches = new Set<FloorPatch>();

  /** Metres from each cell's centre to the nearest solid cell. */
  readonly #room: Float32Array;

  constructor(grid: Grid) {
    this.grid = grid;
    this.#room = finish(distanceField(grid, isNotFree));
  }

  add(shape: Shape): Obstacle {
    const obstacle = { shape };
    this.obstacles.add(obstacle);
    return obstacle;
  }

  step(seconds: number): void {
    for (const obstacle of this.obstacles) {
      const { walk } = obstacle;
      if (!walk) continue;
      const { length } = walk.route;
      walk.walked += walk.speed * seconds;
      obstacle.shape = {
        ...obstacle.shape,
        ...walk.route.at(length - Math.abs((walk.walked % (2 * length)) - length)),
      };
    }
  }

  /** The obstacles that come within a distance of a point, and reach up to a height. */
  shapesNear(point: Point, metres: number, height = 0.1): Shape[] {
    return Array.from(this.obstacles, ({ shape }) => shape).filter(
      (shape) => (shape.height ?? Infinity) > height && distanceToShape(shape, point) <= metres,
    );
  }

  /** All that stops a body within a distance of a point. The grid's cells come as boxes. */
  solidsNear(point: Point, metres: number): Shape[] {
    const { grid } = this;
    const { width, height, resolution, cells } = grid;
    const { x, y } = toGridFrame(grid, point);
    const solids: Shape[] = [];
    const consider = (shape: Shape): unknown => distanceToShape(shape, point) <= metres && solids.push(shape);
    const isOpen = (this.#room[cellAt(grid, x, y)] ?? 0) > metres + resolution;
    const lastRow = isOpen ? -1 : Math.min(height - 1, (y + metres) / resolution);
    const lastColumn = Math.min(width - 1, (x + metres) / resolution);
    for (let row = Math.max(0, Math.floor((y - metres) / resolution)); row <= lastRow; row++) {
      for (let column = Math.max(0, Math.floor((x - metres) / resolution)); column <= lastColumn; column++) {
        if (isFree(cells[row * width + column])) continue;
        const centre = cellCentreInMap(grid, row * width + column);
        consider(box(centre.x, centre.y, resolution, resolution, grid.origin.yaw));
      }
    }
    for (const { shape } of this.obstacles) if ((shape.height ?? Infinity) > CLIMBABLE) consider(shape);
    return solids;
  }

  /** How high the floor is at a point, in metres, and how well a wheel grips there. A threshold is smooth. */
  floorAt(point: Point): { height: number; traction: number } {
    let [height, traction] = [0, 1];
    for (const { shape } of this.obstacles) {
      if (shape.height !== undefined && shape.height <= CLIMBABLE && distanceToShape(shape, point) === 0)
        [height, traction] = [shape.height, 0.6];
    }
    for (const patch of this.patches) if (distanceToShape(patch.shape, point) === 0) ({ traction } = patch);
    return { height, traction };
  }

  /** The range to the first solid thing along a ray; Infinity beyond `maxRange`. */
  cast(ray: Pose, maxRange: number, shapes = this.shapesNear(ray, maxRange)): number {
    const cos = Math.cos(ray.yaw);
    const sin = Math.sin(ray.yaw);
    let range = Infinity;
    for (const shape of shapes) range = Math.min(range, castAtShape(shape, ray, cos, sin));
    range = Math.min(range, this.#castOnGrid(between(this.grid.origin, ray), Math.min(range, maxRange)));
    return range <= maxRange ? range : Infinity;
  }

  /** The distance from a point to the nearest solid thing, up to `limit`. */
  clearance(point: Point, limit: number): number {
    return this.solidsNear(point, limit).reduce(
      (nearest, shape) => Math.min(nearest, distanceToShape(shape, point)),
      limit,
    );
  }

  /** Leaps through open floor, and near walls goes from cell to cell (Amanatides and Woo, 1987). */
  #castOnGrid({ x, y, yaw }: Pose, maxRange: number): number {
    const { width, height, resolution } = this.grid;
    const rooms = this.#room;
    const cos = Math.cos(yaw);
    const sin = Math.sin(yaw) || 1e-12;
    for (let range = 0; range <= maxRange;) {
      // A hair past the border, so as to be in the next cell.
      const column = Math.floor((x + (range + 1e-9) * cos) / resolution);
      const row = Math.floor((y + (range + 1e-9) * sin) / resolution);
      const isInside = column >= 0 && row >= 0 && column < width && row < height;
      const room = isInside ? rooms[row * width + column] : resolution / 2;
      if (room === 0) return range;
      const toColumn = ((column + (cos > 0 ? 1 : 0)) * resolution - x) / cos;
      const toRow = ((row + (sin > 0 ? 1 : 0)) * resolution - y) / sin;
      // A ray that runs along a border can be rounded into the cell that it has left.
      const toBorder = Math.min(toColumn > range ? toColumn : Infinity, toRow > range ? toRow : Infinity);
      range = Math.max(range + 1e-9, range + room - 0.75 * resolution, toBorder);
    }
    return Infinity;
  }
}
