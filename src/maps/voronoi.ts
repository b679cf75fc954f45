import type { Job } from '../math/job.ts';
import { distance, type Point } from '../math/pose.ts';
import { byClearance } from './distance-field.ts';
import { cellCentre, type Grid } from './grid.ts';

/** The lines midway between obstacles, in the grid frame. Nodes are its forks and ends. */
export interface VoronoiGraph {
  readonly nodes: readonly Point[];
  readonly edges: readonly {
    readonly from: number;
    readonly to: number;
    readonly points: readonly Point[];
  }[];
}

/** Narrower ridges, by their metres to either side, are cracks. */
const MIN_CLEARANCE = 0.12;
/**
 * The least fall in clearance, in cells, two steps to both sides together: straight across, and diagonally. A ridge
 * between facing walls has 4 and 5.7; one that runs into a square corner has 2 and 4.
 */
const STEEPNESS = [2.9, 4.5];
/** A dead end must be this many times longer than the clearance at its fork. */
const MIN_BRANCH = 1.5;

/** Thins free space down to its ridges, keeping what connects to what, and prunes the false branches that noise and corners grow. */
export function* voronoiGraph(grid: Grid, clearance: Float32Array): Job<VoronoiGraph> {
  const { width, resolution } = grid;
  let cells = [...(yield* byClearance(grid, clearance))].filter((cell) => clearance[cell] >= MIN_CLEARANCE);
  const kept = new Uint8Array(clearance.length);
  for (const cell of cells) kept[cell] = 1;
  const ring = [1, width + 1, width, width - 1, -1, -width - 1, -width, 1 - width];
  const neighboursOf = (cell: number): number[] =>
    [1, width, -1, -width].map((step) => cell + step).filter((next) => kept[next]);
  // Yokoi's connectivity number: at 1, removing the cell changes nothing of the topology.
  const isSimple = (cell: number): boolean => {
    let number = 0;
    for (let k = 0; k < 8; k += 2)
      number += kept[cell + ring[k]] * (1 - kept[cell + ring[k + 1]] * kept[cell + ring[(k + 2) % 8]]);
    return number === 1;
  };
  const isRidge = (cell: number): boolean =>
    ring.slice(0, 4).some((step, k) => {
      const fall = 2 * clearance[cell] - clearance[cell + 2 * step] - clearance[cell - 2 * step];
      return fall >= STEEPNESS[k % 2] * resolution;
    });
  function* thin(mustStay: (cell: number) => boolean): Job<void> {
    for (let before = Infinity; cells.length < before; cells = cells.filter((cell) => kept[cell])) {
      before = cells.length;
      for (const [i, cell] of cells.entries()) {
        if (isSimple(cell) && !mustStay(cell)) kept[cell] = 0;
        if (i % 0x2000 === 0) yield;
      }
    }
  }
  const follow = (from: number, next: number): number[] => {
    const line = [from, next];
    for (
      let around = neighboursOf(next);
      around.length === 2 && line[line.length - 1] !== from;
      around = neighboursOf(line[line.length - 1])
    )
      line.push(around[0] === line[line.length - 2] ? around[1] : around[0]);
    return line;
  };

  yield* thin(isRidge);
  yield* thin((cell) => neighboursOf(cell).length === 1);
  for (let round = 0; round < 3; round++) {
    const spurs = cells
      .filter((cell) => kept[cell] && neighboursOf(cell).length === 1)
      .map((end) => follow(end, neighboursOf(end)[0]));
    for (const spur of spurs.sort((a, b) => a.length - b.length)) {
      const fork = spur.pop() as number;
      if (
        neighboursOf(fork).length > 2 &&
        distance(cellCentre(grid, spur[0]), cellCentre(grid, fork)) < MIN_BRANCH * clearance[fork]
      )
        for (const cell of spur) kept[cell] = 0;
    }
  }

  const nodes = new Map<number, number>();
  const edges: VoronoiGraph['edges'][number][] = [];
  const passed = new Set<number>();
  const remaining = cells.filter((cell) => kept[cell]);
  const numberOf = (cell: number): number => nodes.get(cell) ?? nodes.set(cell, nodes.size).size - 1;
  const isSpeck = (cell: number): boolean => {
    const around = neighboursOf(cell);
    const line = around.length === 1 ? follow(cell, around[0]) : [cell];
    return (
      around.length < 2 &&
      neighboursOf(line[line.length - 1]).length < 2 &&
      line.length * resolution < 1 &&
      clearance[cell] < 0.3
    );
  };
  // A ring with no fork comes last, and gets a node wherever it is first met.
  for (const cell of [...remaining.filter((one) => neighboursOf(one).length !== 2), ...remaining]) {
    if (passed.has(cell)) continue;
    if (isSpeck(cell)) {
      for (const other of neighboursOf(cell).flatMap((next) => follow(cell, next))) passed.add(other);
      continue;
    }
    const from = numberOf(cell);
    passed.add(cell);
    for (const next of neighboursOf(cell)) {
      if (passed.has(next)) continue;
      const line = follow(cell, next);
      for (const inner of line.slice(1, -1)) passed.add(inner);
      edges.push({
        from,
        to: numberOf(line[line.length - 1]),
        points: line.map((one) => cellCentre(grid, one)),
      });
    }
  }
  return { nodes: [...nodes.keys()].map((cell) => cellCentre(grid, cell)), edges };
}
