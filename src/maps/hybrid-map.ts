import type { Job } from '../math/job.ts';
import { Polyline } from '../math/polyline.ts';
import { distance, transformPoint, transformPoints, type Point } from '../math/pose.ts';
import { Random } from '../math/random.ts';
import { cellAtInMap, cellCentreInMap, type Grid } from './grid.ts';
import type { Segment } from './line-extraction.ts';
import { mapLines } from './map-lines.ts';
import { findRegions, type Door, type Region, type RegionMap } from './regions.ts';
import { voronoiGraph, type VoronoiGraph } from './voronoi.ts';

/** One place, as an index into each kind of map; −1 where there is none. */
export type Location = Record<'cell' | 'line' | 'region' | 'node', number>;

/** A place's grid, walls, regions and Voronoi graph together (after Tomatis, 2001). Everything is in the map frame. */
export class HybridMap {
  readonly grid: Grid;
  readonly lines: readonly Segment[];
  readonly regions: readonly Region[];
  readonly doors: readonly Door[];
  readonly graph: VoronoiGraph;
  readonly #labels: Int32Array;

  private constructor(grid: Grid, { regions, doors, labels }: RegionMap, { nodes, edges }: VoronoiGraph) {
    const { origin } = grid;
    this.grid = grid;
    this.lines = mapLines(grid, 'split', new Random(1));
    this.regions = regions.map(({ centre, area }) => ({ centre: transformPoint(origin, centre), area }));
    this.doors = doors.map((door) => ({ ...door, ...transformPoint(origin, door) }));
    this.graph = {
      nodes: transformPoints(origin, nodes),
      edges: edges.map((edge) => ({ ...edge, points: transformPoints(origin, edge.points) })),
    };
    this.#labels = labels;
  }

  static *build(grid: Grid): Job<HybridMap> {
    const regions = yield* findRegions(grid);
    return new HybridMap(grid, regions, yield* voronoiGraph(grid, regions.clearance));
  }

  regionAt(point: Point): number {
    return this.#labels[cellAtInMap(this.grid, point)] ?? -1;
  }

  /** The node is the nearest in the same region, if that has any. */
  locate(point: Point): Location {
    const region = this.regionAt(point);
    const toLine = ({ from, to }: Segment): number => {
      const line = new Polyline([from, to]);
      return distance(point, line.at(line.project(point)));
    };
    return {
      cell: cellAtInMap(this.grid, point),
      line: indexOfLeast(this.lines.map(toLine)),
      region,
      node: indexOfLeast(
        this.graph.nodes.map((node) => distance(node, point) + (this.regionAt(node) === region ? 0 : 1e6)),
      ),
    };
  }

  /** The way back: the middle of a cell, line or region, or a node's place. */
  positionOf(kind: keyof Location, index: number): Point {
    if (kind === 'cell') return cellCentreInMap(this.grid, index);
    const { x, y } =
      kind === 'line'
        ? this.lines[index].line
        : kind === 'region'
          ? this.regions[index].centre
          : this.graph.nodes[index];
    return { x, y };
  }
}

function indexOfLeast(values: readonly number[]): number {
  return values.reduce((best, value, i) => (value >= values[best] ? best : i), -1);
}
