import { countCells, toGridFrame, type Grid } from '../maps/grid.ts';
import type { Segment } from '../maps/line-extraction.ts';
import { mapLines } from '../maps/map-lines.ts';
import type { Job } from '../math/job.ts';
import { add3, diagonal, rotation3, rowsOf, sandwich, type Matrix3 } from '../math/matrix3.ts';
import { between, compose, distance, IDENTITY, norm, wrapAngle, type Pose } from '../math/pose.ts';
import type { Random } from '../math/random.ts';
import type { Sweep } from '../perception/sweep.ts';
import { LaserOdometry } from '../slam/laser-odometry.ts';
import { BeamModel } from './models/beam-model.ts';
import { LikelihoodField } from './models/likelihood-field.ts';
import { SurfaceMap } from './models/surface-map.ts';
import { toView } from './models/view.ts';
import { tellingWay } from './relocalization/active-localization.ts';
import { GlobalSearch } from './relocalization/global-search.ts';
import { HypothesisSet, type Hypothesis } from './relocalization/hypothesis-set.ts';
import { NOT_CARRIED } from './relocalization/lost-test.ts';
import { PoseTrack } from './tracking/pose-track.ts';
import { noveltyOf } from './relocalization/view-trail.ts';
import { LineTracker } from './tracking/line-tracker.ts';
import { ParticleCloud, type CloudOptions } from './tracking/particle-cloud.ts';
import { ParticleTracker } from './tracking/particle-tracker.ts';
import type { PoseTracker, TrackingMethod } from './tracking/pose-tracker.ts';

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

/** A new pose is settled over this many scans, moving or not. In the first so many it falls into place, and is not judged. */
const SETTLING_SCANS = 5;
const UNJUDGED_SCANS = 2;
/** The log-odds that a pose is right before any scan: one that a person gave or a search found, and one from the last run. */
const GIVEN = Math.log(10_000);
const REMEMBERED = Math.log(0.1);
/** The same after the pose has leapt by more than `LEAP`, in metres or radians, beyond all that the wheels can explain. */
const SHOVED = Math.log(10);
const LEAP = 0.02;
/** A map's scale is taken to be right to this share, until the scans say otherwise. */
const UNKNOWN_SCALE = { mean: 1, sigma: 0.02 };
/** The map's edge counts as open from when this share of the beams ends in unmapped space until so many scans later. */
const OFF_MAP = 0.05;
const OFF_MAP_SCANS = 50;
/** A robot that stands still learns as much in this many scans as from one new view. */
const STANDING_SCANS = 150;

/** Localization on a map: it finds the robot, follows it, and notices when it is lost. Poses are in the map frame. */
export class Amcl {
  options: AmclOptions;
  /** Whether a pose that was believed has failed, and no new one is confirmed yet. */
  isLost = false;
  /** The share of the last scan that landed on the map. */
  fit = 0;
  /** While the pose is ambiguous: the way to drive to settle it, if any is known, as a direction from the robot. */
  tellingWay: number | undefined;
  readonly #model: BeamModel;
  readonly #cloud: ParticleCloud;
  readonly #floorArea: number;
  readonly #walls: readonly Segment[] | undefined;
  #search: GlobalSearch | undefined;
  #set: HypothesisSet | undefined;
  #tracker: PoseTracker | undefined;
  #trackedPose: Pose | undefined;
  /** It runs only while needed: to join the views for a search, and in the wheels' place where the lidar sees beyond the map. */
  #laserOdometry: LaserOdometry | undefined;
  #scansOnMap = Infinity;
  #settling = 0;
  #isRemembered = false;
  #forced = false;
  #farthest = 0;
  #reach = 0;
  /** As last estimated from a pose that left no doubt. */
  #mapScale = UNKNOWN_SCALE;
  #sigma = 0;
  #usualLeap = LEAP;

