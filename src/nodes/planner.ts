import type { CostmapOptions } from '../maps/costmap.ts';
import { hasSameCells, isOccupied, type Grid } from '../maps/grid.ts';
import { splitChanges } from '../maps/map-changes.ts';
import { onePerSquare } from '../math/subset.ts';
import { SILENT_BEAM_RANGE } from '../perception/sweep.ts';
import type { Job } from '../math/job.ts';
import { between, compose, norm, type Pose } from '../math/pose.ts';
import { Random } from '../math/random.ts';
import { LivePlanner } from '../planning/live-planner.ts';
import { smoothGivenPath } from '../planning/smooth-given.ts';
import { PLANNER_NAMES, PLANNERS } from '../planning/planners.ts';
import { fromPath, MAP_FRAME, toHeader, toPath } from '../messages/convert.ts';
import { Path } from '../messages/standard.ts';
import { LATCHED, RELIABLE, type Cancel, type Publisher, type RosNode } from '../ros/node.ts';
import {
  choice,
  declareParameters,
  fixed,
  flag,
  real,
  withChoices,
  type ValuesOf,
} from '../ros/parameters.ts';
import { AMCL_STATUS, idOf, PLANNER_STATUS, TOPICS } from '../messages/channels.ts';
import { JobQueue } from '../ros/job-queue.ts';
import { subscribeToUpdatedMap, waitingForMap } from './inputs/map-topic.ts';
import { startReporting, StatusListener } from '../ros/status.ts';
import {
  BODY_PARAMETERS,
  footprintOf,
  isStockBody,
  LIDAR_PARAMETERS,
  OBSTACLE_LIDAR_PARAMETERS,
  outlineOf,
  SEED_PARAMETERS,
} from './parameters/robot.ts';
import { ScanSynchronizer } from './inputs/scan-synchronizer.ts';
import { type Observation } from '../perception/perception.ts';
import type { Plan } from '../planning/plan-path.ts';
import { servePathActions } from '../nav2/path-actions.ts';
import { CostmapPublisher } from '../nav2/costmap-publisher.ts';
import type { Outcome } from '../navigation/outcome.ts';
import { extendToHold } from '../maps/extend.ts';
import { applyCostLayers, keepOutLayer, type CostLayer } from '../maps/cost-layer.ts';
import { maskValue } from '../maps/masks.ts';
import type { GlobalPlanner } from '../planning/planner.ts';
import { NO_EXTENSIONS, notePluginFailure, type Extensions, type NodeDefinition } from '../plugins/plugin.ts';
import { missingKeepOut, subscribeToMask } from './inputs/masks.ts';
import { KEEPOUT_PARAMETERS } from './parameters/masks.ts';

export const parameters = {
  ...BODY_PARAMETERS,
  ...LIDAR_PARAMETERS,
  ...OBSTACLE_LIDAR_PARAMETERS,
  ...SEED_PARAMETERS,
  ...KEEPOUT_PARAMETERS,
  planner: choice<string>(
    PLANNER_NAMES,
    'The algorithm that finds a path across the map. The default is fast, and always finds a path if ' +
      'there is one. Change it to compare algorithms or to use a plugin.',
  ),
  comfort_distance: real(
    0.4,
    0.05,
    2,
    "The gap that paths try to keep between the robot's side and obstacles, in m. Narrower passages are " +
      'still used. Raise it to stay further from walls, or lower it for shorter paths.',
  ),
  prefer_landmarks: flag(
    true,
    "Whether paths prefer to keep a wall in the lidar's range, which helps localization. Turn it off to " +
      'cross open halls directly. It has no effect while mapping.',
  ),
  growing_map: fixed(
    flag(
      false,
      'Whether the map is still being made. Paths may then cross unmapped space, and goals may lie up to ' +
        '50 m beyond the map. The flag --slam turns it on for you.',
    ),
  ),
  allow_unknown: flag(
    false,
    'Whether paths may cross cells that the map marks as unknown. Turn it on if your map has unmapped ' +
      'gaps that are safe to drive through.',
  ),
  tolerance: real(
    0,
    0,
    10,
    'How far from a goal the robot may stop when the goal is in a wall or too near one, in m. At 0 such ' +
      'a goal is refused. Raise it if getting near is good enough. The result says how far off it ended.',
  ),
};

