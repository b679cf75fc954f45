import { toGridFrame, type Grid } from '../maps/grid.ts';
import type { Segment } from '../maps/line-extraction.ts';
import { mapLines } from '../maps/map-lines.ts';
import type { Job } from '../math/job.ts';
import { add3, diagonal, rotation3, rowsOf, sandwich } from '../math/matrix3.ts';
import { between, compose, IDENTITY, norm, wrapAngle, type Pose } from '../math/pose.ts';
import type { Random } from '../math/random.ts';
import type { Sweep } from '../perception/sweep.ts';
import { LaserOdometry } from '../perception/laser-odometry.ts';
import { BeamModel } from './models/beam-model.ts';
import { likelihoodField, type LikelihoodField } from './models/likelihood-field.ts';
import { SurfaceMap } from './models/surface-map.ts';
import { toView } from './models/view.ts';
import { disambiguationHeading } from './relocalization/active-localization.ts';
import { GlobalSearch } from './relocalization/global-search.ts';
import { HypothesisSet, type Hypothesis } from './relocalization/hypothesis-set.ts';
import { NOT_CARRIED } from './relocalization/lost-test.ts';
import { noveltyOf } from './relocalization/view-trail.ts';
import { LineTracker } from './tracking/line-tracker.ts';
import { ParticleTracker, type ParticleOptions } from './tracking/particle-tracker.ts';
import { PoseTrack } from './tracking/pose-track.ts';
import type { PoseTracker, TrackingMethod } from './tracking/pose-tracker.ts';

export interface AmclOptions extends ParticleOptions {
  /** How a known pose is followed: by particles, the default, or by an EKF on the map's lines. Read at `build`. */
  readonly method?: TrackingMethod;
}

/**
 * - `unset`: no pose was given, and no search asked for.
 * - `searching`, `ambiguous`, `nowhere`: the map is being searched; several places fit; none does.
 * - `settling`, `localized`: one pose is being confirmed; it is.
 */
export type LocalizationState = 'unset' | 'searching' | 'ambiguous' | 'nowhere' | 'settling' | 'localized';

/** A new pose is settled over this many scans. It is judged only by the last so many, once it has fallen into place. */
const [SETTLING_SCANS, JUDGED_SCANS] = [5, 3];
/** The log-odds that a pose is right, before any scan: one that a person gave, and one from the last run. */
const [GIVEN, REMEMBERED] = [Math.log(10_000), Math.log(0.1)];
/** The same after a leap that the wheels cannot explain. A shove is as likely as a kidnapping, and ends in one of ten poses. */
const SHOVED = Math.log(0.1);
/** Late stamps cause leaps too. One counts only if it is twice the largest of late, and of this, in metres or radians. */
const USUAL_LEAP = 0.02;
/** The map's edge counts as open from when this share of the beams ends in unmapped space until so many scans later. */
const [OFF_MAP, OFF_MAP_SCANS] = [0.05, 50];
/** A robot that stands still learns as much in this many scans as from one new view. */
const STANDING_SCANS = 150;
/** Less probability than this does not widen a believed pose's covariance, or make a list incomplete. */
const NEGLIGIBLE = 0.01;

/** Localization on a map: it finds the robot, follows it, and notices when it is lost. Poses are in the map frame. */
export class Amcl {
  options: AmclOptions;
  /** Whether a pose that was believed has failed, and no new one is confirmed yet. */
  isLost = false;
  /** The share of the last scan that landed on the map. */
  fit = 0;
  /** While the pose is ambiguous: the way to drive to settle it, if any is known, as a direction from the robot. */
  disambiguationHeading: number | undefined;
  /** The map's metres for each true one. */
  mapScale = 1;
  readonly #model: BeamModel;
  readonly #random: Random;
  readonly #walls: readonly Segment[] | undefined;
  #field: LikelihoodField;
  #search: GlobalSearch | undefined;
  #set: HypothesisSet | undefined;
  #tracker: PoseTracker | undefined;
  /** It runs only while needed: to join the views for a search, and in the wheels' place where the lidar sees beyond the map. */
  #laserOdometry: LaserOdometry | undefined;
  /** The map's scale, as last estimated from a pose that left no doubt. At first it is taken to be right to 1 %. */
  #knownScale = { mean: 1, sigma: 0.01 };
  #scansOnMap = Infinity;
  #usualLeap = USUAL_LEAP;
  #reach: number | undefined;
  #settling = 0;
  #canBeLost = false;
  #forced = false;

