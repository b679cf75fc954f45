import { cellAtInMap, type Grid } from '../maps/grid.ts';
import { between, clamp, compose, formatPoint, IDENTITY, invert, type Pose } from '../math/pose.ts';
import type { Random } from '../math/random.ts';
import type { Runtime } from '../math/runtime.ts';
import type { Discontinuity } from '../perception/odometry-tracker.ts';
import type { Observation } from '../perception/perception.ts';
import type { PoseTrail } from '../perception/pose-trail.ts';
import { Amcl, type AmclOptions } from './amcl.ts';
import type { MapMaintainer } from './map-maintainer.ts';
import { faultOf, type LocalizationFault } from './status.ts';

/** A pose given with less doubt than this, in metres and radians, gets this much: clients often send zeros. */
const MIN_SIGMA = 0.15;
const MIN_YAW_SIGMA = 0.1;
/** A teammate's belief is dropped at this age, in seconds. */
const MAX_BELIEF_AGE = 4;

interface Guess {
  readonly pose: Pose;
  readonly sigma: number;
  readonly yawSigma: number;
  /** Where odometry had the robot at the time, if known. */
  readonly odomFromBase?: Pose;
}

export interface SessionOptions {
  readonly amcl: AmclOptions;
  readonly initialPose: Pose | undefined;
  /** Whether to search the map when there is no pose to start from. */
  readonly searchesGlobally: boolean;
  readonly updatesMap: boolean;
}

/** All that a session knows of the program around it. */
export interface LocalizationContext {
  readonly runtime: Runtime;
  readonly odometry: PoseTrail;
  /** They may change from scan to scan. */
  options(): SessionOptions;
  /** Where the robot was when it last ran on this map. */
  recallPose(map: Grid): Pose | undefined;
  onStateChange(): void;
}

export interface SessionUpdate {
  readonly particlesChanged: boolean;
  readonly estimate?: {
    readonly pose: Pose;
    readonly covariance: number[][];
    readonly settled: boolean;
    readonly mapFromOdom: Pose;
  };
}

/** Keeps a running robot localized through new maps, given poses and odometry resets. Requests take effect with the next scan. */
export class LocalizationSession {
  /** Undefined until a map has been prepared. */
  amcl: Amcl | undefined;
  /** The position's largest standard deviation, in metres. */
  sigma = 0;
  /** The direction, in the odometry frame, that soonest settles an ambiguous pose. */
  disambiguationHeading: number | undefined;
  readonly #context: LocalizationContext;
  readonly #runtime: Runtime;
  readonly #maintainer: MapMaintainer;
  readonly #random: Random;
  #cancelBuild: (() => void) | undefined;
  #cancelSearch: (() => void) | undefined;
  #mustSearch = false;
  #remembered: Pose | undefined;
  #guess: Guess | undefined;
  #belief: { stamp: number; samples: readonly Pose[] } | undefined;
  /** The last that was sure, and the first. */
  #mapFromOdom: Pose | undefined;
  #firstMapFromOdom: Pose | undefined;

  constructor(context: LocalizationContext, maintainer: MapMaintainer, random: Random) {
    this.#context = context;
    this.#runtime = context.runtime;
    this.#maintainer = maintainer;
    this.#random = random;
  }

  /** Whether it has no pose, and is not looking for one. */
  get isUnset(): boolean {
    return !this.#mapFromOdom && (this.amcl?.state ?? 'unset') === 'unset';
  }

  get hasGuess(): boolean {
    return this.#guess !== undefined;
  }

  fault(): LocalizationFault | undefined {
    const { initialPose, searchesGlobally } = this.#context.options();
    const willStart = this.isUnset && (initialPose !== undefined || searchesGlobally);
    return !this.amcl || this.#guess || this.#mustSearch || willStart
      ? { code: 'localizing', message: 'Matching scans to the map.' }
      : faultOf(this.amcl);
  }

  setMap(map: Grid): void {
    this.#endSearch();
    this.#cancelBuild?.();
    this.amcl = undefined;
    this.#maintainer.restart(undefined);
    this.#cancelBuild = this.#runtime.work(
      Amcl.build(map, this.#random, this.#context.options().amcl),
      (amcl) => {
        this.#remembered = this.#context.recallPose(map);
        this.amcl = amcl;
        this.#maintainer.restart(amcl);
        this.resume();
      },
    );
  }

