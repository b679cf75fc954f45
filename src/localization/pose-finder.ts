import type { Job } from '../math/job.ts';
import {
  between,
  compose,
  distance,
  IDENTITY,
  invert,
  norm,
  transformPoints,
  type Point,
  type Pose,
} from '../math/pose.ts';
import { evenSubset, onePerSquare } from '../math/subset.ts';
import type { Sweep } from '../perception/sweep.ts';
import { LaserOdometry } from '../slam/laser-odometry.ts';
import { surpriseOf, weighView, type View } from './evidence.ts';
import { isSamePlace, SEARCH_RANGE, type GlobalSearch } from './relocalization/global-search.ts';
import { PoseTrack } from './tracking/pose-track.ts';
import type { SurfaceMap } from './models/surface-map.ts';
import { densityTree } from './relocalization/density-tree.ts';

/** A view is kept after this much motion, in metres or radians, and so many are. */
const VIEW_DISTANCE = 0.4;
const VIEW_ANGLE = 1;
const MAX_VIEWS = 14;
/** They reach this many metres back. */
const TRAIL_LENGTH = 11;
/** A robot that stands searches again after this many scans: people may have left. */
const RETRY_SCANS = 10;
/** One more view is awaited for each so many square metres searched, up to this many. */
const BACKOFF_AREA = 20_000;
const MAX_BACKOFF = 8;
/** With fewer distinct points than this in sight, the robot could be anywhere. */
const MIN_POINTS = 8;
const SEARCH = { least: 0.4, shareOfBest: 0.78, maxPlaces: 1500 };
/** Of the places that the search finds, so many are looked at closely. */
const SHORTLIST = 40;
const FEW = 5;
/** A place is believed only with this many returns on the map for each one on open floor or beyond the map. */
const LEAST_HITS = 0.2;

export interface Hypothesis {
  /** In the grid frame. */
  readonly pose: Pose;
  readonly weight: number;
}

/** `found` has one hypothesis. `ambiguous` has several, or too little in sight to list them. */
export type Finding = 'found' | 'ambiguous' | 'nowhere';

interface Candidate {
  readonly pose: Pose;
  readonly surprise: number;
  /** The share of the returns that end on nothing that is mapped. */
  readonly unexplained: number;
}

/**
 * Finds the robot on a map with no pose given. It keeps the views of the last few metres, joined by scan matching,
 * and searches the whole map for all of them together.
 */
export class PoseFinder {
  finding: Finding | undefined;
  /** Of the views, from the best place that the last search found. */
  surprise = Infinity;
  readonly #surfaces: SurfaceMap;
  readonly #wasCarried: boolean;
  readonly #odometry = new LaserOdometry();
  #views: { pose: Pose; view: View }[] = [];
  #latest: { pose: Pose; view: View } | undefined;
  /** Of the odometry's frame. */
  #hypotheses: Hypothesis[] = [];
  /** The old pose, carried on by the wheels: a crowd that hides the map also drags scan matching along. */
  #before: Pose | undefined;
  /** A teammate's latest belief about where the robot was, when odometry had it at `pose`. */
  #advice: { pose: Pose; density: (point: Point) => number; samples: readonly Pose[] } | undefined;
  #scansUntilSearch = 0;
  #viewsUntilSearch = 0;
  #searchedArea = 0;
  #isComplete = false;

  /**
   * `before` is the grid-frame pose, at the first scan, that the robot would have if it were not lost. `wasCarried` tells
   * that the view changed at a stroke.
   */
  constructor(surfaces: SurfaceMap, before?: Pose, wasCarried = false) {
    this.#wasCarried = wasCarried;
    this.#surfaces = surfaces;
    this.#before = before;
  }

  /** The old pose carried on, until another place fits well. */
  get bestGuess(): Pose | undefined {
    return this.#before ?? this.hypotheses.at(0)?.pose;
  }

  get wantsSearch(): boolean {
    return this.#latest !== undefined && this.#scansUntilSearch <= 0;
  }

  /** Where the robot may be now, the likeliest first. */
  get hypotheses(): Hypothesis[] {
    return this.#hypotheses.map(({ pose, weight }) => ({ pose: compose(pose, this.#odometry.pose), weight }));
  }

