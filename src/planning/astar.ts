import FlatQueue from 'flatqueue';
import { INSCRIBED, weightOf } from '../maps/costmap.ts';
import { cellAt, cellCentre, type GridShape } from '../maps/grid.ts';
import type { Job } from '../math/job.ts';
import type { Point } from '../math/pose.ts';
import type { GlobalPlanner } from './planner.ts';

export interface CostGrid {
  readonly width: number;
  readonly height: number;
  readonly costs: Uint8Array;
}

export interface SearchOptions {
  /** The route may cost this many times the least. */
  readonly greed?: number;
  /** The search keeps to the squares of 2^shift cells whose entry in the mask is set. */
  readonly within?: { readonly mask: Uint8Array; readonly shift: number; readonly across: number };
}

const STEP_X = Int8Array.of(1, 0, -1, 0, 1, -1, -1, 1);
const STEP_Y = Int8Array.of(0, 1, 0, -1, 1, 1, -1, -1);
const WEIGHTS = Float64Array.from({ length: INSCRIBED }, (_, cost) => weightOf(cost));
const CLOSED = 16;
const EXPANSIONS_PER_STEP = 4000;
const EVERYWHERE = { mask: Uint8Array.of(1), shift: 30, across: 0 };

export const astar: GlobalPlanner = function* (costmap, start, goal) {
  return toPoints(
    costmap,
    yield* searchGrid(costmap, cellAt(costmap, start.x, start.y), cellAt(costmap, goal.x, goal.y)),
  );
};

/** The cheapest 8-connected route that cuts no corners, by A* (Hart, Nilsson and Raphael, 1968). */
export function* searchGrid(grid: CostGrid, start: number, goal: number): Job<number[] | undefined> {
  return (yield* searchCells(grid, start, goal))?.cells;
}

/** Likewise, with the route's cost in cells. */
export function* searchCells(
  grid: CostGrid,
  start: number,
  goal: number,
  options: SearchOptions = {},
): Job<{ cells: number[]; cost: number } | undefined> {
  const search = idle.get(grid) ?? new Search(grid);
  idle.delete(grid);
  search.begin(start, goal);
  // The slightest excess breaks ties towards the goal, so that open floor is crossed and not flooded.
  while (search.expand(options.greed ?? 1 + 1e-9, options.within ?? EVERYWHERE)) yield;
  idle.set(grid, search);
  return search.route(start);
}

/** The length of the shortest 8-connected way over open floor. */
export function octile(dx: number, dy: number): number {
  return Math.max(Math.abs(dx), Math.abs(dy)) + (Math.SQRT2 - 1) * Math.min(Math.abs(dx), Math.abs(dy));
}

/** The ends and corners of a route of cells. */
export function toPoints(grid: GridShape, cells: readonly number[] | undefined): Point[] | undefined {
  return cells
    ?.filter((cell, i) => cell - cells[i - 1] !== cells[i + 1] - cell)
    .map((cell) => cellCentre(grid, cell));
}

/** Fresh memory for a large map would cost more than most searches do. */
const idle = new WeakMap<CostGrid, Search>();

class Search {
  readonly #grid: CostGrid;
  readonly #open = new FlatQueue<number>();
  readonly #costSoFar: Float64Array;
  /** 0 if unreached, else 1 + the step that led here, plus CLOSED once expanded. */
  readonly #arrival: Uint8Array;
  #goal = 0;
  /** The span of the cells expanded. */
  #lowest = 0;
  #highest = 0;

  constructor(grid: CostGrid) {
    this.#grid = grid;
    this.#costSoFar = new Float64Array(grid.costs.length);
    this.#arrival = new Uint8Array(grid.costs.length);
  }

  begin(start: number, goal: number): void {
    this.#goal = goal;
    this.#arrival.fill(
      0,
      Math.max(0, this.#lowest - this.#grid.width - 1),
      this.#highest + this.#grid.width + 2,
    )[start] = 1;
    this.#lowest = this.#highest = start;
    this.#costSoFar[start] = 0;
    this.#open.clear();
    this.#open.push(start, 0);
  }

  /** Tells whether there is more to do. */
  expand(greed: number, { mask, shift, across }: NonNullable<SearchOptions['within']>): boolean {
    const { width, height, costs } = this.#grid;
    const costSoFar = this.#costSoFar;
    const arrival = this.#arrival;
    const open = this.#open;
    const goal = this.#goal;
    const goalX = goal % width;
    const goalY = (goal / width) | 0;
    for (let budget = EXPANSIONS_PER_STEP; budget > 0; budget--) {
      const cell = open.pop();
      if (cell === undefined || cell === goal) return false;
      if (arrival[cell] & CLOSED) continue;
      arrival[cell] |= CLOSED;
      if (cell < this.#lowest) this.#lowest = cell;
      else if (cell > this.#highest) this.#highest = cell;
      const y = (cell / width) | 0;
      const x = cell - y * width;
      for (let step = 0; step < 8; step++) {
        const nextX = x + STEP_X[step];
        const nextY = y + STEP_Y[step];
        if (nextX < 0 || nextY < 0 || nextX >= width || nextY >= height) continue;
        const next = nextY * width + nextX;
        if (
          arrival[next] & CLOSED ||
          costs[next] >= INSCRIBED ||
          !mask[(nextY >> shift) * across + (nextX >> shift)]
        )
          continue;
        if (step >= 4 && (costs[y * width + nextX] >= INSCRIBED || costs[nextY * width + x] >= INSCRIBED))
          continue;
        const cost = costSoFar[cell] + (step < 4 ? 1 : Math.SQRT2) * WEIGHTS[costs[next]];
        if (arrival[next] && cost >= costSoFar[next] - 1e-9) continue;
        costSoFar[next] = cost;
        arrival[next] = step + 1;
        open.push(next, cost + greed * octile(nextX - goalX, nextY - goalY));
      }
    }
    return true;
  }

  route(start: number): { cells: number[]; cost: number } | undefined {
    if (!this.#arrival[this.#goal]) return undefined;
    const cells = [this.#goal];
    for (let cell = this.#goal; cell !== start; cells.push(cell)) {
      const step = (this.#arrival[cell] & ~CLOSED) - 1;
      cell -= STEP_Y[step] * this.#grid.width + STEP_X[step];
    }
    return { cells: cells.reverse(), cost: this.#costSoFar[this.#goal] };
  }
}
