import { isFree, toGridFrame, type Grid } from '../maps/grid.ts';
import { Polyline } from '../math/polyline.ts';
import { between, norm, type Point, type Pose } from '../math/pose.ts';
import { castAtShape, distanceToShape, type Shape } from './shapes.ts';

/** Something that the robot's map lacks. */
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

/** The truth: a grid in which all but free cells are solid, and obstacles on it. Beyond the grid is open floor. */
export class World {
  readonly grid: Grid;
  readonly obstacles = new Set<Obstacle>();

  constructor(grid: Grid) {
    this.grid = grid;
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

  /** The range to the first solid thing along a ray; Infinity beyond `maxRange`. */
  cast(ray: Pose, maxRange: number): number {
    let range = this.#castOnGrid(between(this.grid.origin, ray), maxRange);
    for (const { shape } of this.obstacles) range = Math.min(range, castAtShape(shape, ray));
    return range <= maxRange ? range : Infinity;
  }

  /** The distance from a point to the nearest solid thing, up to `limit`. */
  clearance(point: Point, limit: number): number {
    const { width, height, resolution, cells } = this.grid;
    const { x, y } = toGridFrame(this.grid, point);
    let nearest = limit;
    const lastRow = Math.min(height - 1, (y + limit) / resolution);
    const lastColumn = Math.min(width - 1, (x + limit) / resolution);
    for (let row = Math.max(0, Math.floor((y - limit) / resolution)); row <= lastRow; row++) {
      for (let column = Math.max(0, Math.floor((x - limit) / resolution)); column <= lastColumn; column++) {
        if (isFree(cells[row * width + column])) continue;
        const dx = Math.max(0, Math.abs(x - (column + 0.5) * resolution) - resolution / 2);
        const dy = Math.max(0, Math.abs(y - (row + 0.5) * resolution) - resolution / 2);
        nearest = Math.min(nearest, norm(dx, dy));
      }
    }
    for (const { shape } of this.obstacles) nearest = Math.min(nearest, distanceToShape(shape, point));
    return nearest;
  }

  /** Amanatides and Woo's traversal (1987). */
  #castOnGrid(ray: Pose, maxRange: number): number {
    const { width, height, resolution, cells } = this.grid;
    const cos = Math.cos(ray.yaw);
    const sin = Math.sin(ray.yaw) || 1e-12;
    const perColumn = resolution / Math.abs(cos);
    const perRow = resolution / Math.abs(sin);
    let column = Math.floor(ray.x / resolution);
    let row = Math.floor(ray.y / resolution);
    let toColumn = ((column + (cos > 0 ? 1 : 0)) * resolution - ray.x) / cos;
    let toRow = ((row + (sin > 0 ? 1 : 0)) * resolution - ray.y) / sin;
    for (let range = 0; range <= maxRange;) {
      if (column >= 0 && row >= 0 && column < width && row < height && !isFree(cells[row * width + column]))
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
}
