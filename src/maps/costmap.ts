import type { Footprint } from '../math/footprint.ts';
import type { Job } from '../math/job.ts';
import { invert, norm, transformPoints, type Point, type Pose } from '../math/pose.ts';
import { distanceField } from './distance-field.ts';
import { isNotFree, isOccupied, sampleField, UNKNOWN, type Grid, type GridShape } from './grid.ts';
import { cellsAround } from './traversed-cells.ts';

/** Costs use RViz's costmap scale: 0 open, 1–98 graded, then these two. */
export const INSCRIBED = 99;
export const LETHAL = 100;

/** The least room in metres that a path leaves beside the robot. */
export const PATH_MARGIN = 0.015;

/** Unmapped obstacles are stamped this many metres further than they cost anything. */
const LEAP = 0.05;
/** A metre at the highest passable cost counts as this many extra metres in the open. */
const WORST_PENALTY = 6;

/** The cost of a place from which no wall is in sight. A metre there weighs 1.6. */
const OUT_OF_SIGHT = 10;

export interface CostmapOptions {
  /** With a footprint, half its width. */
  readonly robotRadius: number;
  /** The room that a goal needs, if that is more. */
  readonly goalRadius?: number;
  /** For a robot that is not round. Cells where it could not turn round cost the most. */
  readonly footprint?: Footprint;
  /** How far beyond the robot's edge an obstacle still adds cost, in metres. */
  readonly comfortDistance: number;
  /** Places further than this from every wall, in metres, cost more, since the robot cannot localize there. */
  readonly sightRange?: number;
  /** Whether paths may cross unmapped space. Otherwise it is a wall. */
  readonly allowUnknown: boolean;
  /** The least cost of each cell, from cost layers. */
  readonly layerCosts?: Uint8Array;
}

/** What a metre through a cell of this cost weighs, in metres of open floor. */
export function weightOf(cost: number): number {
  return 1 + (WORST_PENALTY * cost) / (INSCRIBED - 1);
}

/** The cost of standing `clearance` metres from the nearest obstacle. */
export function costOf(
  clearance: number,
  { robotRadius, footprint, comfortDistance, sightRange = Infinity }: Omit<CostmapOptions, 'allowUnknown'>,
): number {
  if (clearance <= 0) return LETHAL;
  const spare = clearance - robotRadius - PATH_MARGIN;
  if (spare < -1e-6) return INSCRIBED;
  const gap = footprint ? Math.max(0, spare + robotRadius - footprint.outerRadius) : spare;
  if (gap >= comfortDistance) return clearance > sightRange ? OUT_OF_SIGHT : 0;
  const closeness = 1 - gap / comfortDistance;
  return Math.round((INSCRIBED - 1) * closeness * closeness * closeness);
}

/** A map inflated by the robot's size, with room for obstacles that the map lacks. Works in the grid frame. */
export class Costmap implements GridShape {
  readonly width: number;
  readonly height: number;
  readonly resolution: number;
  readonly origin: Pose;
  readonly map: Grid;
  readonly options: CostmapOptions;
  readonly costs: Uint8Array;
  /** The same by the map alone. */
  readonly mappedCosts: Uint8Array;
  /** Metres from each cell's centre to the nearest obstacle. */
  readonly clearance: Float32Array;
  /** The unmapped obstacles, in the map frame. */
  obstacles: readonly Point[] = [];
  /** What the map alone gave, for each cell that `setObstacles` has changed. */
  readonly #overwritten = new Map<number, number>();

  private constructor(map: Grid, options: CostmapOptions, clearance: Float32Array) {
    this.width = map.width;
    this.height = map.height;
    this.resolution = map.resolution;
    this.origin = map.origin;
    this.map = map;
    this.options = options;
    this.clearance = clearance;
    this.costs = new Uint8Array(clearance.length);
    this.mappedCosts = new Uint8Array(clearance.length);
  }

  /** The map-frame points in `driven` count as passable, however narrow the map has drawn them since. */
  static *build(map: Grid, options: CostmapOptions, driven: readonly Point[] = []): Job<Costmap> {
    const clearance = yield* distanceField(map, options.allowUnknown ? isOccupied : isNotFree);
    const costmap = new Costmap(map, options, clearance);
    for (let row = 0; row < map.height; row++) {
      costmap.#inflateRow(row);
      if (row % 8 === 0) yield;
    }
    for (const cell of cellsAround(map, driven)) costmap.#widen(cell);
    costmap.mappedCosts.set(costmap.costs);
    return costmap;
  }