  /** Those, and the old pose: glass and mirrors make a right pose look wrong. After a sudden change, most returns must fit it. */
  get possible(): Hypothesis[] {
    const [{ hypotheses }, before, view] = [this, this.#before, this.#latest?.view];
    if (!before || !view || hypotheses.some(({ pose }) => isSamePlace(pose, before))) return hypotheses;
    const { hit, crossed } = weighView(this.#surfaces, view, before);
    return !this.#wasCarried || hit + crossed > view.returns.length / 2
      ? [...hypotheses, { pose: before, weight: 0 }]
      : hypotheses;
  }

  /** With many alike, the shortlist has surely left some out. */
  get isListComplete(): boolean {
    return this.#isComplete && this.#hypotheses.length > 0 && this.#hypotheses.length < SHORTLIST / 2;
  }

  add(step: Pose, sweep: Sweep, view: View): void {
    this.#odometry.add(step, sweep);
    this.#before &&= compose(this.#before, step);
    this.#latest = { pose: this.#odometry.pose, view };
    this.#scansUntilSearch--;
    const last = this.#views.at(-1);
    const moved = last && between(last.pose, this.#odometry.pose);
    if (moved && norm(moved.x, moved.y) < VIEW_DISTANCE && Math.abs(moved.yaw) < VIEW_ANGLE) return;
    if (this.#views.push(this.#latest) > MAX_VIEWS) this.#dropView();
    if (--this.#viewsUntilSearch <= 0) this.#scansUntilSearch = 0;
  }

  /** Takes grid-frame samples of where the robot was, `sinceThen` ago. Each belief replaces the last, so none counts twice. */
  advise(samples: readonly Pose[], sinceThen: Pose): void {
    if (!this.#advice || this.#scansUntilSearch > RETRY_SCANS) this.#scansUntilSearch = 0;
    this.#advice = {
      pose: compose(this.#odometry.pose, invert(sinceThen)),
      density: densityTree(samples),
      samples,
    };
  }

  /** Scans may be added while this runs. */
  *search(search: GlobalSearch): Job<void> {
    const latest = this.#latest;
    if (!latest) return;
    const views = [...this.#views.slice(0, -1), latest].map(({ pose, view }) => ({
      pose: between(latest.pose, pose),
      view,
    }));
    const known = [...(this.#before ? [this.#before] : []), ...this.hypotheses.map(({ pose }) => pose)];
    // A long trail that fits only a few places needs no new search to choose among them.
    const isShortlist = views.length === MAX_VIEWS && known.length > 1 && known.length <= FEW;
    const { shortlist, complete } = isShortlist
      ? { shortlist: known, complete: this.#isComplete }
      : yield* this.#shortlist(search, views, known.slice(0, FEW));
    const advice = this.#advice && { ...this.#advice, since: between(this.#advice.pose, latest.pose) };
    const suggested = evenSubset(advice?.samples ?? [], FEW).map((pose) =>
      compose(pose, advice?.since ?? IDENTITY),
    );
    const ranked = yield* this.#rank(views, [...shortlist, ...suggested]);
    // A teammate can choose among places that the scans allow, but cannot overrule them.
    const advised = ranked.filter(
      ({ pose, surprise }) =>
        advice?.density(compose(pose, invert(advice.since))) && surprise < ranked[0].surprise + 0.1,
    );
    const candidates = advised.length > 0 ? advised : ranked;
    this.#isComplete = complete;
    if (!isShortlist) this.#searchedArea += search.columns * search.rows * search.cell ** 2;
    // What stays ambiguous is searched ever less often, the sooner the larger the map.
    const backoff = isShortlist ? 1 : Math.min(MAX_BACKOFF, Math.ceil(this.#searchedArea / BACKOFF_AREA));
    [this.#viewsUntilSearch, this.#scansUntilSearch] = [backoff, RETRY_SCANS * backoff ** 2];
    const best = candidates.at(0);
    this.surprise = best?.surprise ?? Infinity;
    // Many views may fit worse than one, on a map that has changed, and still be more convincing.
    const fits =
      best !== undefined && best.surprise < 0.9 && this.#surprise(views.slice(-1), best.pose) < 1.2;
    const convinces =
      fits &&
      best.surprise < (this.#isOnlyHidden(views) ? 0.1 : 0.3 + 0.05 * views.length) &&
      this.#bearsOut(latest.view, best.pose);
    // If the old pose fits again as well as any, the view was only disturbed.
    const old = this.#before && candidates.find(({ pose }) => isSamePlace(pose, known[0]));
    if (old && old.surprise < Math.min(0.2, candidates[0].surprise + 0.03)) {
      // Along a bare wall, a place beside the old pose fits as well as it does, and may have outranked it.
      const kept = this.#refine(views, known[0]);
      const pose = this.#surprise(views, kept) < old.surprise + 0.03 ? kept : old.pose;
      this.#hypotheses = [{ pose: compose(pose, invert(latest.pose)), weight: 1 }];
      this.finding = 'found';
      return;
    }
    if (fits && best.surprise < 0.1) this.#before = undefined;
    const margin = fits ? (0.07 + 0.8 * best.surprise) / Math.sqrt(views.length) : 0;
    // Glass counts against the right place. So one that explains clearly more of the returns stays a rival, whatever else it fails at.
    const isRival = ({ surprise, unexplained }: Candidate): boolean =>
      surprise <= candidates[0].surprise + margin || unexplained < 0.7 * candidates[0].unexplained - 0.005;
    const rivals = fits ? candidates.filter(isRival) : [];
    const weights = rivals.map(({ surprise }) =>
      Math.exp(-4 * Math.min(1, (surprise - rivals[0].surprise) / margin)),
    );
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    const odometryFromNow = invert(latest.pose);
    this.#hypotheses = rivals.map(({ pose }, i) => ({
      pose: compose(pose, odometryFromNow),
      weight: weights[i] / total,
    }));
    this.finding =
      !complete && advised.length === 0
        ? 'ambiguous'
        : !fits
          ? 'nowhere'
          : rivals.length === 1 && convinces
            ? 'found'
            : 'ambiguous';
    // Views from before and after being carried fit nowhere together.
    if (this.finding === 'nowhere' && views.length > 1) [this.#views, this.#scansUntilSearch] = [[], 0];
  }

  /** Whether no beam contradicts the old pose. People could then explain all, and another place must fit perfectly to win. */
  #isOnlyHidden(views: readonly { pose: Pose; view: View }[]): boolean {
    const before = this.#before;
    return views.every(({ pose, view }) => {
      const evidence = before && weighView(this.#surfaces, view, compose(before, pose));
      return evidence && evidence.crossed + evidence.through + evidence.missing < 0.03 * evidence.beams;
    });
  }

  /** Earlier views alone must not settle it: the robot may have been carried off again since. */
  #bearsOut(view: View, pose: Pose): boolean {
    const { hit, short, beyond } = weighView(this.#surfaces, view, pose);
    return hit >= LEAST_HITS * (short + beyond);
  }

  /** The oldest once it is far behind, or else the one that adds least. */
  #dropView(): void {
    const views = this.#views;
    const gaps = views.slice(2).map(({ pose }, i) => distance(views[i].pose, pose));
    const isFar = gaps.reduce((sum, gap) => sum + gap / 2, 0) > TRAIL_LENGTH;
    views.splice(isFar ? 0 : 1 + gaps.indexOf(Math.min(...gaps)), 1);
  }

  /** The places for the latest view that are worth a close look, `known` among them. */
  *#shortlist(
    search: GlobalSearch,
    views: readonly { pose: Pose; view: View }[],
    known: readonly Pose[],
  ): Job<{ shortlist: Pose[]; complete: boolean }> {
    const seen = views.flatMap(({ pose, view }) => transformPoints(pose, view.returns));
    const points = searchPointsOf(seen);
    if (points.length < MIN_POINTS) return { shortlist: [], complete: false };
    const { matches, complete } = yield* search.find(points, SEARCH);
    const few = [...evenSubset(views.toReversed(), 3)];
    const rough: { pose: Pose; surprise: number }[] = [];
    for (const pose of matches) {
      if (rough.push({ pose, surprise: this.#surprise(few, pose, search.cell) }) % 8 === 0) yield;
    }
    rough.sort((a, b) => a.surprise - b.surprise);

    const shortlist: Pose[] = [];
    for (const { pose } of rough) {
      if (shortlist.length < SHORTLIST && !shortlist.some((other) => isSamePlace(other, pose)))
        shortlist.push(pose);
    }
    return { shortlist: [...shortlist, ...known], complete };
  }

  /** Distinct places, the least surprising first. */
  *#rank(views: readonly { pose: Pose; view: View }[], shortlist: readonly Pose[]): Job<Candidate[]> {
    const candidates: Candidate[] = [];
    for (const guess of shortlist) {
      const pose = this.#refine(views, guess);
      candidates.push({ pose, ...this.#weigh(views, pose) });
      yield;
    }
    candidates.sort((a, b) => a.surprise - b.surprise);
    return candidates.filter(
      ({ pose }, i) => candidates.findIndex((other) => isSamePlace(other.pose, pose)) === i,
    );
  }

  /** Matches the latest view, or if that shows too little, the last that showed enough. */
  #refine(views: readonly { pose: Pose; view: View }[], guess: Pose): Pose {
    const { pose, view } = views.findLast((one) => one.view.returns.length >= 30) ?? views[views.length - 1];
    const matched = PoseTrack.at(compose(guess, pose), 0.07, 0.02).matched(
      this.#surfaces,
      view.returns,
      view.lidar,
    );
    return compose(matched.pose, invert(pose));
  }

  #surprise(views: readonly { pose: Pose; view: View }[], now: Pose, slack = 0): number {
    return this.#weigh(views, now, slack).surprise;
  }

  #weigh(views: readonly { pose: Pose; view: View }[], now: Pose, slack = 0): Omit<Candidate, 'pose'> {
    let [sum, returns, explained] = [0, 0, 0];
    for (const { pose, view } of views) {
      // The further back a view lies, the less exactly it is placed.
      const drift = 0.015 * norm(pose.x, pose.y);
      const evidence = weighView(this.#surfaces, view, compose(now, pose), slack + drift);
      sum += surpriseOf(evidence);
      returns += view.returns.length;
      explained += evidence.hit + evidence.crossed;
    }
    return { surprise: sum / views.length, unexplained: 1 - explained / Math.max(1, returns) };
  }
}

/** Spread evenly, and out of order: neighbours fit or fail together, which would slow the ruling out of a pose. */
export function searchPointsOf(returns: readonly Point[]): Point[] {
  const near = returns.filter(({ x, y }) => norm(x, y) < SEARCH_RANGE);
  const points = evenSubset(onePerSquare(near, 0.15), 64);
  const rank = (i: number): number => (i * 0.618034) % 1;
  return [...points.keys()].sort((a, b) => rank(a) - rank(b)).map((i) => points[i]);
}
