import type { Grid } from '../../maps/grid.ts';
import { changesOf } from '../../maps/map-changes.ts';
import { compose, IDENTITY, type Point, type Pose } from '../../math/pose.ts';
import { fromOccupancyGrid, fromPath, fromPoseMessage } from '../../messages/convert.ts';
import type { OccupancyGridUpdate, ParticleCloud } from '../../messages/nav2.ts';
import type {
  MarkerArray,
  OccupancyGrid,
  Odometry,
  Path,
  PoseArray,
  PoseMessage,
  PoseWithCovarianceStamped,
} from '../../messages/standard.ts';
import type { Flat, GridName, Triple, View } from '../protocol.ts';
import { toFlat, toTriple } from './encoding.ts';

const MAX_PARTICLES = 400;

type Drawn = Pick<
  View,
  | 'uncertainty'
  | 'particles'
  | 'plan'
  | 'candidates'
  | 'choice'
  | 'graph'
  | 'exploration'
  | 'truth'
  | 'obstacles'
>;

/** What the page draws on the map, from the latest message of each kind. All of it is kept in the map frame. */
export class Layers {
  readonly grids: Partial<Record<GridName, Grid>> = {};
  readonly drawn: Drawn = {
    uncertainty: null,
    particles: [],
    plan: [],
    candidates: { safe: [], unsafe: [] },
    choice: [],
    graph: { steps: [], loops: [] },
    exploration: { frontiers: [], route: [] },
    truth: null,
    obstacles: [],
  };
  hypotheses: Flat = [];
  updatedMap: Grid | undefined;
  readonly #mapFromOdom: () => Pose | undefined;

  constructor(mapFromOdom: () => Pose | undefined) {
    this.#mapFromOdom = mapFromOdom;
  }

  setMap(original: Grid, updated: Grid): void {
    this.updatedMap = updated;
    this.grids.map = original;
    if (updated !== original || this.grids.changes) this.grids.changes = changesOf(original, updated);
  }

  /** The local costmap comes in the odometry frame, and the others in the map's. */
  setGrid(name: GridName, message: OccupancyGrid): void {
    const grid = fromOccupancyGrid(message);
    if (!grid) return;
    if (name !== 'localCostmap') return void (this.grids[name] = grid);
    const mapFromOdom = this.#mapFromOdom();
    if (mapFromOdom) this.grids[name] = { ...grid, origin: compose(mapFromOdom, grid.origin) };
  }

  patchGlobalCostmap({ x, y, width, height, data }: OccupancyGridUpdate): void {
    const grid = this.grids.globalCostmap;
    if (!grid || x < 0 || y < 0 || x + width > grid.width || y + height > grid.height) return;
    const cells = grid.cells.slice();
    for (let row = 0; row < height; row++)
      cells.set(data.subarray(row * width, (row + 1) * width), (y + row) * grid.width + x);
    this.grids.globalCostmap = { ...grid, cells };
  }

  setPlan(plan: Path): void {
    this.drawn.plan = toFlat(fromPath(plan) ?? []);
  }

  setLocalPlan(plan: Path): void {
    this.drawn.choice = this.#fromOdom(fromPath(plan) ?? []);
  }

  setCandidates(arcs: MarkerArray): void {
    this.drawn.candidates = {
      safe: this.#fromOdom(pointsOf(arcs, 'safe')),
      unsafe: this.#fromOdom(pointsOf(arcs, 'unsafe')),
    };
  }

  setExploration(sets: MarkerArray): void {
    this.drawn.exploration = {
      frontiers: toFlat(pointsOf(sets, 'frontiers')),
      route: toFlat(pointsOf(sets, 'route')),
    };
  }

  setGraph(edges: MarkerArray): void {
    this.drawn.graph = { steps: toFlat(pointsOf(edges, 'steps')), loops: toFlat(pointsOf(edges, 'loops')) };
  }

  setObstacles(outlines: MarkerArray): void {
    this.drawn.obstacles = toFlat(pointsOf(outlines, 'obstacles'));
  }

  setUncertainty({ pose: { covariance } }: PoseWithCovarianceStamped): void {
    this.drawn.uncertainty = [0, 1, 7].map((i) => Number(covariance[i].toPrecision(2)));
  }

  setHypotheses({ poses }: PoseArray): void {
    this.hypotheses = poses.flatMap(tripleOf);
  }

  setParticles({ particles }: ParticleCloud): void {
    this.drawn.particles = particles.slice(0, MAX_PARTICLES).flatMap(({ pose }) => tripleOf(pose));
  }

  setTruth({ pose }: Odometry): void {
    this.drawn.truth = tripleOf(pose.pose);
  }

  #fromOdom(points: readonly Point[]): Flat {
    const mapFromOdom = this.#mapFromOdom();
    return mapFromOdom ? toFlat(points, mapFromOdom) : [];
  }
}

function pointsOf({ markers }: MarkerArray, name: string): readonly Point[] {
  return markers.find(({ ns }) => ns === name)?.points ?? [];
}

function tripleOf(pose: PoseMessage): Triple {
  return toTriple(fromPoseMessage(pose) ?? IDENTITY);
}
