import { INSCRIBED, type Costmap } from '../maps/costmap.ts';
import { cellAt, cellCentre } from '../maps/grid.ts';
import { searchGraph } from '../math/graph-search.ts';
import type { Job } from '../math/job.ts';
import { clamp, distance, type Point } from '../math/pose.ts';
import { isClear } from './line-cost.ts';
import type { GlobalPlanner } from './planner.ts';

/** Free space between two straight sides, as its first and last column in each row from `row` up. */
interface Trapezoid {
  readonly row: number;
  readonly lefts: number[];
  readonly rights: number[];
  readonly gates: number[];
}

/** A side is straight while its middle stays this many cells from the line between its ends. */
const STRAIGHTNESS = 1.5;

/** Trapezoidal cell decomposition (Chazelle, 1987): a sweep cuts free space at every corner, and the way leads from cut to cut. */
export const cells: GlobalPlanner = function* (costmap, start, goal) {
  const { width } = costmap;
  const { trapezoids, gates } = yield* decompose(costmap);
  for (const end of [start, goal]) {
    const cell = cellAt(costmap, end.x, end.y);
    const [row, column] = [Math.floor(cell / width), cell % width];
    const home = trapezoids.find(
      (one) => one.lefts[row - one.row] <= column && column <= one.rights[row - one.row],
    );
    home?.gates.push(gates.length);
    gates.push({ cell, sides: home ? [home] : [] });
  }
  const points = gates.map(({ cell }) => cellCentre(costmap, cell));
  const route = yield* searchGraph({
    size: gates.length,
    start: gates.length - 2,
    goal: gates.length - 1,
    estimate: (gate) => distance(points[gate], goal),
    expand(gate, offer) {
      for (const side of gates[gate].sides)
        for (const next of side.gates) offer(next, distance(points[gate], points[next]));
    },
  });
  return route?.nodes.flatMap((gate, i) => {
    const last = route.nodes[i - 1];
    if (i === 0 || isClear(costmap, points[last], points[gate])) return [points[gate]];
    const shared = gates[gate].sides.find((side) => side.gates.includes(last)) as Trapezoid;
    return [...rowByRow(costmap, shared, gates[last].cell, gates[gate].cell), points[gate]];
  });
};

/** Each gate is the middle of the cut between two trapezoids, on the upper one's first row. */
function* decompose({
  width,
  height,
  costs,
}: Costmap): Job<{ trapezoids: Trapezoid[]; gates: { cell: number; sides: Trapezoid[] }[] }> {
  const trapezoids: Trapezoid[] = [];
  const gates: { cell: number; sides: Trapezoid[] }[] = [];
  let below: { left: number; right: number; trapezoid: Trapezoid }[] = [];
  for (let row = 0; row < height; row++) {
    const runs: { left: number; right: number }[] = [];
    for (let column = 0; column < width; column++) {
      if (costs[row * width + column] >= INSCRIBED) continue;
      if (runs.at(-1)?.right === column - 1) runs[runs.length - 1].right++;
      else runs.push({ left: column, right: column });
    }
    below = runs.map((run) => {
      const touched = below.filter((other) => overlap(run, other));
      const only = touched.length === 1 && runs.filter((other) => overlap(touched[0], other)).length === 1;
      const old = only ? touched[0].trapezoid : undefined;
      const goesOn = old && staysStraight(old.lefts, run.left) && staysStraight(old.rights, run.right);
      const trapezoid = goesOn
        ? old
        : trapezoids[trapezoids.push({ row, lefts: [], rights: [], gates: [] }) - 1];
      trapezoid.lefts.push(run.left);
      trapezoid.rights.push(run.right);
      for (const other of goesOn ? [] : touched) {
        const middle = (Math.max(run.left, other.left) + Math.min(run.right, other.right)) >> 1;
        for (const side of [trapezoid, other.trapezoid]) side.gates.push(gates.length);
        gates.push({ cell: row * width + middle, sides: [trapezoid, other.trapezoid] });
      }
      return { ...run, trapezoid };
    });
    if (row % 32 === 0) yield;
  }
  return { trapezoids, gates };
}

function overlap(a: { left: number; right: number }, b: { left: number; right: number }): boolean {
  return a.left <= b.right && b.left <= a.right;
}

function staysStraight(side: readonly number[], next: number): boolean {
  return [side.length >> 1, side.length - 1].every(
    (i) => Math.abs(side[0] + ((next - side[0]) * i) / side.length - side[i]) <= STRAIGHTNESS,
  );
}

/** Across a trapezoid whose ragged side a straight line would graze. A gate at its top lies one row above it. */
function rowByRow(
  costmap: Costmap,
  { row: first, lefts, rights }: Trapezoid,
  from: number,
  to: number,
): Point[] {
  const { width } = costmap;
  const rowOf = (cell: number): number => Math.min(Math.floor(cell / width) - first, lefts.length - 1);
  const points: Point[] = [];
  let [row, column] = [rowOf(from), from % width];
  const mark = (): number => points.push(cellCentre(costmap, (first + row) * width + column));
  for (const step = Math.sign(rowOf(to) - row); mark() && row !== rowOf(to); row += step) {
    column = clamp(column, lefts[row + step], rights[row + step]);
    mark();
  }
  column = to % width;
  mark();
  return points;
}