  /** Where the robot is now, with variances in m² and rad². */
  setPose(pose: Pose, variance: number, yawVariance: number): void {
    this.#endSearch();
    const { odometry } = this.#context;
    this.#guess = {
      pose,
      sigma: clamp(Math.sqrt(variance) || 0, MIN_SIGMA, 2),
      yawSigma: clamp(Math.sqrt(yawVariance) || 0, MIN_YAW_SIGMA, Math.PI),
      odomFromBase: odometry.isEmpty ? undefined : odometry.latest,
    };
  }

  /** Takes particles of where a teammate believed the robot to be at `stamp`. */
  setBelief(stamp: number, samples: readonly Pose[]): void {
    this.#belief = { stamp, samples };
  }

  /** Goes on from the last sure pose and the odometry since. */
  resume(): void {
    if (this.#mapFromOdom) this.#guess ??= guessFrom(this.#mapFromOdom);
  }

  /** Forgets the pose, and searches the whole map. */
  relocalize(): void {
    this.#endSearch();
    [this.#mustSearch, this.#guess] = [true, undefined];
  }

  /** When time and odometry both start over, a simulation was reset and the robot is back where it began. */
  onOdometryReset({ time, pose }: Discontinuity): void {
    if (time && pose && this.#firstMapFromOdom) this.#guess = guessFrom(this.#firstMapFromOdom);
    else if (pose && this.#guess) this.#guess = { ...this.#guess, odomFromBase: undefined };
  }

  /** Takes a scan and the odometry step since the last. Unless `mayBegin`, it starts only from a pose that it is given. */
  observe(observation: Observation, step: Pose, mayBegin: boolean): SessionUpdate {
    const { amcl } = this;
    if (!amcl) return { particlesChanged: false };
    const options = this.#context.options();
    amcl.options = options.amcl;
    this.#maintainer.setEnabled(options.updatesMap);
    if (this.#mustSearch) amcl.forgetPose();
    this.#mustSearch = false;
    if (mayBegin && !this.#guess && this.isUnset) this.#begin(amcl, options);
    const guess = this.#guess;
    if (guess) this.#applyGuess(amcl, guess, observation.odomFromBase);

    const before = amcl.state;
    const particlesChanged = amcl.update(guess ? IDENTITY : step, observation.sweep);
    this.#applyBelief(amcl, observation);
    if (amcl.hasWork)
      this.#cancelSearch ??= this.#runtime.work(amcl.work(), () => (this.#cancelSearch = undefined));
    if (amcl.state !== before) this.#context.onStateChange();
    const estimate = this.#estimate(amcl, observation);
    if (estimate?.settled && before !== 'localized')
      this.#runtime.log.info(`Localized at ${formatPoint(estimate.pose)}.`);
    return { particlesChanged, estimate };
  }

  #estimate(amcl: Amcl, { sweep, odomFromBase }: Observation): SessionUpdate['estimate'] {
    const { estimate } = amcl;
    if (amcl.isLost) this.#mapFromOdom = undefined;
    if (!estimate) return undefined;
    const [[xx, xy], [, yy]] = estimate.covariance;
    this.sigma = Number(Math.sqrt((xx + yy + Math.hypot(xx - yy, 2 * xy)) / 2).toFixed(3));
    const heading = amcl.isAmbiguous ? amcl.disambiguationHeading : undefined;
    this.disambiguationHeading = heading === undefined ? undefined : heading + odomFromBase.yaw;
    const mapFromOdom = compose(estimate.pose, invert(odomFromBase));
    if (estimate.settled) {
      this.#maintainer.observe(sweep, estimate.pose, this.sigma);
      this.#firstMapFromOdom ??= mapFromOdom;
      this.#mapFromOdom = mapFromOdom;
    }
    return { ...estimate, mapFromOdom };
  }

  /** With nothing else to go by: from the initial pose, from where the robot last was, or by a search. */
  #begin(amcl: Amcl, { initialPose, searchesGlobally }: SessionOptions): void {
    if (initialPose) this.#guess = { pose: initialPose, sigma: MIN_SIGMA, yawSigma: MIN_YAW_SIGMA };
    else if (!searchesGlobally) return;
    else if (this.#remembered) amcl.tryPose(this.#remembered);
    else amcl.forgetPose();
  }

  #applyGuess(amcl: Amcl, guess: Guess, odomFromBase: Pose): void {
    const pose = compose(guess.pose, between(guess.odomFromBase ?? odomFromBase, odomFromBase));
    if (cellAtInMap(amcl.map, pose) < 0)
      this.#runtime.log.warn(`The initial pose ${formatPoint(pose)} is outside the map. Give another.`);
    else this.#runtime.log.info(`Localizing around ${formatPoint(pose)}.`);
    amcl.setPose(pose, guess.sigma, guess.yawSigma);
    this.#guess = undefined;
  }

  #applyBelief(amcl: Amcl, { stamp, odomFromBase }: Observation): void {
    const belief = this.#belief;
    this.#belief = undefined;
    if (!belief || Math.abs(belief.stamp - stamp) > MAX_BELIEF_AGE) return;
    amcl.advise(belief.samples, between(this.#context.odometry.at(belief.stamp), odomFromBase));
  }

  #endSearch(): void {
    this.#cancelSearch?.();
    [this.#cancelSearch, this.#mustSearch] = [undefined, false];
  }
}

function guessFrom(mapFromOdom: Pose): Guess {
  return { pose: mapFromOdom, sigma: MIN_SIGMA, yawSigma: MIN_YAW_SIGMA, odomFromBase: IDENTITY };
}
