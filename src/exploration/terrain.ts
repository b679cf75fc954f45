import { isFree } from '../maps/grid.ts';
import type { Job } from '../math/job.ts';
import { add3, carryCovariance, determinant3, diagonal, invert3, type Matrix3 } from '../math/matrix3.ts';
import { norm, type Point } from '../math/pose.ts';
import type { KeyframeGraph } from '../slam/keyframe-graph.ts';
import type { Floor } from './floor.ts';

/** A pose of the graph, in the map frame, and how uncertain it is. */
export interface Sample extends Point {
  readonly uncertainty: number;
}

/** From 0 to 1 for each cell. From the first level up it is uncertain, and up to the second, certain. */
export type Terrain = Float32Array;
export const UNCERTAIN = 0.5;
export const CERTAIN = 0.3;
/** Closing a loop makes a pose no surer than the place is, so a robot that drives the route keeps to places up to this level. */
export const SUREST = 0.08;

/** Metres over which growth is measured. */
const STRETCH = 10;

/** D-optimality: the geometric mean of a covariance's eigenvalues. */
export function dOptimality(covariance: Matrix3): number {
  return Math.cbrt(Math.max(0, determinant3(covariance)));
}

export function* samplesOf(graph: KeyframeGraph): Job<Sample[]> {
  return (yield* graph.covariances()).map((covariance, node) => ({
    x: graph.poses[node].x,
    y: graph.poses[node].y,
    uncertainty: dOptimality(covariance),
  }));
}

/** How much the uncertainty grows for each metre driven without closing a loop: the median over the graph's stretches. */
export function growthOf({ edges }: KeyframeGraph): number {
  const rates: number[] = [];
  let [covariance, metres] = [diagonal(0, 0, 0), 0];
  for (const { measured, information } of edges.filter(({ isLoop }) => !isLoop)) {
    covariance = add3(carryCovariance(covariance, measured), invert3(information));
    metres += norm(measured.x, measured.y);
    if (metres < STRETCH) continue;
    rates.push(dOptimality(covariance) / metres);
    [covariance, metres] = [diagonal(0, 0, 0), 0];
  }
  return rates.sort((a, b) => a - b).at(rates.length >> 1) ?? dOptimality(covariance) / Math.max(0.1, metres);
}

/** The covariance terrain: each free cell takes after the poses that are nearest through free space. */
export function* terrainOf(floor: Floor, samples: readonly Sample[]): Job<Terrain> {
  const { map, open } = floor;
  const ranked = samples.map(({ uncertainty }) => uncertainty).sort((a, b) => a - b);
  const top = ranked[Math.floor(0.95 * ranked.length)] || 1;
  const byCell = new Map(
    samples.map((sample) => [floor.cellOf(sample), Math.min(1, sample.uncertainty / top)]),
  );
  const terrain = new Float32Array(map.cells.length);
  const cells = open.spread(byCell.keys()).reached;
  for (const cell of cells) terrain[cell] = byCell.get(open.sources[cell]) ?? 0;
  // Diffusion blends them, and passes through no wall.
  for (let round = 0; round < 12; round++) {
    for (const cell of cells) {
      const around = (next: number): number => terrain[isFree(map.cells[next]) ? next : cell];
      terrain[cell] =
        (around(cell + 1) + around(cell - 1) + around(cell + map.width) + around(cell - map.width)) / 4;
    }
    yield;
  }
  return terrain;
}
