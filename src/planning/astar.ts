import FlatQueue from 'flatqueue';
import { INSCRIBED, weightOf } from '../maps/costmap.ts';
import { cellAt, cellCentre } from '../maps/grid.ts';
import type { Job } from '../math/job.ts';
import type { GlobalPlanner } from './planner.ts';

export interface CostGrid {
  readonly width: number;
  readonly height: number;
  readonly costs: Uint8Array;
}

const STEP_X = [1, 0, -1, 0, 1, -1, -1, 1];
const STEP_Y = [0, 1, 0, -1, 1, 1, -1, -1];
const CLOSED = 16;
const EXPANSIONS_PER_STEP = 4000;

export const astar: GlobalPlanner = function* (costmap, start, goal) {
  const cells = yield* searchGrid(
    costmap,
    cellAt(costmap, start.x, start.y),
    cellAt(costmap, goal.x, goal.y),
  );
  return cells?.map((cell) => cellCentre(costmap, cell));
};

/** The cheapest 8-connected route that cuts no corners, by A* (Hart, Nilsson and Raphael, 1968). */
export function* searchGrid(grid: CostGrid, start: number, goal: number): Job<number[] | undefined> {
  const search = new Search(grid, start, goal);
  while (search.expand(EXPANSIONS_PER_STEP)) yield;
  return search.route();
}

class Search {
  readonly #grid: CostGrid;
  readonly #start: number;
  readonly #goal: number;
  readonly #open = new FlatQueue<number>();
  readonly #costSoFar: Float64Array;
  /** 0 if unreached, else 1 + the step that led here, plus CLOSED once expanded. */
  readonly #arrival: Uint8Array;

  constructor(grid: CostGrid, start: number, goal: number) {
    this.#grid = grid;
    this.#start = start;
    this.#goal = goal;
    this.#costSoFar = new Float64Array(grid.costs.length);
    this.#arrival = new Uint8Array(grid.costs.length);
    this.#arrival[start] = 1;
    this.#open.push(start, 0);
  }

  /** Tells whether there is more to do. */
  expand(budget: number): boolean {
    const { width, height, costs } = this.#grid;
    const costSoFar = this.#costSoFar;
    const arrival = this.#arrival;
    const goalX = this.#goal % width;
    const goalY = (this.#goal - goalX) / width;
    for (; budget > 0; budget--) {
      const cell = this.#open.pop();
      if (cell === undefined || cell === this.#goal) return false;
      if (arrival[cell] & CLOSED) continue;
      arrival[cell] |= CLOSED;
      const x = cell % width;
      const y = (cell - x) / width;
      for (let step = 0; step < 8; step++) {
        const nextX = x + STEP_X[step];
        const nextY = y + STEP_Y[step];
        if (nextX < 0 || nextY < 0 || nextX >= width || nextY >= height) continue;
        const next = nextY * width + nextX;
        if (costs[next] >= INSCRIBED || arrival[next] & CLOSED) continue;
        if (step >= 4 && (costs[y * width + nextX] >= INSCRIBED || costs[nextY * width + x] >= INSCRIBED))
          continue;
        const cost = costSoFar[cell] + (step < 4 ? 1 : Math.SQRT2) * weightOf(costs[next]);
        if (arrival[next] && cost >= costSoFar[next]) continue;
        costSoFar[next] = cost;
        arrival[next] = step + 1;
        const dx = Math.abs(nextX - goalX);
        const dy = Math.abs(nextY - goalY);
        // The slight excess breaks ties towards the goal, so that open floor is crossed and not flooded.
        this.#open.push(next, cost + (Math.max(dx, dy) + (Math.SQRT2 - 1) * Math.min(dx, dy)) * (1 + 1e-9));
      }
    }
    return true;
  }

  route(): number[] | undefined {
    if (!this.#arrival[this.#goal]) return undefined;
    const cells = [this.#goal];
    for (let cell = this.#goal; cell !== this.#start; cells.push(cell)) {
      const step = (this.#arrival[cell] & ~CLOSED) - 1;
      cell -= STEP_Y[step] * this.#grid.width + STEP_X[step];
    }
    return cells.reverse();
  }
}
