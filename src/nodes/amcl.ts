import { Amcl, type AmclOptions } from '../localization/amcl.ts';
import { cellAtInMap, type Grid } from '../maps/grid.ts';
import { between, clamp, compose, formatPoint, IDENTITY, invert, type Pose } from '../math/pose.ts';
import { Random } from '../math/random.ts';
import {
  fromPoseMessage,
  MAP_FRAME,
  toHeader,
  toPoseMessage,
  toPoseWithCovariance,
  toSeconds,
} from '../messages/convert.ts';
import { Empty, PoseArray, PoseWithCovarianceStamped, type Header } from '../messages/standard.ts';
import { LATCHED, RELIABLE, type Cancel, type Publisher, type RosNode } from '../ros/node.ts';
import { choice, declareParameters, fixed, flag, text, whole, type ValuesOf } from '../ros/parameters.ts';
import { AMCL_STATUS, TOPICS } from '../messages/channels.ts';
import { subscribeToMap, waitingForMap } from './inputs/map-topic.ts';
import { mapTransformPublisher, TRANSFORM_PARAMETERS } from './outputs/map-transform.ts';
import type { Discontinuity } from './inputs/odometer.ts';
import { OdometrySteps } from './inputs/odometry-steps.ts';
import { startReporting, type Report } from '../ros/status.ts';
import { SENSING_PARAMETERS, SEED_PARAMETERS } from './parameters/robot.ts';
import { ScanSynchronizer } from './inputs/scan-synchronizer.ts';
import { type Observation } from '../perception/perception.ts';
import { SetInitialPose } from '../messages/nav2.ts';
import { particlePublisher } from './visualization/particle-cloud.ts';
import { Lifecycle } from './nav2/lifecycle.ts';
import { offer } from '../ros/optional-service.ts';
import { givenPose, INITIAL_POSE_PARAMETERS, initialPoseOf, RESTART_GRACE } from './inputs/initial-pose.ts';
import { TRACKING_METHODS } from '../localization/tracking/pose-tracker.ts';
import { MapUpkeep } from './amcl/map-upkeep.ts';
import { PoseMemory } from './amcl/pose-memory.ts';
import { doubtOf } from './amcl/status.ts';

export const parameters = {
  ...SENSING_PARAMETERS,
  ...SEED_PARAMETERS,
  localizer: fixed(
    choice(TRACKING_METHODS, "What follows the pose: particles, or an EKF on the map's lines."),
  ),
  global_localization: flag(true, 'With no pose given, search the map. Otherwise wait for one.'),
  update_map: flag(
    true,
    'Learn what has lastingly appeared or gone, and navigate with it. False forgets it all.',
  ),
  pose_file: fixed(text('', 'The pose is kept here, and tried first at the next start. "up" sets it.')),
  min_particles: whole(300, 10, 20_000, 'Fewest particles.'),
  max_particles: whole(2000, 10, 20_000, 'Most particles.'),
  max_beams: whole(60, 10, 1000, 'Beams that weigh each particle.'),
  ...TRANSFORM_PARAMETERS,
  ...INITIAL_POSE_PARAMETERS,
};

export function amclOptionsOf(values: ValuesOf<typeof parameters>): AmclOptions {
  return {
    minParticles: values.min_particles,
    maxParticles: Math.max(values.min_particles, values.max_particles),
    maxBeams: values.max_beams,
    method: values.localizer,
  };
}