  private constructor(surfaces: SurfaceMap, field: LikelihoodField, random: Random, options: AmclOptions) {
    this.#model = new BeamModel(surfaces);
    [this.#field, this.#random, this.options] = [field, random, options];
    if (options.method === 'lines')
      this.#walls = mapLines({ ...this.map, origin: IDENTITY }, 'split', random);
  }

  static *build(map: Grid, random: Random, options: AmclOptions): Job<Amcl> {
    const surfaces = yield* SurfaceMap.build(map);
    return new Amcl(surfaces, yield* likelihoodField(surfaces), random, options);
  }

  /** @deprecated Use `disambiguationHeading`. */
  get tellingWay(): number | undefined {
    return this.disambiguationHeading;
  }

  set tellingWay(heading: number | undefined) {
    this.disambiguationHeading = heading;
  }

  get map(): Grid {
    return this.#model.surfaces.grid;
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
    return this.state === 'localized' && this.#set?.sure !== undefined;
  }

  /** While the robot is being sought: the places that fit, the likeliest first. */
  get hypotheses(): Hypothesis[] {
    const all = this.#set?.isBelieved === false ? this.#set.hypotheses : [];
    return all.map(({ pose, weight }) => ({ pose: compose(this.map.origin, pose), weight }));
  }

  /** Whether the true pose can be taken to be among the hypotheses. */
  get isListComplete(): boolean {
    return this.isAmbiguous && unlistedOf(this.hypotheses) < NEGLIGIBLE;
  }

  get particleCount(): number {
    return this.#set?.isBelieved ? (this.#tracker?.particles?.count ?? 0) : this.hypotheses.length;
  }

  /** The covariance is over x, y and yaw. Until the robot is found, it spans every place where it may be. */
  get estimate(): { pose: Pose; covariance: number[][]; settled: boolean } | undefined {
    const hypotheses = this.#set?.hypotheses ?? [];
    if (hypotheses.length === 0) return undefined;
    const [{ origin, resolution, width, height }, [{ pose: best }]] = [this.map, hypotheses];
    const tracker = this.#set?.isBelieved ? this.#tracker : undefined;
    const anywhere = (side: number): number => 0.01 + (unlistedOf(hypotheses) * side ** 2) / 12;
    let spread =
      tracker?.covariance ??
      diagonal(anywhere(width * resolution), anywhere(height * resolution), anywhere(2 * Math.PI));
    for (const { pose, weight } of hypotheses.filter((one) => !tracker || one.weight > NEGLIGIBLE)) {
      const off = offsetOf(pose, best);
      spread = spread.map((value, i) => value + weight * off[i % 3] * off[Math.floor(i / 3)]);
    }
    // However well the scans agree, the map itself is only good to a part of a cell.
    const mapError = diagonal((resolution / 4) ** 2, (resolution / 4) ** 2, (resolution / 10) ** 2);
    const covariance = rowsOf(add3(sandwich(rotation3(origin.yaw), spread), mapError));
    return { pose: compose(origin, best), covariance, settled: this.state === 'localized' };
  }

  /** While the robot is being sought, these are the hypotheses. */
  particles(): { pose: Pose; weight: number }[] {
    const filter = this.#set?.isBelieved && this.#tracker?.particles;
    if (!filter) return this.hypotheses;
    const { count } = filter;
    const poses = Array.from({ length: count }, (_, i) => compose(this.map.origin, filter.pose(i)));
    return poses.map((pose) => ({ pose, weight: 1 / count }));
  }

  /** Starts again around a pose, with standard deviations in metres and radians. */
  setPose(inMap: Pose, sigma: number, yawSigma: number): void {
    this.#follow(toGridFrame(this.map, inMap), sigma, yawSigma, GIVEN);
    this.isLost = false;
  }

  /** Starts from where the robot once was, and searches the map unless the scans bear that out. */
  tryPose(inMap: Pose): void {
    this.#follow(toGridFrame(this.map, inMap), 0.15, 0.1, REMEMBERED);
    this.isLost = this.#canBeLost = false;
  }

  /** Forgets the pose. From the next scan on, `work` searches the whole map. */
  forgetPose(): void {
    [this.#set, this.#canBeLost, this.disambiguationHeading] = [
      new HypothesisSet(this.#model),
      false,
      undefined,
    ];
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
    const surfaces = yield* SurfaceMap.build(map, this.#model.surfaces.original);
    const field = yield* likelihoodField(surfaces);
    [this.#field, this.#model.surfaces, this.#search] = [field, surfaces, undefined];
  }

  /** Whether a search is due. It should be run between updates, or spread over them. */
  get hasWork(): boolean {
    return this.#set?.hasWork === true;
  }

  *work(): Job<void> {
    const [set, { surfaces }] = [this.#set, this.#model];
    if (set) yield* set.work((this.#search ??= yield* GlobalSearch.build(surfaces)));
    if (set?.isBelieved === false && set === this.#set && !this.#adopt(set))
      this.disambiguationHeading = yield* disambiguationHeading(surfaces, set.hypotheses, this.#reach ?? 0);
  }

  /** Updates the particles with the next scan even if the robot has not moved. */
  forceUpdate(): void {
    this.#forced = true;
  }

  /** Takes a scan and the odometry step since the last one. Tells whether the particles changed. */
  update(wheelStep: Pose, sweep: Sweep): boolean {
    const [set, model, odometry] = [this.#set, this.#model, this.#laserOdometry];
    if (!set) return false;
    const before = odometry?.pose ?? IDENTITY;
    odometry?.add(wheelStep, sweep);
    const step = odometry ? between(before, odometry.pose) : wheelStep;
    model.surfaces.isEdgeOpen = this.#scansOnMap++ < OFF_MAP_SCANS;
    const haveChanged = this.#track(set, model.surfaces.isEdgeOpen ? step : wheelStep, sweep);
    if (this.disambiguationHeading !== undefined) this.disambiguationHeading -= step.yaw;

    const view = toView(sweep, this.mapScale, this.#reach);
    const evidence = set.pose && model.weigh(view, set.pose);
    const stepInMap = { ...step, x: this.mapScale * step.x, y: this.mapScale * step.y };
    set.add(stepInMap, view, this.#settling <= JUDGED_SCANS ? evidence : undefined);
    if (set.pose && this.isSure) model.learn(view, set.pose, noveltyOf(step) + 1 / STANDING_SCANS);
    if (this.isSure && !set.isInDoubt) this.#knownScale = this.#tracker?.mapScale ?? this.#knownScale;
    [this.fit, this.#reach] = [evidence?.onMap ?? 0, view.reach];
    if (evidence && evidence.offMap > OFF_MAP) this.#scansOnMap = 0;

    // A pose is not confirmed while a search may still find a better one.
    if (!set.isBelieved) this.#adopt(set);
    else if (this.#settling > Number(set.hasWork) && --this.#settling === 0)
      [this.isLost, this.#canBeLost, set.trust] = [false, true, NOT_CARRIED];
    if (!set.isInDoubt && this.#scansOnMap >= OFF_MAP_SCANS) this.#laserOdometry = undefined;
    else if (!odometry) (this.#laserOdometry = new LaserOdometry()).add(IDENTITY, sweep);
    return haveChanged;
  }

  /** A pose in doubt goes on by odometry alone, since scan matching would drag it to wherever it fits. */
  #track(set: HypothesisSet, step: Pose, sweep: Sweep): boolean {
    const tracker = set.isBelieved ? this.#tracker : undefined;
    set.pose &&= compose(set.pose, step);
    this.mapScale = (tracker?.mapScale ?? this.#knownScale).mean;
    if (!tracker || !set.pose) return true;
    const [{ covariance }, first] = [tracker, tracker.particles?.pose(0)];
    tracker.update(step, sweep, this.#settling || Number(this.#forced));
    const leaps = offsetOf(tracker.pose, set.pose).map(
      (off, i) => Math.abs(off) - 3 * Math.sqrt(covariance[4 * i]),
    );
    const leap =
      this.#settling > 0 ? 0 : Math.max(...leaps) - Math.max(norm(step.x, step.y), Math.abs(step.yaw));
    if (leap > 2 * this.#usualLeap) set.trust = SHOVED;
    else if (this.#settling === 0 && !set.isInDoubt) set.trust = NOT_CARRIED;
    this.#usualLeap = Math.max(USUAL_LEAP, 0.999 * this.#usualLeap, Math.min(leap, 2 * this.#usualLeap));
    [set.pose, this.#forced] = [tracker.pose, false];
    return first?.x !== tracker.particles?.pose(0).x;
  }

  /** While no pose is believed: follows the hypothesis that has become sure. Tells whether one has. */
  #adopt({ sure }: HypothesisSet): boolean {
    const [xx = 0, , , , yy = 0] = (sure?.isTracked && this.#tracker?.covariance) || [];
    this.isLost ||= this.#canBeLost;
    if (sure) this.#follow(sure.pose, Math.max(0.15, Math.sqrt(xx + yy)), 0.05);
    return sure !== undefined;
  }

  #follow(pose: Pose, sigma: number, yawSigma: number, trust?: number): void {
    const [model, random] = [this.#model, this.#random];
    const track = PoseTrack.at(pose, sigma, yawSigma, this.#knownScale);
    this.#tracker = this.#walls
      ? new LineTracker(this.#walls, this.map.resolution, pose, sigma, yawSigma)
      : new ParticleTracker(() => ({ model, field: this.#field, options: this.options, random }), track);
    this.#set = new HypothesisSet(this.#model, pose, trust);
    [this.#settling, this.#canBeLost, this.disambiguationHeading] = [SETTLING_SCANS, true, undefined];
  }
}

const offsetOf = (a: Pose, b: Pose): number[] => [a.x - b.x, a.y - b.y, wrapAngle(a.yaw - b.yaw)];
const unlistedOf = (all: readonly Hypothesis[]): number => all.reduce((rest, { weight }) => rest - weight, 1);