  /** The least clearance at which the robot may stand. */
  get passableClearance(): number {
    return this.options.robotRadius + PATH_MARGIN;
  }

  /** The clearance from which a place costs nothing. */
  get openClearance(): number {
    const { robotRadius, footprint, comfortDistance } = this.options;
    return (footprint?.outerRadius ?? robotRadius) + PATH_MARGIN + comfortDistance;
  }

  get hasObstacles(): boolean {
    return this.#overwritten.size > 0;
  }

  /** How far one can go from a place of this clearance before it may fall to `least`. Unmapped things show only from near. */
  leapFrom(clearance: number, least: number): number {
    return (this.#overwritten.size > 0 ? Math.min(clearance, this.openClearance + LEAP) : clearance) - least;
  }

  clearanceAt(x: number, y: number): number {
    return sampleField(this, this.clearance, x, y);
  }

  /** A cell's clearance by the map alone. */
  mappedClearance(cell: number): number {
    return this.#overwritten.get(cell) ?? this.clearance[cell];
  }

  /** Replaces the unmapped obstacles. Points keep their exact position, so coarse cells close no doors. */
  *setObstacles(inMap: readonly Point[]): Job<void> {
    for (const [cell, clearance] of this.#overwritten) this.#set(cell, clearance);
    this.#overwritten.clear();
    this.obstacles = inMap;
    let stamped = 0;
    for (const point of transformPoints(invert(this.origin), inMap)) {
      this.#stamp(point);
      if (++stamped % 64 === 0) yield;
    }
  }

  /** A copy to show, in which unmapped cells are unknown. */
  toGrid(): Grid {
    const cells = new Int8Array(this.costs);
    for (let cell = 0; cell < cells.length; cell++)
      if (this.map.cells[cell] === UNKNOWN) cells[cell] = UNKNOWN;
    return { ...this.map, cells };
  }

  #inflateRow(row: number): void {
    const { width, height, resolution } = this;
    for (let column = 0; column < width; column++) {
      const toEdge = (Math.min(column, row, width - 1 - column, height - 1 - row) + 0.5) * resolution;
      const cell = row * width + column;
      const clearance = Math.min(this.clearance[cell], toEdge);
      const justShort = clearance >= this.options.robotRadius && clearance < this.passableClearance;
      this.#set(cell, justShort && this.#isBesideMiddle(cell) ? this.passableClearance : clearance);
    }
  }

  #widen(cell: number): void {
    const least = this.passableClearance;
    if (this.clearance[cell] > least / 2 && this.clearance[cell] < least) this.#set(cell, least);
  }

  /** The middle of a passage an even number of cells wide runs between two cells, and has more room than either. */
  #isBesideMiddle(cell: number): boolean {
    const { clearance, width, resolution } = this;
    const fallsAt = (other: number): boolean => clearance[other] < clearance[cell] - 0.7 * resolution;
    return [1, -1, width, -width].some(
      (step) => clearance[cell + step] >= clearance[cell] && fallsAt(cell - step) && fallsAt(cell + 2 * step),
    );
  }

  #stamp({ x, y }: Point): void {
    const { width, height, resolution, clearance } = this;
    const reach = this.openClearance + LEAP + resolution;
    const firstColumn = Math.max(0, Math.floor((x - reach) / resolution));
    const lastColumn = Math.min(width - 1, Math.floor((x + reach) / resolution));
    const lastRow = Math.min(height - 1, Math.floor((y + reach) / resolution));
    for (let row = Math.max(0, Math.floor((y - reach) / resolution)); row <= lastRow; row++) {
      const up = (row + 0.5) * resolution - y;
      for (let column = firstColumn; column <= lastColumn; column++) {
        const cell = row * width + column;
        const across = (column + 0.5) * resolution - x;
        if (across * across + up * up >= clearance[cell] * clearance[cell]) continue;
        const gap = norm(across, up);
        if (!this.#overwritten.has(cell)) this.#overwritten.set(cell, this.clearance[cell]);
        this.#set(cell, gap < resolution / 2 ? 0 : gap);
      }
    }
  }

  #set(cell: number, clearance: number): void {
    this.clearance[cell] = clearance;
    this.costs[cell] = Math.max(costOf(clearance, this.options), this.options.layerCosts?.[cell] ?? 0);
  }
}
