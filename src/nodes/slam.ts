import type { SavedGraph } from '../formats/graph-file.ts';
import { finish, type AsyncJob, type Job } from '../math/job.ts';
import { between, clamp, compose, formatPoint, IDENTITY, invert, type Pose } from '../math/pose.ts';
import { MAP_FRAME, toHeader, toOccupancyGrid } from '../messages/convert.ts';
import { OccupancyGrid, PoseWithCovarianceStamped, Trigger, type Verdict } from '../messages/standard.ts';
import { LATCHED, RELIABLE, type Publisher, type RosNode } from '../ros/node.ts';
import { choice, declareParameters, fixed, real, text, type ValuesOf } from '../ros/parameters.ts';
import { GraphSlam } from '../slam/graph-slam.ts';
import { toKeyScan } from '../slam/key-scan.ts';
import type { KeyframeGraph } from '../slam/keyframe-graph.ts';
import { MapDrawer } from '../slam/map-drawer.ts';
import type { Mapper } from '../slam/mapper.ts';
import { SLAM_METHODS } from '../slam/method-names.ts';
import { MAPPERS } from '../slam/methods.ts';
import { findOnGraph } from '../slam/resume.ts';
import { SLAM_STATUS, TOPICS } from '../messages/channels.ts';
import { givenPose, INITIAL_POSE_PARAMETERS, initialPoseOf, RESTART_GRACE } from './inputs/initial-pose.ts';
import { JobQueue } from '../ros/job-queue.ts';
import { serveState } from './nav2/lifecycle.ts';
import { serveMapSaver } from './nav2/map-saver.ts';
import { mapTransformPublisher, TRANSFORM_PARAMETERS } from './outputs/map-transform.ts';
import { OdometrySteps } from './inputs/odometry-steps.ts';
import { startReporting, type Report } from '../ros/status.ts';
import { SENSING_PARAMETERS, SEED_PARAMETERS } from './parameters/robot.ts';
import { ScanSynchronizer } from './inputs/scan-synchronizer.ts';
import { type Observation } from '../perception/perception.ts';
import { GraphStore } from './slam/graph-store.ts';
import { LineMarkers } from './visualization/line-markers.ts';
import type { Grid } from '../maps/grid.ts';
import { Upkeep } from './slam/upkeep.ts';

export const parameters = {
  ...SENSING_PARAMETERS,
  ...SEED_PARAMETERS,
  ...TRANSFORM_PARAMETERS,
  ...INITIAL_POSE_PARAMETERS,
  method: fixed(choice(SLAM_METHODS, 'The SLAM method.')),
  resolution: fixed(real(0.05, 0.01, 1, "The map's cells, in m.")),
  graph_file: fixed(text('', 'Mapping resumes from this pose graph if it exists, and is saved to it.')),
};

/** Seconds between saves, and between repeats of the map for viewers that do not ask for what is latched. */
const SAVE_PERIOD = 20;
const REPEAT_PERIOD = 5;

/** Seconds between drawings of the map. The planner prepares each anew, so a larger one comes less often. */
function drawingPeriod(cells: number): number {
  return Math.max(clamp(cells / 100_000, 1, 4), cells / 500_000);
}

/** Maps while the robot drives, and sends map → odom. */
export function start(node: RosNode): SlamNode {
  return new SlamNode(node);
}

export class SlamNode {
  readonly #node: RosNode;
  readonly #values: ValuesOf<typeof parameters>;
  readonly #sensors: ScanSynchronizer;
  readonly #steps: OdometrySteps;
  readonly #store: GraphStore;
  readonly #drawer: MapDrawer;
  readonly #jobs: JobQueue;
  readonly #maps: Publisher<OccupancyGrid>;
  readonly #sendTransform: (stamp: number, mapFromOdom: Pose) => void;
  readonly #edges: LineMarkers;
  readonly #upkeep: Upkeep;
  #grid: Grid | undefined;
  #mapper: Mapper | undefined;
  #map: OccupancyGrid | undefined;
  /** The graph to resume on, until the robot has been found on it; `lost` after a search has failed. */
  #resuming: { graph: KeyframeGraph; lastPose: Pose; lost?: boolean } | undefined;
  #given: Pose | undefined;
  #heardOfLastPose = false;
  #odomFromBase = IDENTITY;
  #drawnAt = -Infinity;
  #savedSize = 0;