  private constructor(surfaces: SurfaceMap, field: LikelihoodField, random: Random, options: AmclOptions) {
    const { grid } = surfaces;
    this.#model = new BeamModel(surfaces);
    this.#cloud = new ParticleCloud(field, random, () => this.options);
    this.#floorArea = Math.max(1, countCells(grid).free * grid.resolution ** 2);
    this.options = options;
    if (options.method === 'lines') this.#walls = mapLines({ ...grid, origin: IDENTITY }, 'split', random);
  }

  static *build(map: Grid, random: Random, options: AmclOptions): Job<Amcl> {
    const surfaces = yield* SurfaceMap.build(map);
    return new Amcl(surfaces, yield* LikelihoodField.build(surfaces), random, options);
  }

  get map(): Grid {
    return this.#model.surfaces.grid;
  }

  /** The map as it was given, before any `replaceMap`. */
  get originalMap(): Grid {
    return this.#model.surfaces.original;
  }

  /** The map's metres for each true one. */
  get mapScale(): number {
    return ((this.#set?.isBelieved && this.#tracker?.mapScale) || this.#mapScale).mean;
  }

  get state(): LocalizationState {
    if (!this.#set?.isBelieved) return this.#set?.finding ?? 'unset';
    return this.#settling > 0 ? 'settling' : 'localized';
  }

  get hasPose(): boolean {
    return this.estimate !== undefined;
  }

  /** Whether several places fit the scans. The estimate is then only one of them. */
  get isAmbiguous(): boolean {
    return this.state === 'ambiguous';
  }

  /** Whether the pose is all but certain, so that what is seen from it can be learned. */
  get isSure(): boolean {
    return this.state === 'localized' && this.#set?.sure?.isTracked === true;
  }

  /** While the robot is being sought: the places that fit, the likeliest first. */
  get hypotheses(): Hypothesis[] {
    const all = this.#set?.isBelieved === false ? this.#set.hypotheses : [];
    return all.map(({ pose, weight }) => ({ pose: compose(this.map.origin, pose), weight }));
  }

  /** Whether the true pose can be taken to be among the hypotheses. */
  get isListComplete(): boolean {
    return this.isAmbiguous && this.#set?.isListComplete === true;
  }

  get particleCount(): number {
    return this.#set?.isBelieved ? (this.#cloud.filter?.count ?? 0) : this.hypotheses.length;
  }

  /** The covariance is over x, y and yaw. Until the robot is found, it spans every place where it may be. */
  get estimate(): { pose: Pose; covariance: number[][]; settled: boolean } | undefined {
    const hypotheses = this.#set?.hypotheses ?? [];
    const pose = hypotheses.at(0)?.pose;
    if (!pose) return undefined;
    const { origin, resolution, width, height } = this.map;
    const anywhere = diagonal(
      (width * resolution) ** 2 / 12,
      (height * resolution) ** 2 / 12,
      Math.PI ** 2 / 3,
    );
    const own =
      this.#set?.isBelieved && this.#tracker
        ? add3(this.#tracker.covariance, spreadOf(hypotheses.filter(({ weight }) => weight > 0.01)))
        : hypotheses.length > 1
          ? add3(
              diagonal(0.01, 0.01, 0.01),
              spreadOf(hypotheses.map((one) => ({ ...one, weight: 1 / hypotheses.length }))),
            )
          : anywhere;
    // However well the scans agree, the map itself is only good to a part of a cell.
    const mapError = diagonal((resolution / 4) ** 2, (resolution / 4) ** 2, (resolution / 10) ** 2);
    const covariance = rowsOf(add3(sandwich(rotation3(origin.yaw), own), mapError));
    return { pose: compose(origin, pose), covariance, settled: this.state === 'localized' };
  }

  /** While the robot is being sought, these are the hypotheses. */
  particles(): { pose: Pose; weight: number }[] {
    const { filter } = this.#cloud;
    if (!filter || !this.#set?.isBelieved) return this.hypotheses;
    return Array.from({ length: filter.count }, (_, i) => ({
      pose: compose(this.map.origin, filter.pose(i)),
      weight: filter.weight(i),
    }));
  }

  /** Starts again around a pose, with standard deviations in metres and radians. */
  setPose(inMap: Pose, sigma: number, yawSigma: number): void {
    this.#follow(toGridFrame(this.map, inMap), sigma, yawSigma, GIVEN);
    this.isLost = false;
  }

  /** Starts from where the robot once was, and searches the map unless the scans bear that out. */
  tryPose(inMap: Pose): void {
    this.#follow(toGridFrame(this.map, inMap), 0.15, 0.1, REMEMBERED);
    this.isLost = false;
  }

  /** Forgets the pose. From the next scan on, `work` searches the whole map. */
  forgetPose(): void {
    this.#set = new HypothesisSet(this.#model, this.#floorArea);
    this.#tracker = this.#trackedPose = this.#laserOdometry = this.tellingWay = undefined;
  }

  /** Forgets the pose, and searches the whole map for where this scan was taken. */
  *relocalize(sweep: Sweep): Job<void> {
    this.forgetPose();
    this.update(IDENTITY, sweep);
    yield* this.work();
  }

  /** While the robot is being sought: takes samples of where a teammate saw it, before it moved by `sinceThen`. */
  advise(samples: readonly Pose[], sinceThen: Pose): void {
    const inGrid = samples.map((pose) => toGridFrame(this.map, pose));
    if (samples.length > 0 && this.#set?.isBelieved === false) this.#set.hint(inGrid, sinceThen);
  }

  /** Goes on with a newer map of the same layout, and keeps the pose and all that it has learned. */
  *replaceMap(map: Grid): Job<void> {
    const surfaces = yield* SurfaceMap.build(map, this.originalMap);
    this.#cloud.field = yield* LikelihoodField.build(surfaces);
    [this.#model.surfaces, this.#search] = [surfaces, undefined];
  }

  /** Whether a search is due. It should be run between updates, or spread over them. */
  get hasWork(): boolean {
    return this.#set?.hasWork === true;
  }

  *work(): Job<void> {
    const [set, { surfaces }] = [this.#set, this.#model];
    yield* set?.work((this.#search ??= yield* GlobalSearch.build(surfaces))) ?? [];
    if (!set || set !== this.#set || set.isBelieved) return;
    this.#adopt(set);
    if (set === this.#set) this.tellingWay = yield* tellingWay(surfaces, set.hypotheses, this.#reach);
  }

  /** Updates the particles with the next scan even if the robot has not moved. */
  forceUpdate(): void {
    this.#forced = true;
  }

  /** Takes a scan and the odometry step since the last one. Tells whether the particles changed. */
  update(wheelStep: Pose, sweep: Sweep): boolean {
    const [set, tracker, model, { version }] = [this.#set, this.#tracker, this.#model, this.#cloud];
    for (const point of sweep.outline)
      this.#farthest = Math.max(this.#farthest, distance(point, sweep.lidarInBase));
    if (!set) return false;
    const before = this.#laserOdometry?.pose;
    this.#laserOdometry?.add(wheelStep, sweep);
    const step = before && this.#laserOdometry ? between(before, this.#laserOdometry.pose) : wheelStep;
    const isOffMap = (model.surfaces.isEdgeOpen = this.#scansOnMap++ < OFF_MAP_SCANS);
    const expected = this.#trackedPose && compose(this.#trackedPose, isOffMap ? step : wheelStep);
    // A pose in doubt goes on by odometry alone: scan matching would drag it to wherever it fits.
    if (set.isBelieved)
      tracker?.update(isOffMap ? step : wheelStep, sweep, this.#settling || Number(this.#forced));
    const pose = (this.#trackedPose = set.isBelieved ? tracker?.pose : expected);
    this.#forced = false;
    if (this.tellingWay !== undefined) this.tellingWay -= step.yaw;

    const scale = this.mapScale;
    const view = toView(sweep, this.#farthest, scale);
    const tracked = pose && { ...model.weigh(view, pose), pose };
    [this.fit, this.#reach] = [tracked?.onMap ?? 0, view.reach];
    if (tracked && tracked.offMap > OFF_MAP) this.#scansOnMap = 0;
    const isJudged = this.#settling <= SETTLING_SCANS - UNJUDGED_SCANS;
    const novelty = noveltyOf(step);
    set.add({ ...step, x: scale * step.x, y: scale * step.y }, novelty, view, isJudged ? tracked : undefined);
    if (tracked && this.isSure) model.learn(view, tracked.pose, novelty + 1 / STANDING_SCANS);
    if (pose && expected && this.state === 'localized') {
      const leap = sizeOf(between(expected, pose)) - sizeOf(wheelStep) - 3 * this.#sigma;
      const isShoved = leap > 2 * this.#usualLeap;
      if (isShoved || !set.isInDoubt) set.trust = isShoved ? SHOVED : NOT_CARRIED;
      this.#usualLeap = Math.max(LEAP, 0.999 * this.#usualLeap, Math.min(leap, 2 * this.#usualLeap));
    }
    this.#sigma = tracker
      ? Math.sqrt(tracker.covariance[0] + tracker.covariance[4] + tracker.covariance[8])
      : 0;
    if (tracker?.mapScale && this.isSure && !set.isInDoubt) this.#mapScale = tracker.mapScale;
    this.#settle(set);

    if (!set.isInDoubt && this.#scansOnMap >= OFF_MAP_SCANS) this.#laserOdometry = undefined;
    else if (!this.#laserOdometry) (this.#laserOdometry = new LaserOdometry()).add(IDENTITY, sweep);
    return this.#cloud.version !== version || !set.isBelieved;
  }

  #settle(set: HypothesisSet): void {
    if (!set.isBelieved) return this.#adopt(set);
    // A pose is not confirmed while a search may still find a better one.
    if (this.#settling <= Number(set.hasWork) || --this.#settling > 0) return;
    [this.isLost, this.#isRemembered, set.trust] = [false, false, NOT_CARRIED];
  }

  /** While no pose is believed: follows the hypothesis that has become sure, if one has. */
  #adopt(set: HypothesisSet): void {
    const { sure } = set;
    this.isLost ||= this.#tracker !== undefined && !this.#isRemembered;
    if (sure) this.#follow(sure.pose, Math.max(0.1, sure.isTracked ? this.#sigma : 0), 0.05, GIVEN);
  }

  #follow(pose: Pose, sigma: number, yawSigma: number, trust: number): void {
    this.#tracker = this.#walls
      ? new LineTracker(this.#walls, this.map.resolution, pose, sigma, yawSigma)
      : new ParticleTracker(this.#model, this.#cloud, PoseTrack.at(pose, sigma, yawSigma, this.#mapScale));
    this.#trackedPose = pose;
    this.#set = new HypothesisSet(this.#model, this.#floorArea, { pose, trust });
    [this.#settling, this.#isRemembered, this.tellingWay] = [SETTLING_SCANS, trust === REMEMBERED, undefined];
  }
}

function sizeOf({ x, y, yaw }: Pose): number {
  return Math.max(norm(x, y), Math.abs(yaw));
}

/** Second moments about the first hypothesis. */
function spreadOf(hypotheses: readonly Hypothesis[]): Matrix3 {
  return hypotheses.reduce<Matrix3>(
    (sum, { pose, weight }) => {
      const best = hypotheses[0].pose;
      const off = [pose.x - best.x, pose.y - best.y, wrapAngle(pose.yaw - best.yaw)];
      return sum.map((value, i) => value + weight * off[i % 3] * off[Math.floor(i / 3)]);
    },
    diagonal(0, 0, 0),
  );
}
