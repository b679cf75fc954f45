import { SLIPPED } from '../perception/obstacle-memory.ts';
import { FollowPath, lookahead } from '../control/behaviors/follow-path.ts';
import { AssistedDriving } from '../control/behaviors/assisted-driving.ts';
import { Spin, Straight } from '../control/behaviors/manoeuvres.ts';
import type { Motion, MotionStep } from '../control/behaviors/motion.ts';
import { Reference } from '../control/controllers/reference.ts';
import { HORIZON } from '../control/limits.ts';
import { CONTROLLERS } from '../control/controllers/controllers.ts';
import type { Controller } from '../control/controllers/controller.ts';
import { NO_EXTENSIONS, notePluginFailure, type Extensions, type NodeDefinition } from '../plugins/plugin.ts';
import { LocalMap } from '../control/behaviors/local-map.ts';
import { LatencyRegulator } from '../control/regulation/latency.ts';
import { regulate, type Regulator, type Surroundings } from '../control/regulation/regulator.ts';
import { createRegulators } from '../control/regulation/regulators.ts';
import { speedWithinSight } from '../control/safety/sight.ts';
import { CollisionChecker, COMFORT } from '../control/safety/collision-checker.ts';
import { splitChanges } from '../maps/map-changes.ts';
import { costOf } from '../maps/costmap.ts';
import type { Grid } from '../maps/grid.ts';
import { advance, compose, IDENTITY, invert, type Point, type Pose, type Velocity } from '../math/pose.ts';
import { fromPath, toHeader, toPoseStamped } from '../messages/convert.ts';
import { Path } from '../messages/standard.ts';
import { FULL_SIGHT, type Observation } from '../perception/perception.ts';
import { BEST_EFFORT, LATCHED, RELIABLE, type Publisher, type RosNode } from '../ros/node.ts';
import { declareParameters, withChoices, type ValuesOf } from '../ros/parameters.ts';
import { GUARD_STATUS, idOf, LOCAL_PLANNER_STATUS, TOPICS } from '../messages/channels.ts';
import type { MotionCommand } from '../messages/commands.ts';
import { MotionCommandListener } from './status/motion-commands.ts';
import { CostmapPublisher } from '../nav2/costmap-publisher.ts';
import { LineMarkers, pieces } from './visualization/line-markers.ts';
import { subscribeToUpdatedMap } from './inputs/map-topic.ts';
import { missingKeepOut, subscribeToMask } from './inputs/masks.ts';
import { SILENCE, startReporting, StatusListener, type Report } from '../ros/status.ts';
import {
  DRIVE_PARAMETERS,
  LIDAR_PARAMETERS,
  limitsOf,
  OBSTACLE_LIDAR_PARAMETERS,
  outlineOf,
} from './parameters/robot.ts';
import { LOCAL_PLANNER_PARAMETERS } from './parameters/local-planner.ts';
import { ScanSynchronizer } from './inputs/scan-synchronizer.ts';
import { watchPoseHypotheses } from './inputs/pose-hypotheses.ts';

export const parameters = {
  ...DRIVE_PARAMETERS,
  ...LIDAR_PARAMETERS,
  ...OBSTACLE_LIDAR_PARAMETERS,
  ...LOCAL_PLANNER_PARAMETERS,
};

const PERIOD = 0.1;
/** One in so many of DWA's candidates is shown. */
const SHOWN_CANDIDATES = 3;
/** Seconds for which the goal of a navigator that died is kept for its successor. */
const ORPHAN_LIFETIME = 30;

interface Task {
  readonly order: number;
  readonly motion: Motion;
  readonly isRetreat: boolean;
  plan: number;
  step?: MotionStep;
}

/** Turns the navigator's order into a short, safe trajectory, ten times a second. */
export function start(node: RosNode): void {
  withExtensions(NO_EXTENSIONS).start(node);
}

export function withExtensions(extensions: Extensions): NodeDefinition {
  const local_planner = withChoices(parameters.local_planner, Object.keys(extensions.controllers));
  const specs = { ...parameters, local_planner };
  return { parameters: specs, start: (node) => new LocalPlannerNode(node, specs, extensions) };
}

