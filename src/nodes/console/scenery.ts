import type { Grid } from '../../maps/grid.ts';
import { compose, IDENTITY, transformPoints, type Point, type Pose } from '../../math/pose.ts';
import { fromOccupancyGrid, fromPath, fromPoseMessage } from '../../messages/convert.ts';
import { OccupancyGridUpdate, ParticleCloud } from '../../messages/nav2.ts';
import {
  MarkerArray,
  OccupancyGrid,
  Odometry,
  Path,
  PoseArray,
  PoseWithCovarianceStamped,
} from '../../messages/standard.ts';
import {
  BEST_EFFORT,
  LATCHED,
  RELIABLE,
  type Cancel,
  type MessageType,
  type Qos,
  type RosNode,
} from '../../ros/node.ts';
import type { Flat, GridName, Triple, View } from '../../web/protocol.ts';
import { TOPICS } from '../../messages/channels.ts';
import { changesOf } from '../../maps/map-changes.ts';
import { subscribeToUpdatedMap } from '../inputs/map-topic.ts';
import type { Frames } from '../inputs/frames.ts';

const MAX_PARTICLES = 400;

const millimetres = (value: number): number => Math.round(value * 1000) / 1000;
export const toTriple = ({ x, y, yaw }: Pose): Triple => [millimetres(x), millimetres(y), millimetres(yaw)];
export const toFlat = (points: readonly Point[], frame = IDENTITY): Flat =>
  transformPoints(frame, points).flatMap(({ x, y }) => [millimetres(x), millimetres(y)]);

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

/** The topics that the console only draws. Their publishers work only while someone subscribes, so it does only while watched. */
export class Scenery {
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
  readonly #node: RosNode;
  readonly #frames: Frames;
  #cancels: Cancel[] = [];

  constructor(node: RosNode, frames: Frames) {
    this.#node = node;
    this.#frames = frames;
    subscribeToUpdatedMap(node, (original, updated) => {
      this.updatedMap = updated;
      this.grids.map = original;
      if (updated !== original || this.grids.changes) this.grids.changes = changesOf(original, updated);
    });
  }

  setWatched(watched: boolean): void {
    if (watched && this.#cancels.length === 0) this.#subscribe();
    if (!watched) for (const cancel of this.#cancels.splice(0)) cancel();
  }

  #subscribe(): void {
    const { drawn } = this;
    const on = <M>(type: MessageType<M>, topic: string, qos: Qos, callback: (message: M) => void): void => {
      if (this.#node.hasType(type)) this.#cancels.push(this.#node.subscribe(type, topic, qos, callback));
    };
    const inOdom = (points: readonly Point[]): Flat =>
      this.#frames.mapFromOdom ? toFlat(points, this.#frames.mapFromOdom) : [];
    const lines = ({ markers }: MarkerArray, name: string): readonly Point[] =>
      markers.find(({ ns }) => ns === name)?.points ?? [];

    on(OccupancyGrid, 'global_costmap/costmap', LATCHED, (message) =>
      this.#setGrid('globalCostmap', message, IDENTITY),
    );
    on(OccupancyGridUpdate, 'global_costmap/costmap_updates', RELIABLE, (update) => this.#patch(update));
    on(OccupancyGrid, 'local_costmap/costmap', LATCHED, (message) =>
      this.#setGrid('localCostmap', message, this.#frames.mapFromOdom),
    );
    on(OccupancyGrid, 'explorer/terrain', LATCHED, (message) => this.#setGrid('terrain', message, IDENTITY));
    on(MarkerArray, 'explorer/markers', LATCHED, (sets) => {
      drawn.exploration = {
        frontiers: toFlat(lines(sets, 'frontiers')),
        route: toFlat(lines(sets, 'route')),
      };
    });
    on(Path, TOPICS.activePlan, LATCHED, (plan) => (drawn.plan = toFlat(fromPath(plan) ?? [])));
    on(Path, 'local_plan', BEST_EFFORT, (plan) => (drawn.choice = inOdom(fromPath(plan) ?? [])));
    on(MarkerArray, 'local_planner/candidates', BEST_EFFORT, (arcs) => {
      drawn.candidates = { safe: inOdom(lines(arcs, 'safe')), unsafe: inOdom(lines(arcs, 'unsafe')) };
    });
    on(
      MarkerArray,
      'slam/graph',
      LATCHED,
      (graph) =>
        (drawn.graph = { steps: toFlat(lines(graph, 'steps')), loops: toFlat(lines(graph, 'loops')) }),
    );
    on(
      MarkerArray,
      'simulator/obstacles',
      BEST_EFFORT,
      (outlines) => (drawn.obstacles = toFlat(lines(outlines, 'obstacles'))),
    );
    on(PoseWithCovarianceStamped, 'amcl_pose', LATCHED, ({ pose: { covariance } }) => {
      drawn.uncertainty = [0, 1, 7].map((i) => Number(covariance[i].toPrecision(2)));
    });
    on(PoseArray, 'amcl/hypotheses', LATCHED, ({ poses }) => {
      this.hypotheses = poses.flatMap((pose) => toTriple(fromPoseMessage(pose) ?? IDENTITY));
    });
    on(ParticleCloud, 'particle_cloud', BEST_EFFORT, ({ particles }) => {
      drawn.particles = particles
        .slice(0, MAX_PARTICLES)
        .flatMap(({ pose }) => toTriple(fromPoseMessage(pose) ?? IDENTITY));
    });
    on(
      Odometry,
      'simulator/truth',
      BEST_EFFORT,
      ({ pose }) => (drawn.truth = toTriple(fromPoseMessage(pose.pose) ?? IDENTITY)),
    );
  }

  #setGrid(name: GridName, message: OccupancyGrid, mapFromFrame: Pose | undefined): void {
    const grid = fromOccupancyGrid(message);
    if (grid && mapFromFrame)
      this.grids[name] = {
        ...grid,
        origin: mapFromFrame === IDENTITY ? grid.origin : compose(mapFromFrame, grid.origin),
      };
  }

  #patch({ x, y, width, height, data }: OccupancyGridUpdate): void {
    const grid = this.grids.globalCostmap;
    if (!grid || x < 0 || y < 0 || x + width > grid.width || y + height > grid.height) return;
    const cells = grid.cells.slice();
    for (let row = 0; row < height; row++)
      cells.set(data.subarray(row * width, (row + 1) * width), (y + row) * grid.width + x);
    this.grids.globalCostmap = { ...grid, cells };
  }
}
