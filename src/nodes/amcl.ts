import { Amcl, type AmclOptions } from '../localization/amcl.ts';
import { cellAt, toGridFrame, type Grid } from '../maps/grid.ts';
import { between, clamp, compose, formatPoint, IDENTITY, invert, type Pose } from '../math/pose.ts';
import { Random } from '../math/random.ts';
import { MAP_FRAME, toHeader, toPoseWithCovariance } from '../messages/convert.ts';
import { Empty, PoseWithCovarianceStamped, type Header } from '../messages/standard.ts';
import { LATCHED, RELIABLE, type Cancel, type Publisher, type RosNode } from '../ros/node.ts';
import { declareParameters, whole, type ValuesOf } from '../ros/parameters.ts';
import { AMCL_STATUS, TOPICS } from './shared/channels.ts';
import { subscribeToMap, waitingForMap } from './shared/map-topic.ts';
import { mapTransformPublisher, TRANSFORM_PARAMETERS } from './shared/map-transform.ts';
import type { Discontinuity } from './shared/odometer.ts';
import { OdometrySteps } from './shared/odometry-steps.ts';
import { startReporting, type Report } from './shared/report.ts';
import { LIDAR_PARAMETERS, SEED_PARAMETERS } from './shared/robot-parameters.ts';
import { Senses, type Observation } from './shared/senses.ts';
import { SetInitialPose } from '../messages/nav2.ts';
import { particlePublisher } from './amcl/particle-cloud.ts';
import { Lifecycle } from './shared/lifecycle.ts';
import { offer } from './shared/optional.ts';
import { givenPose, INITIAL_POSE_PARAMETERS, initialPoseOf, RESTART_GRACE } from './shared/initial-pose.ts';

export const parameters = {
  ...LIDAR_PARAMETERS,
  ...SEED_PARAMETERS,
  min_particles: whole(300, 10, 20_000, 'Fewest particles.'),
  max_particles: whole(2000, 10, 20_000, 'Most particles.'),
  max_beams: whole(60, 10, 1000, 'Beams that weigh each particle.'),
  ...TRANSFORM_PARAMETERS,
  ...INITIAL_POSE_PARAMETERS,
};

/** A pose given with less doubt than this, in metres and radians, gets this much: clients often send zeros. */
const MIN_SIGMA = 0.15;
const MIN_YAW_SIGMA = 0.1;

interface Guess {
  readonly pose: Pose;
  readonly sigma: number;
  readonly yawSigma: number;
  /** Where odometry had the robot at the time, if known. */
  readonly odomFromBase?: Pose;
}

/** Localizes on a map, and sends map → odom. */
export function start(node: RosNode): void {
  new AmclNode(node);
}

class AmclNode {
  readonly #node: RosNode;
  readonly #values: ValuesOf<typeof parameters>;
  readonly #senses: Senses;
  readonly #steps: OdometrySteps;
  readonly #random: Random;
  readonly #poses: Publisher<PoseWithCovarianceStamped>;
  readonly #sendTransform: (stamp: number, mapFromOdom: Pose) => void;
  readonly #lifecycle: Lifecycle;
  readonly #showParticles: (header: Header, changed: boolean) => void;
  #amcl: Amcl | undefined;
  /** A search of the whole map: wanted, or running. */
  #search: { cancel?: Cancel } | undefined;
  /** Where odometry had the robot when a search began. */
  #searchedFrom: Pose | undefined;
  #cancelBuild: Cancel | undefined;
  /** Applied with the next scan. */
  #guess: Guess | undefined;
  #heardOfLastPose = false;
  #localized = false;
  #mapFromOdom: Pose | undefined;
  #firstMapFromOdom: Pose | undefined;

