import type { Grid } from '../maps/grid.ts';
import type { Job } from '../math/job.ts';
import { between, clamp, compose, IDENTITY, invert, type Pose } from '../math/pose.ts';
import type { Observation } from '../perception/perception.ts';
import { GraphSlam } from './graph-slam.ts';
import { toKeyScan } from '../perception/key-scan.ts';
import type { KeyframeGraph } from './keyframe-graph.ts';
import { MapDrawer } from './map-drawer.ts';
import type { Mapper } from './mapper.ts';
import type { SlamMethod } from './method-names.ts';
import { MAPPERS } from './methods.ts';
import { RemovalDetector, withoutReturnsAt } from './removal-detector.ts';
import { findOnGraph } from './resume.ts';

/** Seconds between looks for mapped things that have gone. */
const LOOK_PERIOD = 0.5;

/** Seconds between drawings of the map. The planner prepares each anew, so a larger one comes less often. */
function drawingPeriod(cells: number): number {
  return Math.max(clamp(cells / 100_000, 1, 4), cells / 500_000);
}

export interface MappingOptions {
  readonly method: SlamMethod;
  /** The side of the map's cells, in metres. */
  readonly resolution: number;
  readonly seed: number;
  readonly initialPose: Pose | undefined;
}

/** All that a session knows of the program around it. */
export interface MappingContext {
  /** Runs jobs in the background, one after another: they share the graph. */
  readonly jobs: { readonly isIdle: boolean; add(job: Job<void>): void };
  uptime(): number;
  onBegin(mapFromBase: Pose, isResumed: boolean): void;
  /** Takes each new drawing of the map, with the graph behind it if there is one. */
  showMap(map: Grid, graph: KeyframeGraph | undefined): Job<void>;
  /** Is called after each look at the graph, with the scan's stamp and the uptime at which the look began. */
  inspectGraph(graph: KeyframeGraph, stamp: number, uptime: number): Job<void>;
}

/** Maps on a running robot: it starts anew or on a saved graph, and fits optimizing and drawing in between the scans. */
export class MappingSession {
  /** Undefined until mapping has begun. */
  mapper: Mapper | undefined;
  /** Where the robot is said to be. It counts only until mapping begins. */
  givenPose: Pose | undefined;
  readonly #context: MappingContext;
  readonly #options: MappingOptions;
  readonly #drawer: MapDrawer;
  readonly #removals = new RemovalDetector();
  /** The latest drawing, and the latest that has been shown. */
  #drawn: Grid | undefined;
  #shown: Grid | undefined;
  /** The graph to resume on, until the robot has been found on it; `lost` after a search has failed. */
  #resuming: { graph: KeyframeGraph; lastPose: Pose; lost?: boolean } | undefined;
  #odomFromBase = IDENTITY;
  #drawnAt = -Infinity;
  #lookedAt = -Infinity;
  #savedSize = 0;

  constructor(context: MappingContext, options: MappingOptions) {
    this.#context = context;
    this.#options = options;
    this.#drawer = new MapDrawer(options.resolution);
  }

  get isMapping(): boolean {
    return this.mapper !== undefined && this.#shown !== undefined;
  }

  get isResuming(): boolean {
    return this.#resuming !== undefined;
  }

  /** Whether the search for the robot on a saved graph has failed. It is not repeated until `retryFrom`. */
  get isLost(): boolean {
    return this.#resuming?.lost === true;
  }

  get hasUnsavedKeyframes(): boolean {
    return this.mapper !== undefined && this.mapper.keyframes().length !== this.#savedSize;
  }

  markSaved(): void {
    this.#savedSize = this.mapper?.keyframes().length ?? 0;
  }

  resumeOn(graph: KeyframeGraph, lastPose: Pose): void {
    this.mapper = undefined;
    this.#resuming = { graph, lastPose };
    this.#savedSize = graph.size;
    this.#context.jobs.add(this.draw());
  }

  retryFrom(pose: Pose | undefined): void {
    this.givenPose = pose;
    if (this.#resuming) this.#resuming.lost = false;
  }

  /** The robot is back where it began. A graph still holds, and other maps start again. */
  *startOver(): Job<void> {
    if (!(this.mapper instanceof GraphSlam)) return void (this.mapper = undefined);
    yield* this.mapper.work();
    this.givenPose = this.mapper.graph.poses[0];
    this.resumeOn(this.mapper.graph, this.givenPose);
  }

  /** Takes a scan and the odometry step since the last. Gives map → odom once mapping has begun. */
  observe(observation: Observation, step: Pose, mayBegin: boolean): Pose | undefined {
    const { mapper } = this;
    const { jobs } = this.#context;
    this.#odomFromBase = observation.odomFromBase;
    if (!mapper) {
      if (mayBegin && !this.isLost && jobs.isIdle) jobs.add(this.#begin(observation));
      return undefined;
    }
    mapper.add(step, observation.sweep);
    const mapFromOdom = compose(mapper.pose, invert(observation.odomFromBase));
    if (jobs.isIdle) this.#schedule(mapper, observation);
    return mapFromOdom;
  }

  *draw(): Job<void> {
    const graph = this.#resuming?.graph ?? (this.mapper instanceof GraphSlam ? this.mapper.graph : undefined);
    const grid = yield* this.#drawer.draw(graph?.placed() ?? this.mapper?.keyframes() ?? []);
    this.#drawnAt = this.#context.uptime();
    if (!grid) return;
    this.#drawn = grid;
    yield;
    this.#shown = grid;
    yield* this.#context.showMap(grid, graph);
  }

  #schedule(mapper: Mapper, observation: Observation): void {
    const { jobs } = this.#context;
    const now = this.#context.uptime();
    if (mapper.hasWork || !this.#shown) jobs.add(mapper.work());
    if (mapper instanceof GraphSlam && this.#drawn && now - this.#lookedAt >= LOOK_PERIOD)
      jobs.add(this.#look(mapper.graph, this.#drawn, observation, mapper.pose));
    if (now - this.#drawnAt >= drawingPeriod(this.#shown?.cells.length ?? 0)) jobs.add(this.draw());
  }

  *#begin({ sweep, odomFromBase }: Observation): Job<void> {
    const given = this.givenPose ?? this.#options.initialPose;
    const resuming = this.#resuming;
    // As with other SLAM nodes, a new map starts out in the odometry's frame.
    const found = resuming
      ? yield* findOnGraph(resuming.graph, toKeyScan(sweep), given ?? resuming.lastPose, given !== undefined)
      : (given ?? odomFromBase);
    if (resuming) resuming.lost = !found;
    if (!found) return;
    const options = {
      start: compose(found, between(odomFromBase, this.#odomFromBase)),
      seed: this.#options.seed,
      keepTrajectory: false,
    };
    this.mapper = resuming
      ? new GraphSlam(options, resuming.graph)
      : new MAPPERS[this.#options.method](options);
    this.#resuming = this.givenPose = undefined;
    this.#context.onBegin(found, resuming !== undefined);
  }

  /** Takes what has gone out of the old scans. */
  *#look(graph: KeyframeGraph, map: Grid, { stamp, sweep }: Observation, mapFromBase: Pose): Job<void> {
    this.#lookedAt = this.#context.uptime();
    const gone = this.#removals.look(map, sweep, mapFromBase);
    for (const [node, placed] of gone.length > 0 ? graph.placed().entries() : []) {
      graph.scans[node] = withoutReturnsAt(placed, gone);
      if (node % 16 === 0) yield;
    }
    yield* this.#context.inspectGraph(graph, stamp, this.#lookedAt);
  }
}