export function costmapOptionsOf(values: ValuesOf<typeof parameters>): CostmapOptions {
  return {
    robotRadius: footprintOf(values)?.halfWidth ?? values.robot_radius,
    goalRadius: isStockBody(values) ? values.robot_radius : undefined,
    footprint: footprintOf(values),
    comfortDistance: values.comfort_distance,
    allowUnknown: values.allow_unknown || values.growing_map,
  };
}

/** A lidar that has measured a metre further than this, in metres, is one of the long ones. */
const LONG_SIGHT = 5;

/** Answers requests for paths, and says when the one being driven is outdated. */
export function start(node: RosNode): void {
  withExtensions(NO_EXTENSIONS).start(node);
}

export function withExtensions(extensions: Extensions): { parameters: typeof parameters } & NodeDefinition {
  const specs = { ...parameters, planner: withChoices(parameters.planner, Object.keys(extensions.planners)) };
  return { parameters: specs, start: (node) => new PlannerNode(node, specs, extensions) };
}

class PlannerNode {
  readonly #node: RosNode;
  readonly #values: ValuesOf<typeof parameters>;
  readonly #sensors: ScanSynchronizer;
  readonly #amcl: StatusListener<typeof AMCL_STATUS.blank>;
  readonly #random: Random;
  readonly #live = new LivePlanner();
  readonly #jobs: JobQueue;
  readonly #plans: Publisher<Path>;
  readonly #costmapPublisher: CostmapPublisher;
  readonly #report: () => void;
  readonly #planners: Readonly<Record<string, GlobalPlanner>>;
  readonly #layers: readonly CostLayer[];
  /** What each layer's revision was at the last build, and the failure of a layer since. */
  #revisions: unknown[] = [];
  #layerFailure: Outcome | undefined;
  #map: Grid | undefined;
  #keepOut: Grid | undefined;
  #cancelBuild: Cancel | undefined;
  #cancelRequest: Cancel | undefined;
  #answer = { request: NaN, failure: '', failure_message: '' };
  /** On a growing map, the costmap reaches as far as these. */
  #lastPoses: readonly Pose[] = [];
  /** The metres within which the lidar is sure to see a wall. */
  #sightRange = SILENT_BEAM_RANGE;
  #activePlan = NaN;
  #outdatedPlan = NaN;
  #mapFromOdom: Pose | undefined;