  constructor(node: RosNode) {
    this.#node = node;
    this.#values = declareParameters(node, parameters).values;
    this.#random = new Random(this.#values.seed, 'amcl');
    this.#senses = new Senses(node, this.#values, (observation) => this.#observe(observation));
    this.#steps = new OdometrySteps(node, this.#senses.odometer);
    this.#poses = node.publisher(PoseWithCovarianceStamped, 'amcl_pose', LATCHED);
    this.#sendTransform = mapTransformPublisher(node, this.#senses, this.#values);
    this.#senses.odometer.onReset((discontinuity) => this.#carryOver(discontinuity));
    subscribeToMap(node, (map) => this.#setMap(map));
    node.subscribe(PoseWithCovarianceStamped, 'initialpose', RELIABLE, (message) => this.#setPose(message));
    node.subscribe(PoseWithCovarianceStamped, TOPICS.lastPose, LATCHED, (message) => {
      if (message.header.frame_id && !this.#guess && !this.#mapFromOdom) this.#setPose(message);
      this.#heardOfLastPose = true;
    });
    // A client that finds no pose latched sends its own, so with a start pose on the way amcl is not yet active.
    const isUp = (): boolean =>
      this.#amcl !== undefined && (!this.#values.set_initial_pose || this.#mapFromOdom !== undefined);
    this.#lifecycle = new Lifecycle(node, 'localization', ['amcl'], isUp, (state) => {
      if (state === 'active' && this.#mapFromOdom) this.#guess ??= this.#guessFrom(this.#mapFromOdom);
    });
    offer(node, SetInitialPose, 'set_initial_pose', ({ pose }) => (this.#setPose(pose), {}));
    offer(node, Empty, 'request_nomotion_update', () => (this.#amcl?.forceUpdate(), {}));
    offer(node, Empty, 'reinitialize_global_localization', () => {
      this.#endSearch();
      [this.#search, this.#guess, this.#localized] = [{}, undefined, false];
      return {};
    });
    this.#showParticles = particlePublisher(node, () => this.#amcl?.particles() ?? []);
    startReporting(node, AMCL_STATUS, () => this.#status());
  }

  get #options(): AmclOptions {
    const { min_particles, max_particles, max_beams } = this.#values;
    return {
      minParticles: min_particles,
      maxParticles: Math.max(min_particles, max_particles),
      maxBeams: max_beams,
    };
  }

  #status(): Partial<Report<typeof AMCL_STATUS.blank>> {
    const waiting = (state: string, message: string): { ready: false; state: string; message: string } => ({
      ready: false,
      state,
      message,
    });
    const paused = this.#lifecycle.fault();
    if (paused) return waiting(paused.code, paused.message);
    if (this.#search) return waiting('localizing', 'Searching the whole map.');
    if (!this.#amcl) return waiting('no_map', waitingForMap(this.#node));
    if (!this.#guess && !this.#amcl.hasPose) {
      return waiting(
        'not_localized',
        'Waiting for the robot\'s pose. Give it with "2D Pose Estimate" in RViz, or start with --start X,Y,YAW.',
      );
    }
    if (!this.#guess && this.#amcl.isAmbiguous) {
      return waiting(
        'ambiguous',
        'Several places on the map look like this one. Give the pose, or drive a little with "trundle teleop".',
      );
    }
    if (this.#guess || !this.#localized) return waiting('localizing', 'Matching scans to the map.');
    return { state: 'localized', fit: this.#amcl.fit, particles: this.#amcl.particleCount };
  }

  #setMap(map: Grid): void {
    this.#endSearch();
    this.#cancelBuild?.();
    this.#amcl = undefined;
    this.#cancelBuild = this.#node.work(Amcl.build(map, this.#random, this.#options), (amcl) => {
      this.#amcl = amcl;
      if (this.#mapFromOdom) this.#guess ??= this.#guessFrom(this.#mapFromOdom);
    });
  }

  #endSearch(): void {
    this.#search?.cancel?.();
    this.#search = undefined;
  }

  #guessFrom(mapFromOdom: Pose): Guess {
    return { pose: mapFromOdom, sigma: MIN_SIGMA, yawSigma: MIN_YAW_SIGMA, odomFromBase: IDENTITY };
  }

  #setPose(message: PoseWithCovarianceStamped): void {
    const pose = givenPose(message, this.#node.log);
    if (!pose) return;
    const { covariance } = message.pose;
    this.#endSearch();
    const { trail } = this.#senses.odometer;
    this.#guess = {
      pose,
      sigma: clamp(Math.sqrt(Math.max(covariance[0], covariance[7])) || 0, MIN_SIGMA, 2),
      yawSigma: clamp(Math.sqrt(covariance[35]) || 0, MIN_YAW_SIGMA, Math.PI),
      odomFromBase: trail.isEmpty ? undefined : trail.latest,
    };
  }

  /** When time and odometry both start over, a simulation was reset and the robot is back where it began. */
  #carryOver({ time, pose }: Discontinuity): void {
    if (time && pose && this.#firstMapFromOdom) this.#guess = this.#guessFrom(this.#firstMapFromOdom);
    else if (pose && this.#guess) this.#guess = { ...this.#guess, odomFromBase: undefined };
  }

  #applyGuess(amcl: Amcl, odomFromBase: Pose): boolean {
    const initial = initialPoseOf(this.#values);
    if (initial && !this.#mapFromOdom && (this.#heardOfLastPose || this.#node.uptime() > RESTART_GRACE)) {
      this.#guess ??= { pose: initial, sigma: MIN_SIGMA, yawSigma: MIN_YAW_SIGMA };
    }
    const guess = this.#guess;
    if (!guess) return false;
    const pose = compose(guess.pose, between(guess.odomFromBase ?? odomFromBase, odomFromBase));
    const { x, y } = toGridFrame(amcl.map, pose);
    if (cellAt(amcl.map, x, y) < 0)
      this.#node.log.warn(`The initial pose ${formatPoint(pose)} is outside the map. Give another.`);
    else this.#node.log.info(`Localizing around ${formatPoint(pose)}.`);
    amcl.setPose(pose, guess.sigma, guess.yawSigma);
    this.#guess = undefined;
    this.#localized = false;
    return true;
  }

  #observe(observation: Observation): void {
    const { stamp, sweep, odomFromBase } = observation;
    const step = this.#steps.next(observation);
    const amcl = this.#amcl;
    if (!amcl || this.#lifecycle.fault()) return;
    if (this.#search) {
      this.#search.cancel ??= this.#node.work(amcl.relocalize(sweep), () => {
        [this.#search, this.#searchedFrom] = [undefined, odomFromBase];
      });
      return;
    }
    amcl.options = this.#options;
    const restarted = this.#applyGuess(amcl, odomFromBase);
    const changed = amcl.update(
      restarted ? IDENTITY : this.#searchedFrom ? between(this.#searchedFrom, odomFromBase) : step,
      sweep,
    );
    this.#searchedFrom = undefined;
    const { estimate } = amcl;
    if (!estimate) return;
    this.#localized ||= estimate.settled;
    this.#mapFromOdom = compose(estimate.pose, invert(odomFromBase));
    if (this.#localized) this.#firstMapFromOdom ??= this.#mapFromOdom;
    this.#sendTransform(stamp, this.#mapFromOdom);
    this.#showParticles(toHeader(stamp, MAP_FRAME), changed);
    this.#poses.publish(toPoseWithCovariance(toHeader(stamp, MAP_FRAME), estimate.pose, estimate.covariance));
  }
}
