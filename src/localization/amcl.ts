import { toGridFrame, type Grid } from '../maps/grid.ts';
import type { Segment } from '../maps/line-extraction.ts';
import { mapLines } from '../maps/map-lines.ts';
import type { Job } from '../math/job.ts';
import { add3, diagonal, rotation3, rowsOf, sandwich, type Matrix3 } from '../math/matrix3.ts';
import { between, compose, distance, IDENTITY, invert, wrapAngle, type Pose } from '../math/pose.ts';
import type { Random } from '../math/random.ts';
import type { Sweep } from '../perception/sweep.ts';
import { reachOf, surpriseOf, toView, weighView, type View } from './evidence.ts';
import { GlobalSearch, isSamePlace } from './relocalization/global-search.ts';
import { LikelihoodField } from './models/likelihood-field.ts';
import { LineTracker } from './tracking/line-tracker.ts';
import { LostWatch } from './lost-watch.ts';
import { ParticleCloud, type CloudOptions } from './tracking/particle-cloud.ts';
import { ParticleTracker } from './tracking/particle-tracker.ts';
import { PoseFinder, type Hypothesis } from './pose-finder.ts';
import type { PoseTracker, TrackingMethod } from './tracking/pose-tracker.ts';
import { SecondOpinion } from './second-opinion.ts';
import { SurfaceMap } from './models/surface-map.ts';
import { tellingWay } from './relocalization/active-localization.ts';
import { LaserOdometry } from '../slam/laser-odometry.ts';

export interface AmclOptions extends CloudOptions {
  /** How a known pose is followed: by particles, the default, or by an EKF on the map's lines. Read at `build`. */
  readonly method?: TrackingMethod;
}

/**
 * - `unset`: no pose was given, and no search asked for.
 * - `searching`, `ambiguous`, `nowhere`: the map is being searched; several places fit; none does.
 * - `settling`, `localized`: one pose is being confirmed; it is.
 */
export type LocalizationState = 'unset' | 'searching' | 'ambiguous' | 'nowhere' | 'settling' | 'localized';

/** A new pose is settled over this many scans, moving or not. */
const SETTLING_SCANS = 5;
/** The bridge stands from when this share of the beams ends in unmapped space until so many scans later. */
const OFF_MAP = 0.05;
const BRIDGED_SCANS = 50;
/** A remembered pose is believed only if the scan surprises less than this from there. */
const REMEMBERED_SURPRISE = 0.3;

/** Localization on a map: it finds the robot, follows it, and notices when it is lost. Poses are in the map frame. */
export class Amcl {
  options: AmclOptions;
  /** Whether a pose that was believed has failed, and no new one is confirmed yet. */
  isLost = false;
  /** The share of the last scan that landed on the map. */
  fit = 0;
  /** While the pose is ambiguous: the way to drive to settle it, if any is known, as a direction from the robot. */
  tellingWay: number | undefined;
  readonly #surfaces: SurfaceMap;
  readonly #cloud: ParticleCloud;
  readonly #walls: readonly Segment[] | undefined;
  #search: GlobalSearch | undefined;
  #tracker: PoseTracker | undefined;
  #finder: PoseFinder | undefined;
  /** Where the lidar sees beyond the map, scans are also matched to each other, and that replaces the wheels' step. */
  #bridge: LaserOdometry | undefined;
  #scansOnMap = Infinity;
  #watch = new LostWatch();
  #opinion: SecondOpinion | undefined;
  #settling = 0;
  #forced = false;
  #onTrial = false;
  #farthest = 0;

  private constructor(surfaces: SurfaceMap, field: LikelihoodField, random: Random, options: AmclOptions) {
    this.#surfaces = surfaces;
    this.#cloud = new ParticleCloud(field, random, () => this.options);
    this.options = options;
    if (options.method === 'lines')
      this.#walls = mapLines({ ...surfaces.grid, origin: IDENTITY }, 'split', random);
  }

  static *build(map: Grid, random: Random, options: AmclOptions): Job<Amcl> {
    const surfaces = yield* SurfaceMap.build(map);
    return new Amcl(surfaces, yield* LikelihoodField.build(surfaces), random, options);
  }

  get map(): Grid {
    return this.#surfaces.grid;
  }