  constructor(node: RosNode, specs: typeof parameters, { planners, costLayers }: Extensions) {
    const declared = declareParameters(node, specs);
    this.#planners = { ...PLANNERS, ...planners };
    this.#layers = Object.values(costLayers);
    this.#node = node;
    this.#values = declared.values;
    this.#random = new Random(this.#values.seed, 'planner');
    this.#amcl = new StatusListener(node, AMCL_STATUS);
    this.#jobs = new JobQueue(node);
    this.#sensors = new ScanSynchronizer(node, this.#values, (observation) => this.#observe(observation));
    this.#plans = node.publisher(Path, 'plan', { ...LATCHED, depth: 5 });
    const { odometer, frames } = this.#sensors;
    this.#costmapPublisher = new CostmapPublisher(node, 'global', 1, {
      header: () => toHeader(odometer.now(), MAP_FRAME),
      read: (callback) => this.#jobs.add(this.#read(callback)),
      memory: this.#live.memory,
      frames,
      body: () => frames.mapFromBase && { pose: frames.mapFromBase, outline: outlineOf(this.#values) },
    });
    this.#report = startReporting(node, PLANNER_STATUS, () => ({
      ...(this.#live.costmap || this.#layerFailure
        ? { state: this.#jobs.isIdle ? 'idle' : 'planning' }
        : { ready: false, state: 'no_map', message: this.#waitingFor() }),
      ...this.#answer,
      planner: this.#values.planner,
      planners: Object.keys(this.#planners).join(' '),
      obstacles: this.#live.memory.points.length,
      outdated_plan: this.#outdatedPlan,
    }));

    declared.onChange(() => this.#rebuild());
    if (this.#layers.length > 0)
      node.every(1, () => this.#jobs.isIdle && this.#jobs.add(this.#followLayers()));
    subscribeToUpdatedMap(node, (original, updated) => {
      const { cleared, appeared } = splitChanges(original, updated);
      this.#live.learned = onePerSquare(appeared, 0.1);
      if (updated !== original && this.#map && hasSameCells(this.#map, cleared)) return;
      this.#map = cleared;
      this.#rebuild();
    });
    subscribeToMask(node, this.#values.keepout_mask_topic, (mask) => {
      this.#keepOut = mask;
      this.#rebuild();
    });
    node.subscribe(Path, TOPICS.planRequest, RELIABLE, (request) => this.#request(request));
    // Release 0.1.0 heard publishers that do not latch.
    for (const qos of [LATCHED, RELIABLE])
      node.subscribe(Path, TOPICS.avoid, qos, (places) => (this.#live.avoided = fromPath(places) ?? []));
    node.subscribe(Path, TOPICS.activePlan, LATCHED, (plan) => {
      this.#activePlan = idOf(plan.header);
      this.#live.watch(fromPath(plan) ?? []);
    });
    servePathActions(node, {
      sensors: this.#sensors,
      jobs: this.#jobs,
      plannerNames: Object.keys(this.#planners),
      plan: (poses, planner) => this.#plan(poses, planner),
      smooth: (path, mustBeClear) => this.#smooth(path, mustBeClear),
      show: (path) => this.#plans.publish(path),
    });
  }

  #waitingFor(): string {
    return missingKeepOut(this.#node, this.#values, this.#keepOut)?.message ?? waitingForMap(this.#node);
  }

  #rebuild(): void {
    this.#cancelBuild?.();
    if (this.#map) this.#cancelBuild = this.#jobs.add(this.#build(this.#map));
  }

  *#build(map: Grid): Job<void> {
    if (missingKeepOut(this.#node, this.#values, this.#keepOut)) return;
    const { prefer_landmarks, growing_map } = this.#values;
    const sightRange = prefer_landmarks && !growing_map ? this.#sightRange : undefined;
    const layers = [...(this.#keepOut ? [keepOutLayer(this.#keepOut)] : []), ...this.#layers];
    try {
      this.#revisions = this.#layers.map((layer) => layer.revision?.());
      const { map: layered, layerCosts } = yield* applyCostLayers(extendToHold(map, this.#lastPoses), layers);
      yield* this.#live.setMap(layered, { ...costmapOptionsOf(this.#values), sightRange, layerCosts });
      this.#layerFailure = undefined;
    } catch (error) {
      this.#layerFailure = notePluginFailure(error, this.#node.log);
    }
    this.#outdatedPlan = this.#activePlan;
    this.#costmapPublisher.show();
  }

  *#followLayers(): Job<void> {
    if (!this.#map || this.#layerFailure) return;
    try {
      if (this.#layers.some((layer, i) => !Object.is(layer.revision?.(), this.#revisions[i])))
        yield* this.#build(this.#map);
    } catch (error) {
      [this.#layerFailure, this.#outdatedPlan] = [notePluginFailure(error, this.#node.log), this.#activePlan];
    }
  }

  #request(request: Path): void {
    const poses = fromPath(request);
    if (!poses || poses.length < 2 || !(this.#live.costmap || this.#layerFailure)) return;
    this.#cancelRequest?.();
    this.#answer = { request: idOf(request.header), failure: '', failure_message: '' };
    this.#cancelRequest = this.#jobs.add(this.#reply(request, poses));
  }

  *#reply({ header }: Path, poses: readonly Pose[]): Job<void> {
    const plan = yield* this.#plan(poses);
    this.#plans.publish(toPath(header, 'path' in plan ? plan.path : []));
    if ('path' in plan) return;
    this.#answer = { ...this.#answer, failure: plan.reason, failure_message: plan.message };
    this.#report();
  }

  #observe({ sweep, odomFromBase, retraction, lidar }: Observation): void {
    this.#live.memory.retract(retraction, lidar);
    if (
      !lidar &&
      this.#sightRange < LONG_SIGHT &&
      sweep.outline.some(({ x, y }) => norm(x, y) > LONG_SIGHT + 1)
    ) {
      this.#sightRange = LONG_SIGHT;
      if (!this.#values.growing_map) this.#rebuild();
    }
    const { mapFromOdom } = this.#sensors.frames;
    if (!mapFromOdom) return;
    const mapFromBase = compose(mapFromOdom, odomFromBase);
    // After a new pose, what was marked from the old one lies in the wrong place.
    const before = compose(this.#mapFromOdom ?? mapFromOdom, odomFromBase);
    const jump = between(before, mapFromBase);
    this.#mapFromOdom = mapFromOdom;
    if (norm(jump.x, jump.y) > 0.15 || Math.abs(jump.yaw) > 0.1) this.#live.memory.clear();
    if (this.#values.growing_map) {
      this.#live.noteCorrection(before, mapFromBase);
      this.#live.noteDriven(mapFromBase);
    }
    const outdated = this.#live.observe(
      sweep,
      mapFromBase,
      this.#node.uptime(),
      this.#amcl.last?.sigma,
      lidar,
    );
    if (!outdated || this.#outdatedPlan === this.#activePlan) return;
    this.#outdatedPlan = this.#activePlan;
    this.#report();
  }

  *#plan(poses: readonly Pose[], planner = this.#values.planner): Job<Plan | Outcome> {
    if (this.#values.growing_map && this.#map && poses.some((pose) => !this.#live.holds(pose))) {
      this.#lastPoses = poses;
      yield* this.#build(this.#map);
    }
    // A layer that failed gets another try for each plan.
    if (this.#layerFailure && this.#map) yield* this.#build(this.#map);
    if (this.#layerFailure) return this.#layerFailure;
    const keepOut = this.#keepOut;
    if (keepOut && poses.slice(1).some((goal) => isOccupied(maskValue(keepOut, goal))))
      return { reason: 'goal_occupied', message: 'The goal is in a keep-out zone. Choose one outside it.' };
    const { costmap } = this.#live;
    if (!costmap) return { reason: 'no_map', message: this.#waitingFor() };
    // Tiles are A* with a preparation, which never pays on a map that is soon replaced.
    const name = planner === 'tiles' && this.#values.growing_map ? 'astar' : planner;
    try {
      return yield* this.#live.plan(
        costmap,
        poses,
        this.#planners[name],
        this.#random,
        this.#values.tolerance,
      );
    } catch (error) {
      return notePluginFailure(error, this.#node.log);
    }
  }

  *#smooth(path: readonly Pose[], mustBeClear: boolean): Job<{ path: Pose[] } | Outcome> {
    if (this.#layerFailure) return this.#layerFailure;
    if (!this.#live.costmap) return { reason: 'no_map', message: waitingForMap(this.#node) };
    yield* this.#live.refresh();
    return yield* smoothGivenPath(this.#live.costmap, path, mustBeClear);
  }

  *#read(callback: (costmap: Grid | undefined) => void): Job<void> {
    yield* this.#live.refresh();
    callback(this.#live.costmap?.toGrid());
  }
}