class LocalPlannerNode {
  readonly #node: RosNode;
  readonly #values: ValuesOf<typeof parameters>;
  readonly #sensors: ScanSynchronizer;
  readonly #orders: MotionCommandListener;
  readonly #guard: StatusListener<typeof GUARD_STATUS.blank>;
  readonly #trajectories: Publisher<Path>;
  readonly #candidates: LineMarkers;
  readonly #report: () => void;
  readonly #localMap: LocalMap;
  readonly #reference = new Reference();
  readonly #controllers: ReadonlyMap<string, () => Controller>;
  readonly #regulators: readonly Regulator[];
  readonly #latency = new LatencyRegulator();
  #plan: { id: number; path: Pose[] } | undefined;
  #task: Task | undefined;
  #orphan: { goal: readonly number[]; at: number } | undefined;
  #failure: { order: number; message: string } | undefined;
  #driving = false;
  #cycledAt = 0;
  #movedAt = 0;
  #isBlindAhead = false;

  constructor(node: RosNode, specs: typeof parameters, { controllers, regulators }: Extensions) {
    this.#controllers = new Map(Object.entries({ ...CONTROLLERS, ...controllers }));
    this.#regulators = [...createRegulators(), ...Object.values(regulators)];
    this.#node = node;
    this.#values = declareParameters(node, specs).values;
    this.#sensors = new ScanSynchronizer(node, this.#values, (observation) => this.#observe(observation), {
      expect: (odomFromBase, lidarInBase) => localMap.expect(odomFromBase, lidarInBase),
    });
    const localMap: LocalMap = (this.#localMap = new LocalMap(watchPoseHypotheses(node, this.#sensors)));
    // What has appeared does not bind: the lidar shows it for as long as it is there.
    subscribeToUpdatedMap(
      node,
      (original, updated) => (localMap.map = splitChanges(original, updated).cleared),
    );
    subscribeToMask(node, this.#values.keepout_mask_topic, (mask) => (localMap.keepOut = mask));
    subscribeToMask(node, this.#values.speed_mask_topic, (mask) => (localMap.speedMask = mask));
    node.subscribe(Path, TOPICS.avoid, LATCHED, (places) => (localMap.avoided = fromPath(places) ?? []));
    this.#sensors.odometer.onReset((reset) => {
      localMap.movers.clear();
      localMap.memory.followReset(reset);
      this.#halt();
    });
    this.#trajectories = node.publisher(Path, 'local_plan', RELIABLE);
    this.#candidates = new LineMarkers(node, 'local_planner/candidates', BEST_EFFORT, 0.004);
    this.#orders = new MotionCommandListener(node, (order) => {
      if (order.motion !== 'stop') this.#orphan = undefined;
      if (order.paused || order.motion === 'stop') this.#halt();
    });
    let stalls = 0;
    this.#guard = new StatusListener(node, GUARD_STATUS, ({ faults, may_be_held }) => {
      const { trail } = this.#sensors.odometer;
      if (may_be_held && faults !== stalls && !trail.isEmpty)
        localMap.memory.forgetNear(limitsOf(this.#values), trail.latest, SLIPPED);
      stalls = faults;
    });
    this.#report = startReporting(node, LOCAL_PLANNER_STATUS, () => this.#status());
    node.subscribe(Path, TOPICS.activePlan, LATCHED, (plan) => {
      const path = fromPath(plan);
      if (path?.length) this.#plan = { id: idOf(plan.header), path };
    });
    node.every(PERIOD, () => this.#cycleUnlessFailed());
    node.onShutdown(() => this.#halt());

    const { odometer } = this.#sensors;
    new CostmapPublisher(node, 'local', 0.5, {
      header: () => toHeader(odometer.now(), odometer.odomFrame),
      read: (callback) => callback(localMap.field.reach > 0 ? this.#costmap() : undefined),
      memory: localMap.memory,
      frames: this.#sensors.frames,
      body: () =>
        odometer.fault() ? undefined : { pose: odometer.trail.latest, outline: outlineOf(this.#values) },
    });
  }

  #status(): Partial<Report<typeof LOCAL_PLANNER_STATUS.blank>> {
    const fault = this.#sensors.fault() ?? missingKeepOut(this.#node, this.#values, this.#localMap.keepOut);
    const step = this.#task?.step;
    const orphan =
      this.#orphan && this.#node.uptime() - this.#orphan.at < ORPHAN_LIFETIME ? this.#orphan.goal : [];
    return {
      ...(fault
        ? { ready: false, state: fault.code, message: fault.message }
        : { state: step?.state ?? 'idle' }),
      order: step && this.#task?.order,
      remaining: step?.remaining,
      pace: this.#latency.share,
      failed_order: this.#failure?.order,
      failure_message: this.#failure?.message,
      slowed_by: step?.slowedBy,
      people: this.#localMap.movers.at(0).length,
      blind_ahead: this.#isBlindAhead,
      fenced_in: this.#localMap.isFencedIn,
      xy_goal_tolerance: this.#values.xy_goal_tolerance,
      yaw_goal_tolerance: this.#values.yaw_goal_tolerance,
      orphaned_goal: orphan.join(','),
      orphaned_x: orphan.at(0),
      orphaned_y: orphan.at(1),
      orphaned_yaw: orphan.at(2),
    };
  }

  #observe(observation: Observation): void {
    const limits = limitsOf(this.#values);
    this.#localMap.observe(
      observation,
      limits,
      lookahead(limits, this.#values.sim_time),
      this.#node.uptime(),
    );
    if (observation.lidar) return;
    this.#isBlindAhead = speedWithinSight(observation.sight, observation.sweep.lidarInBase, 1, limits) === 0;
  }

  /** A motion in which a plugin has failed is not tried again. */
  #cycleUnlessFailed(): void {
    try {
      this.#cycle();
    } catch (error) {
      this.#halt();
      this.#failure = { ...notePluginFailure(error, this.#node.log), order: this.#orders.last?.id ?? NaN };
      this.#report();
    }
  }

  #cycle(): void {
    const { odometer, frames } = this.#sensors;
    const seconds = this.#node.uptime() - this.#cycledAt;
    this.#cycledAt += seconds;
    if (this.#task && !odometer.fault())
      this.#latency.observe(Math.max(seconds - PERIOD, this.#sensors.lateness), seconds);
    const order = this.#orders.current;
    const lastGoal = this.#orders.last?.resumable_goal;
    if (!order && lastGoal?.length && this.#orders.silence < 3 * SILENCE)
      this.#orphan = { goal: lastGoal, at: this.#node.uptime() };
    const mayMove = order && !order.paused && order.id !== this.#failure?.order && !this.#sensors.fault();
    const task = mayMove ? this.#taskFor(order) : undefined;
    const mapFromOdom = task?.motion instanceof FollowPath ? frames.mapFromOdom : IDENTITY;
    if (!task || !mapFromOdom || task.step?.state === 'done') return this.#halt();

    const { trail } = odometer;
    const limits = limitsOf(this.#values);
    const time = odometer.now() + limits.lag;
    const start = this.#reference.start(time, trail.at(time), trail.velocity);
    const previous = task.step?.state;
    const arcs: Record<'safe' | 'unsafe', Point[]> = { safe: [], unsafe: [] };
    let tried = 0;
    const showArc = (velocity: Velocity, isSafe: boolean): void => {
      if (tried++ % SHOWN_CANDIDATES === 0)
        arcs[isSafe ? 'safe' : 'unsafe'].push(
          ...pieces([0, 1, 2, 3].map((k) => advance(start.pose, velocity, (k * HORIZON) / 3))),
        );
    };
    const isWatched = this.#candidates.isWatched;
    const around = this.#surroundings(start.pose, time, task);
    const { field } = this.#localMap;
    task.step = task.motion.step({
      onCandidate: isWatched ? showArc : undefined,
      ...start,
      measuredPose: trail.latest,
      measuredVelocity: trail.velocity,
      stoodFor: this.#cycledAt - this.#movedAt,
      odomFromMap: invert(mapFromOdom),
      obstacles: field,
      checker: new CollisionChecker(start.pose, field, limits),
      movers: around.movers,
      limits,
      period: PERIOD,
      regulate: (way) => regulate(this.#regulators, way, around),
    });
    const { times, poses } = this.#reference.extend(time, start.pose, task.step.velocity, task.step.seconds);
    this.#driving = true;
    if (task.step.velocity.v !== 0 || task.step.velocity.w !== 0) this.#movedAt = this.#cycledAt;
    this.#trajectories.publish({
      header: toHeader(odometer.now(), odometer.odomFrame),
      poses: poses.map((pose, i) => toPoseStamped(times[i], odometer.odomFrame, pose)),
    });
    if (isWatched)
      this.#candidates.publish(toHeader(odometer.now(), odometer.odomFrame), {
        safe: [0x63c5a5, arcs.safe],
        unsafe: [0xf0a8a0, arcs.unsafe],
      });
    if (task.step.state !== previous) this.#report();
  }

  #surroundings(pose: Pose, time: number, { isRetreat }: Task): Surroundings {
    const {
      speed_mask_base: base,
      speed_mask_multiplier: multiplier,
      speed_mask_unit: unit,
      walking_speed: walkingSpeed,
    } = this.#values;
    const known = this.#localMap.surroundings(
      time,
      this.#sensors.odometer.now(),
      (value) => (base + multiplier * value) / (unit === 'percent' ? 100 : limitsOf(this.#values).maxSpeed),
    );
    const sight = isRetreat ? FULL_SIGHT : known.sight;
    return {
      ...known,
      sight,
      pose,
      poseInMap: this.#sensors.frames.mapFromOdom && compose(this.#sensors.frames.mapFromOdom, pose),
      limits: limitsOf(this.#values),
      latencyShare: this.#latency.share,
      walkingSpeed,
    };
  }

  /** Undefined while the order's plan is still on its way. */
  #taskFor(order: MotionCommand): Task | undefined {
    const plan = this.#plan?.id === order.plan ? this.#plan : undefined;
    if (this.#task?.order !== order.id) {
      const motion = this.#motionFor(order, plan?.path);
      this.#task = motion && {
        order: order.id,
        plan: order.plan,
        motion,
        isRetreat: order.motion === 'retreat',
      };
    } else if (plan && plan.id !== this.#task.plan && this.#task.motion instanceof FollowPath) {
      this.#task.motion.setPath(plan.path);
      this.#task.plan = plan.id;
    }
    return this.#task;
  }

  #motionFor(
    { motion, amount, speed, controller }: MotionCommand,
    path: Pose[] | undefined,
  ): Motion | undefined {
    if (motion === 'assist')
      return new AssistedDriving(() => {
        const { assisted_v: v = 0, assisted_w: w = 0 } = this.#guard.current ?? {};
        return { v, w };
      });
    if (motion === 'spin') return new Spin(amount);
    if (motion === 'back_up') return new Straight(amount, -speed);
    if (motion === 'advance') return new Straight(amount, speed);
    if (motion === 'retreat') return new Straight(Math.abs(amount), Math.sign(amount) * speed);
    if (motion !== 'follow' || !path) return undefined;
    const values = this.#values;
    return new FollowPath(path, {
      controller: (
        this.#controllers.get(controller) ??
        this.#controllers.get(values.local_planner) ??
        CONTROLLERS.dwa
      )(),
      horizon: values.sim_time,
      goalTolerance: values.xy_goal_tolerance,
      yawTolerance: values.yaw_goal_tolerance,
      speedSamples: values.vx_samples,
      turnSamples: values.vtheta_samples,
    });
  }

  /** An empty trajectory stops the tracker at once. */
  #halt(): void {
    if (!this.#driving) return;
    const { odometer } = this.#sensors;
    this.#driving = false;
    this.#reference.clear();
    this.#trajectories.publish({ header: toHeader(odometer.now(), odometer.odomFrame), poses: [] });
  }

  #costmap(): Grid {
    const { field } = this.#localMap;
    const options = { robotRadius: this.#values.robot_radius, comfortDistance: COMFORT };
    const cells = new Int8Array(field.width * field.height).map((_, cell) => {
      const clearance = field.cellDistance(cell);
      return costOf(clearance < field.resolution ? 0 : clearance, options);
    });
    return {
      width: field.width,
      height: field.height,
      resolution: field.resolution,
      origin: field.origin,
      cells,
    };
  }
}