/** A pose given with less doubt than this, in metres and radians, gets this much: clients often send zeros. */
const MIN_SIGMA = 0.15;
const MIN_YAW_SIGMA = 0.1;
/** In seconds. */
const MAX_BELIEF_AGE = 4;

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
  readonly #sensors: ScanSynchronizer;
  readonly #steps: OdometrySteps;
  readonly #random: Random;
  readonly #poses: Publisher<PoseWithCovarianceStamped>;
  readonly #sendTransform: (stamp: number, mapFromOdom: Pose) => void;
  readonly #hypotheses: Publisher<PoseArray>;
  readonly #memory: PoseMemory;
  readonly #upkeep: MapUpkeep;
  readonly #report: () => void;
  readonly #lifecycle: Lifecycle;
  readonly #showParticles: (header: Header, changed: boolean) => void;
  #amcl: Amcl | undefined;
  #cancelSearch: Cancel | undefined;
  /** Asked for, and begun with the next scan. */
  #mustSearch = false;
  #remembered: Pose | undefined;
  #cancelBuild: Cancel | undefined;
  /** Applied with the next scan. */
  #guess: Guess | undefined;
  #heardOfLastPose = false;
  /** Applied with the next scan. */
  #belief: PoseArray | undefined;
  #shownHypotheses = 0;
  #sigma = 0;
  #disambiguationHeading: number | undefined;
  /** The last that was sure. */
  #mapFromOdom: Pose | undefined;
  #firstMapFromOdom: Pose | undefined;

  constructor(node: RosNode) {
    this.#node = node;
    this.#values = declareParameters(node, parameters).values;
    this.#random = new Random(this.#values.seed, 'amcl');
    this.#sensors = new ScanSynchronizer(node, this.#values, (observation) => this.#observe(observation), {
      doubtsSilence: false,
    });
    this.#steps = new OdometrySteps(node, this.#sensors.odometer);
    this.#poses = node.publisher(PoseWithCovarianceStamped, 'amcl_pose', LATCHED);
    this.#hypotheses = node.publisher(PoseArray, TOPICS.hypotheses, LATCHED);
    this.#memory = new PoseMemory(node, this.#values.pose_file);
    this.#upkeep = new MapUpkeep(node);
    this.#sendTransform = mapTransformPublisher(node, this.#sensors, this.#values);
    this.#sensors.odometer.onReset((discontinuity) => this.#carryOver(discontinuity));
    subscribeToMap(node, (map) => this.#setMap(map));
    node.subscribe(PoseWithCovarianceStamped, 'initialpose', RELIABLE, (message) => this.#setPose(message));
    node.subscribe(PoseWithCovarianceStamped, TOPICS.lastPose, LATCHED, (message) => {
      if (message.header.frame_id && !this.#guess && this.#isUnset) this.#setPose(message);
      this.#heardOfLastPose = true;
    });
    node.subscribe(PoseArray, TOPICS.teammateBelief, RELIABLE, (belief) => (this.#belief = belief));
    // A client that finds no pose latched sends its own, so with a start pose on the way amcl is not yet active.
    const isUp = (): boolean =>
      this.#amcl !== undefined && (!this.#values.set_initial_pose || !this.#isUnset);
    this.#lifecycle = new Lifecycle(node, 'localization', ['amcl'], isUp, (state) => {
      if (state === 'active' && this.#mapFromOdom) this.#guess ??= this.#guessFrom(this.#mapFromOdom);
    });
    offer(node, SetInitialPose, 'set_initial_pose', ({ pose }) => (this.#setPose(pose), {}));
    offer(node, Empty, 'request_nomotion_update', () => (this.#amcl?.forceUpdate(), {}));
    offer(node, Empty, 'reinitialize_global_localization', () => {
      this.#endSearch();
      [this.#mustSearch, this.#guess] = [true, undefined];
      return {};
    });
    this.#showParticles = particlePublisher(node, () => this.#amcl?.particles() ?? []);
    this.#report = startReporting(node, AMCL_STATUS, () => this.#status());
  }

  get #isUnset(): boolean {
    return !this.#mapFromOdom && (this.#amcl?.state ?? 'unset') === 'unset';
  }

  #status(): Partial<Report<typeof AMCL_STATUS.blank>> {
    const amcl = this.#amcl;
    const willStart = this.#isUnset && (this.#values.set_initial_pose || this.#values.global_localization);
    const isStarting = this.#guess !== undefined || this.#mustSearch || willStart;
    const fault =
      this.#lifecycle.fault() ??
      (!amcl
        ? { code: 'no_map', message: waitingForMap(this.#node) }
        : isStarting
          ? { code: 'localizing', message: 'Matching scans to the map.' }
          : doubtOf(amcl));
    return {
      ready: !fault,
      state: fault?.code ?? 'localized',
      message: fault?.message,
      fit: amcl?.fit,
      particles: amcl?.particleCount,
      hypotheses: this.#shownHypotheses,
      all_listed: amcl?.isListComplete,
      sigma: this.#sigma,
      telling_way: this.#disambiguationHeading,
    };
  }

  #setMap(map: Grid): void {
    this.#endSearch();
    this.#cancelBuild?.();
    this.#amcl = undefined;
    this.#upkeep.restart(undefined);
    this.#cancelBuild = this.#node.work(
      Amcl.build(map, this.#random, amclOptionsOf(this.#values)),
      (amcl) => {
        this.#remembered = this.#memory.open(map);
        this.#amcl = amcl;
        this.#upkeep.restart(amcl);
        if (this.#mapFromOdom) this.#guess ??= this.#guessFrom(this.#mapFromOdom);
      },
    );
  }

  #endSearch(): void {
    this.#cancelSearch?.();
    [this.#cancelSearch, this.#mustSearch] = [undefined, false];
  }

  #guessFrom(mapFromOdom: Pose): Guess {
    return { pose: mapFromOdom, sigma: MIN_SIGMA, yawSigma: MIN_YAW_SIGMA, odomFromBase: IDENTITY };
  }

  #setPose(message: PoseWithCovarianceStamped): void {
    const pose = givenPose(message, this.#node.log);
    if (!pose) return;
    const { covariance } = message.pose;
    this.#endSearch();
    const { trail } = this.#sensors.odometer;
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

  /** With nothing else to go by: from the parameters, from where the robot last was, or by a search. */
  #begin(amcl: Amcl): void {
    const initial = initialPoseOf(this.#values);
    if (initial) this.#guess = { pose: initial, sigma: MIN_SIGMA, yawSigma: MIN_YAW_SIGMA };
    else if (!this.#values.global_localization) return;
    else if (this.#remembered) amcl.tryPose(this.#remembered);
    else amcl.forgetPose();
  }

  #applyGuess(amcl: Amcl, guess: Guess, odomFromBase: Pose): void {
    const pose = compose(guess.pose, between(guess.odomFromBase ?? odomFromBase, odomFromBase));
    if (cellAtInMap(amcl.map, pose) < 0)
      this.#node.log.warn(`The initial pose ${formatPoint(pose)} is outside the map. Give another.`);
    else this.#node.log.info(`Localizing around ${formatPoint(pose)}.`);
    amcl.setPose(pose, guess.sigma, guess.yawSigma);
    this.#guess = undefined;
  }

  #observe(observation: Observation): void {
    const { stamp, sweep, odomFromBase } = observation;
    const step = this.#steps.next(observation);
    const amcl = this.#amcl;
    if (!amcl || this.#lifecycle.fault()) return;
    amcl.options = amclOptionsOf(this.#values);
    this.#upkeep.setEnabled(this.#values.update_map);
    if (this.#mustSearch) amcl.forgetPose();
    this.#mustSearch = false;
    const mayBegin = this.#heardOfLastPose || this.#node.uptime() > RESTART_GRACE;
    if (mayBegin && !this.#guess && this.#isUnset) this.#begin(amcl);
    const guess = this.#guess;
    if (guess) this.#applyGuess(amcl, guess, odomFromBase);

    const before = amcl.state;
    const changed = amcl.update(guess ? IDENTITY : step, sweep);
    this.#takeBelief(amcl, observation);
    if (amcl.hasWork)
      this.#cancelSearch ??= this.#node.work(amcl.work(), () => (this.#cancelSearch = undefined));
    if (amcl.state !== before) this.#report();
    this.#publish(amcl, toHeader(stamp, MAP_FRAME), changed);

    const { estimate } = amcl;
    if (amcl.isLost) this.#mapFromOdom = undefined;
    if (!estimate) return;
    const [[xx, xy], [, yy]] = estimate.covariance;
    this.#sigma = Number(Math.sqrt((xx + yy + Math.hypot(xx - yy, 2 * xy)) / 2).toFixed(3));
    const mapFromOdom = compose(estimate.pose, invert(odomFromBase));
    this.#sendTransform(stamp, mapFromOdom);
    this.#disambiguationHeading =
      amcl.isAmbiguous && amcl.disambiguationHeading !== undefined
        ? amcl.disambiguationHeading + odomFromBase.yaw
        : undefined;
    this.#poses.publish(toPoseWithCovariance(toHeader(stamp, MAP_FRAME), estimate.pose, estimate.covariance));
    if (!estimate.settled) return;
    if (before !== 'localized') this.#node.log.info(`Localized at ${formatPoint(estimate.pose)}.`);
    this.#upkeep.observe(sweep, estimate.pose, this.#sigma);
    this.#firstMapFromOdom ??= mapFromOdom;
    [this.#mapFromOdom, this.#memory.pose] = [mapFromOdom, estimate.pose];
  }

  #takeBelief(amcl: Amcl, { stamp, odomFromBase }: Observation): void {
    const belief = this.#belief;
    this.#belief = undefined;
    if (!belief || Math.abs(toSeconds(belief.header.stamp) - stamp) > MAX_BELIEF_AGE) return;
    const then = this.#sensors.odometer.trail.at(toSeconds(belief.header.stamp));
    amcl.advise(
      belief.poses.slice(0, 500).flatMap((pose) => fromPoseMessage(pose) ?? []),
      between(then, odomFromBase),
    );
  }

  #publish({ hypotheses }: Amcl, header: Header, changed: boolean): void {
    this.#showParticles(header, changed);
    if (hypotheses.length + this.#shownHypotheses > 0)
      this.#hypotheses.publish({ header, poses: hypotheses.map(({ pose }) => toPoseMessage(pose)) });
    this.#shownHypotheses = hypotheses.length;
  }
}