  get state(): LocalizationState {
    const finding = this.#finder?.finding;
    if (this.#finder) return finding === 'ambiguous' || finding === 'nowhere' ? finding : 'searching';
    return !this.#tracker ? 'unset' : this.#settling > 0 ? 'settling' : 'localized';
  }

  get hasPose(): boolean {
    return this.estimate !== undefined;
  }

  /** Whether several places fit the scans. The estimate is then only one of them. */
  get isAmbiguous(): boolean {
    return this.state === 'ambiguous';
  }

  /** While the robot is being sought: the places that fit, the likeliest first. */
  get hypotheses(): Hypothesis[] {
    const found = this.#finder?.possible ?? [];
    return found.map(({ pose, weight }) => ({ pose: compose(this.map.origin, pose), weight }));
  }

  /** Whether the true pose can be taken to be among the hypotheses. */
  get isListComplete(): boolean {
    return this.#finder?.isListComplete === true;
  }

  get particleCount(): number {
    return this.#cloud.filter?.count ?? 0;
  }

  /** The covariance is over x, y and yaw. Until the robot is found, it spans every place where it may be. */
  get estimate(): { pose: Pose; covariance: number[][]; settled: boolean } | undefined {
    const hypotheses = this.#finder?.hypotheses;
    const pose = this.#finder?.bestGuess ?? this.#tracker?.pose;
    if (!pose) return undefined;
    const { origin, resolution } = this.map;
    const own = hypotheses ? this.#spreadOf(pose, hypotheses) : (this.#tracker as PoseTracker).covariance;
    // However well the scans agree, the map itself is only good to a part of a cell.
    const mapError = diagonal((resolution / 5) ** 2, (resolution / 5) ** 2, (resolution / 10) ** 2);
    const covariance = add3(sandwich(rotation3(origin.yaw), own), mapError);
    return {
      pose: compose(origin, pose),
      covariance: rowsOf(covariance),
      settled: this.state === 'localized',
    };
  }

  particles(): { pose: Pose; weight: number }[] {
    const { filter } = this.#cloud;
    if (!filter) return [];
    return Array.from({ length: filter.count }, (_, i) => ({
      pose: compose(this.map.origin, filter.pose(i)),
      weight: filter.weight(i),
    }));
  }

  /** Starts again around a pose, with standard deviations in metres and radians. */
  setPose(inMap: Pose, sigma: number, yawSigma: number): void {
    this.#follow(toGridFrame(this.map, inMap), sigma, yawSigma);
    this.isLost = false;
  }

  /** Starts from where the robot once was, and searches the map unless the scans bear that out. */
  tryPose(inMap: Pose): void {
    this.setPose(inMap, 0.15, 0.1);
    this.#onTrial = true;
  }

  /** Forgets the pose. From the next scan on, `work` searches the whole map. */
  forgetPose(): void {
    this.#beginSearch();
  }

  /** Forgets the pose, and searches the whole map for where this scan was taken. */
  *relocalize(sweep: Sweep): Job<void> {
    this.forgetPose();
    this.update(IDENTITY, sweep);
    yield* this.work();
  }

  /** While the robot is being sought: takes samples of where a teammate saw it, before it moved by `sinceThen`. */
  advise(samples: readonly Pose[], sinceThen: Pose): void {
    if (samples.length > 0)
      this.#finder?.advise(
        samples.map((pose) => toGridFrame(this.map, pose)),
        sinceThen,
      );
  }