  constructor(node: RosNode) {
    const { values } = declareParameters(node, parameters);
    this.#node = node;
    this.#values = values;
    this.#sensors = new ScanSynchronizer(node, values, (observation) => this.#observe(observation));
    this.#steps = new OdometrySteps(node, this.#sensors.odometer);
    this.#store = new GraphStore(values.method === 'graph' ? values.graph_file : '', node.log);
    this.#drawer = new MapDrawer(values.resolution);
    this.#jobs = new JobQueue(node);
    this.#maps = node.publisher(OccupancyGrid, 'map', LATCHED);
    this.#sendTransform = mapTransformPublisher(node, this.#sensors, values);
    this.#edges = new LineMarkers(node, 'slam/graph', LATCHED, 0.02);
    this.#upkeep = new Upkeep(node);
    const { saved } = this.#store;
    if (saved) this.#resumeOn(saved.graph, saved.pose);

    node.subscribe(PoseWithCovarianceStamped, 'initialpose', RELIABLE, (message) => {
      // Clients send one as a matter of course, and a map in the making has no use for it.
      if (!this.#resuming) return;
      this.#given = givenPose(message, node.log);
      this.#resuming.lost = false;
    });
    node.subscribe(PoseWithCovarianceStamped, TOPICS.lastPose, LATCHED, (message) => {
      if (message.header.frame_id && !this.#heardOfLastPose) this.#given ??= givenPose(message, node.log);
      this.#heardOfLastPose = true;
    });
    // A restarted simulation has put the robot back, on a map that still holds.
    this.#sensors.odometer.onReset(({ time, pose }) => time && pose && this.#jobs.add(this.#startOver()));
    node.serve(Trigger, 'slam/save_graph', (_, respond) => this.#jobs.add(this.#save(respond)));
    node.every(
      SAVE_PERIOD,
      () =>
        this.#mapper && this.#mapper.keyframes().length !== this.#savedSize && this.#jobs.add(this.#save()),
    );
    node.every(
      REPEAT_PERIOD,
      () =>
        this.#map &&
        node.subscribersOf('map').some(({ latched }) => !latched) &&
        this.#maps.publish(this.#map),
    );
    node.onShutdown(() => finish(this.#store.save(this.#mapper, false)));
    serveMapSaver(node);
    for (const name of ['slam', 'slam_toolbox'])
      serveState(node, name, () => (this.#mapper && this.#map ? 'active' : 'activating'));
    startReporting(node, SLAM_STATUS, () => this.#status());
  }

  /** Only the method "graph" has one. */
  get poseGraph(): SavedGraph | undefined {
    return this.#mapper instanceof GraphSlam ? this.#mapper : undefined;
  }

  #status(): Partial<Report<typeof SLAM_STATUS.blank>> {
    const { problem } = this.#store;
    if (problem) return { ready: false, state: 'no_map', message: problem };
    if (this.#resuming?.lost) {
      return {
        ready: false,
        state: 'not_localized',
        message:
          'The robot is nowhere sure on the saved graph. Give its pose with "2D Pose Estimate" in RViz.',
      };
    }
    return this.#mapper && this.#map
      ? { state: 'mapping', growth: this.#upkeep.growth }
      : { ready: false, state: 'localizing', message: 'Starting to map.' };
  }

  #resumeOn(graph: KeyframeGraph, lastPose: Pose): void {
    this.#mapper = undefined;
    this.#resuming = { graph, lastPose };
    this.#savedSize = graph.size;
    this.#jobs.add(this.#draw());
  }

  *#startOver(): Job<void> {
    if (!(this.#mapper instanceof GraphSlam)) return void (this.#mapper = undefined);
    yield* this.#mapper.work();
    this.#given = this.#mapper.graph.poses[0];
    this.#resumeOn(this.#mapper.graph, this.#given);
  }

  #observe(observation: Observation): void {
    const { stamp, sweep, odomFromBase } = observation;
    const step = this.#steps.next(observation);
    this.#odomFromBase = odomFromBase;
    const mapper = this.#mapper;
    if (!mapper) {
      const mayBegin =
        !this.#store.problem &&
        !this.#resuming?.lost &&
        (this.#heardOfLastPose || this.#node.uptime() > RESTART_GRACE);
      if (mayBegin && this.#jobs.isIdle) this.#jobs.add(this.#begin(observation));
      return;
    }
    mapper.add(step, sweep);
    this.#sendTransform(stamp, compose(mapper.pose, invert(odomFromBase)));
    if (!this.#jobs.isIdle) return;
    if (mapper.hasWork || !this.#map) this.#jobs.add(mapper.work());
    if (mapper instanceof GraphSlam && this.#grid && this.#upkeep.isDue)
      this.#jobs.add(this.#upkeep.run(mapper.graph, this.#grid, observation, mapper.pose));
    if (this.#node.uptime() - this.#drawnAt >= drawingPeriod(this.#map?.data.length ?? 0))
      this.#jobs.add(this.#draw());
  }

  *#begin({ sweep, odomFromBase }: Observation): Job<void> {
    const given = this.#given ?? initialPoseOf(this.#values);
    const resuming = this.#resuming;
    // As with other SLAM nodes, a new map starts out in the odometry's frame.
    const found = resuming
      ? yield* findOnGraph(resuming.graph, toKeyScan(sweep), given ?? resuming.lastPose, given !== undefined)
      : (given ?? odomFromBase);
    if (resuming) resuming.lost = !found;
    if (!found) return;
    const options = {
      start: compose(found, between(odomFromBase, this.#odomFromBase)),
      seed: this.#values.seed,
      keepTrajectory: false,
    };
    this.#mapper = resuming
      ? new GraphSlam(options, resuming.graph)
      : new MAPPERS[this.#values.method](options);
    this.#resuming = this.#given = undefined;
    const file = this.#values.method === 'graph' && this.#values.graph_file;
    this.#node.log.info(
      `${resuming ? 'Resuming at' : 'Mapping from'} ${formatPoint(found)}.${file ? ` The pose graph is kept in ${file}.` : ''}`,
    );
  }

  *#draw(): Job<void> {
    const graph =
      this.#resuming?.graph ?? (this.#mapper instanceof GraphSlam ? this.#mapper.graph : undefined);
    const grid = yield* this.#drawer.draw(graph?.placed() ?? this.#mapper?.keyframes() ?? []);
    this.#drawnAt = this.#node.uptime();
    if (!grid) return;
    this.#grid = grid;
    yield;
    const header = toHeader(this.#sensors.odometer.now(), MAP_FRAME);
    this.#maps.publish((this.#map = toOccupancyGrid(header, grid)));
    if (!graph) return;
    const ends = (loops: boolean): Pose[] =>
      graph.edges
        .filter(({ isLoop }) => isLoop === loops)
        .flatMap(({ from, to }) => [graph.poses[from], graph.poses[to]]);
    yield;
    if (this.#edges.isWatched)
      this.#edges.publish(header, { steps: [0x0c8599, ends(false)], loops: [0x1a9850, ends(true)] });
  }

  *#save(respond?: (verdict: Verdict) => void): AsyncJob<void> {
    if (respond && this.#mapper) yield* this.#mapper.conclude();
    if (respond) yield* this.#draw();
    const verdict = yield* this.#store.save(this.#mapper, true);
    if (verdict.success) this.#savedSize = this.#mapper?.keyframes().length ?? 0;
    respond?.(verdict);
  }
}