  /** Whether a search is due. It should be run between updates, or spread over them. */
  get hasWork(): boolean {
    return (this.#finder ?? this.#opinion)?.wantsSearch === true;
  }

  *work(): Job<void> {
    const finder = this.#finder;
    if (!finder) return yield* this.#takeSecondOpinion();
    this.#search ??= yield* GlobalSearch.build(this.#surfaces);
    yield* finder.search(this.#search);
    if (finder !== this.#finder) return;
    if (finder.finding === 'found') return this.#follow(finder.hypotheses[0].pose, 0.1, 0.05);
    this.#cloud.seed(finder.hypotheses, 0.05, 0.03);
    const poses = finder.hypotheses.slice(0, 10).map(({ pose }) => pose);
    this.tellingWay =
      poses.length > 1 ? yield* tellingWay(this.#surfaces, poses, reachOf(this.#farthest)) : undefined;
  }

  /** Updates the particles with the next scan even if the robot has not moved. */
  forceUpdate(): void {
    this.#forced = true;
  }

  /** Takes a scan and the odometry step since the last one. Tells whether the particles changed. */
  update(step: Pose, sweep: Sweep): boolean {
    const { version } = this.#cloud;
    for (const point of sweep.outline)
      this.#farthest = Math.max(this.#farthest, distance(point, sweep.lidarInBase));
    const view = toView(sweep, this.#farthest);
    if (this.#bridge) {
      const before = this.#bridge.pose;
      this.#bridge.add(step, sweep);
      step = between(before, this.#bridge.pose);
    }
    const expected = compose(this.#tracker?.pose ?? IDENTITY, step);
    this.#tracker?.update(step, sweep, this.#settling || Number(this.#forced));
    this.#forced = false;
    if (this.#tracker) this.#judge(this.#tracker.pose, expected, sweep, view, step);
    this.#keepBridge(sweep);
    if (this.tellingWay !== undefined) this.tellingWay -= step.yaw;
    this.#finder?.add(step, sweep, view);
    if (!this.#tracker) this.#cloud.move(step);
    return this.#cloud.version !== version;
  }

  *#takeSecondOpinion(): Job<void> {
    const opinion = this.#opinion;
    if (!opinion) return;
    this.#search ??= yield* GlobalSearch.build(this.#surfaces);
    const better = yield* opinion.search(this.#search);
    if (!better || opinion !== this.#opinion || !this.#tracker || isSamePlace(better, this.#tracker.pose))
      return;
    this.isLost = true;
    this.#follow(better, 0.1, 0.05);
  }

  #judge(pose: Pose, expected: Pose, sweep: Sweep, view: View, step: Pose): void {
    const evidence = weighView(this.#surfaces, view, pose);
    this.fit = (evidence.hit + evidence.crossed) / Math.max(1, view.returns.length);
    this.#scansOnMap = evidence.beyond > OFF_MAP * evidence.beams ? 0 : this.#scansOnMap + 1;
    // A rough pose is allowed its first scans to fall into place.
    if (this.#settling > 2) return void this.#settling--;
    const isRefuted = this.#onTrial && (surpriseOf(evidence) > REMEMBERED_SURPRISE || evidence.hit < 10);
    this.#onTrial = false;
    if (isRefuted) return this.forgetPose();
    if (this.#watch.observe(view, step, between(expected, pose), evidence)) {
      this.isLost = true;
      return this.#beginSearch(compose(pose, invert(step)));
    }
    this.#opinion?.observe(step, sweep, view, evidence);
    if (this.#settling > 0 && !this.#watch.isSuspicious && --this.#settling === 0) this.isLost = false;
  }

  #keepBridge(sweep: Sweep): void {
    this.#surfaces.isEdgeOpen = this.#scansOnMap < BRIDGED_SCANS;
    if (!this.#tracker || !this.#surfaces.isEdgeOpen) this.#bridge = undefined;
    else if (!this.#bridge) (this.#bridge = new LaserOdometry()).add(IDENTITY, sweep);
  }

  #follow(pose: Pose, sigma: number, yawSigma: number): void {
    this.#cloud.seed([], 0, 0);
    this.#tracker = this.#walls
      ? new LineTracker(this.#walls, this.map.resolution, pose, sigma, yawSigma)
      : new ParticleTracker(this.#surfaces, this.#cloud, pose, sigma, yawSigma);
    this.#finder = undefined;
    this.#watch = new LostWatch();
    this.#opinion = new SecondOpinion(this.#surfaces);
    this.#settling = SETTLING_SCANS;
    this.#onTrial = false;
  }

  #beginSearch(before?: Pose): void {
    this.#finder = new PoseFinder(this.#surfaces, before, this.#watch.isShaken);
    this.#tracker = this.#bridge = this.#opinion = undefined;
    this.#settling = 0;
    this.tellingWay = undefined;
  }

  /** Second moments about the best guess, in which each hypothesis counts alike. One alone may be anywhere on the map. */
  #spreadOf(best: Pose, hypotheses: readonly Hypothesis[]): Matrix3 {
    const { width, height, resolution } = this.map;
    if (hypotheses.length < 2)
      return diagonal((width * resolution) ** 2 / 12, (height * resolution) ** 2 / 12, Math.PI ** 2 / 3);
    return hypotheses.reduce<Matrix3>(
      (sum, { pose }) => {
        const off = [pose.x - best.x, pose.y - best.y, wrapAngle(pose.yaw - best.yaw)];
        return sum.map((value, i) => value + (off[i % 3] * off[Math.floor(i / 3)]) / hypotheses.length);
      },
      diagonal(0.01, 0.01, 0.01),
    );
  }
}
