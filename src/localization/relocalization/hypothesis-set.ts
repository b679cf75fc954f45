import type { Job } from '../../math/job.ts';
import { between, compose, IDENTITY, invert, type Point, type Pose } from '../../math/pose.ts';
import { evenSubset } from '../../math/subset.ts';
import type { BeamModel, Evidence } from '../models/beam-model.ts';
import type { View } from '../models/view.ts';
import { examine, shortlist, SHORTLIST } from './candidates.ts';
import { densityTree } from './density-tree.ts';
import { isSamePlace, type GlobalSearch } from './global-search.ts';
import { LostTest } from './lost-test.ts';
import { SearchSchedule } from './search-schedule.ts';
import { ViewTrail } from './view-trail.ts';

/** A pose is believed from this probability on, and then for as long as it is likelier than not. */
const SURE = 0.999;
/** Hypotheses are listed down to this probability. */
const POSSIBLE = 1e-4;
/** The probability that a teammate's hint is wrong. */
const WRONG_HINT = 1e-3;
/** The log-odds, before any scan, that the robot is where the map holds well enough for a search to find it. */
const ON_MAP = Math.log(10);
/** The scans fit nowhere if every place has lower log-odds than this of being right. */
const NOWHERE = Math.log(0.25);
/** So many poses can be told apart on a square metre of floor: 0.3 m and 0.3 rad each. */
const POSES_PER_AREA = 230;

export interface Hypothesis {
  /** In the grid frame. */
  readonly pose: Pose;
  /** Its probability. What the weights lack of 1 belongs to places that are not listed. */
  readonly weight: number;
  readonly isTracked?: boolean;
}

/** Natural logarithms: of a hypothesis's weight, of the odds that it is right by its own fit, and of those against all unlisted places. */
interface Standing {
  readonly logWeight: number;
  readonly fit: number;
  readonly logOdds: number;
}

/**
 * Every place where the robot may be, with its probability: the tracked pose if there is one, the places that searching
 * the map has found, and all others together. The same weights settle start-up, ambiguity and kidnapping.
 */
export class HypothesisSet {
  /** Whether the tracked pose is believed. */
  isBelieved: boolean;
  readonly #model: BeamModel;
  readonly #floorArea: number;
  readonly #schedule = new SearchSchedule();
  #trail = new ViewTrail();
  #odomFromBase = IDENTITY;
  #tracked: { pose: Pose; readonly test: LostTest; trust: number } | undefined;
  #rivals: (Standing & { readonly gridFromOdom: Pose })[] = [];
  /** How many places the last search had to leave out. Undefined before the first. */
  #leftOut: number | undefined;
  #hint: { odomFromBase: Pose; samples: readonly Pose[]; density: (point: Point) => number } | undefined;

  /** `trust` is the log-odds that the given pose is right, before any scan. */
  constructor(model: BeamModel, floorArea: number, given?: { pose: Pose; trust: number }) {
    this.#model = model;
    this.#floorArea = floorArea;
    this.#tracked = given && { ...given, test: new LostTest(given.trust) };
    this.isBelieved = given !== undefined;
  }

  /** The likeliest first. */
  get hypotheses(): Hypothesis[] {
    const all = this.#members;
    if (all.length === 0) return [];
    const [{ logWeight: highest, logOdds }] = all;
    const total = all.reduce((sum, { logWeight }) => sum + Math.exp(logWeight - highest), 0);
    return all
      .map((one) => ({ ...one, weight: Math.exp(one.logWeight - highest) / total }))
      .filter(({ weight, isTracked }) => weight > POSSIBLE || (isTracked && weight > POSSIBLE ** 2))
      .map(({ pose, weight, isTracked }) => ({
        pose,
        isTracked,
        weight: weight / (1 + Math.exp(-logOdds) / total),
      }));
  }

  /** The one hypothesis that is all but certain, if any is. */
  get sure(): Hypothesis | undefined {
    return this.hasWork ? undefined : this.hypotheses.find(({ weight }) => weight > SURE);
  }

  /** What the search has come to while no pose is sure. */
  get finding(): 'searching' | 'ambiguous' | 'nowhere' {
    if (this.#leftOut === undefined) return 'searching';
    const isAllTried = this.#leftOut === 0 || this.#rivals.length > 0;
    return isAllTried && this.#members.every(({ fit }) => fit < NOWHERE) ? 'nowhere' : 'ambiguous';
  }

  /** Whether the true pose is all but certain to be among the hypotheses. */
  get isListComplete(): boolean {
    return this.hypotheses.reduce((sum, { weight }) => sum + weight, 0) > 0.99;
  }

  /** Whether views are being kept for a search. */
  get isInDoubt(): boolean {
    return !this.isBelieved || this.#schedule.isInDoubt;
  }

  get hasWork(): boolean {
    return this.#schedule.isDue(this.isBelieved, this.#rivalHandicap);
  }

  /** Takes a view, the step that led to it, and what it says about the tracked pose. */
  add(step: Pose, novelty: number, view: View, tracked?: Evidence & { pose: Pose }): void {
    this.#odomFromBase = compose(this.#odomFromBase, step);
    if (this.#tracked && tracked) {
      this.#tracked.pose = tracked.pose;
      this.#tracked.test.add(tracked.fit, novelty);
    }
    const isNewDoubt = this.#schedule.add(tracked?.shortfall ?? 0, novelty);
    if (this.isBelieved && (isNewDoubt || !this.isInDoubt))
      [this.#trail, this.#rivals] = [new ViewTrail(), []];
    // As in the test, one spoiled scan does not count against the tracked pose.
    const trackedLikelihood = tracked ? tracked.likelihood + tracked.shortfall - this.#schedule.shortfall : 0;
    if (this.#trail.add({ view, pose: this.#odomFromBase, trackedLikelihood })) this.#schedule.noteView();
    if (tracked) this.#decide();
  }

  /** Sets the prior log-odds of the tracked pose against all others together. */
  set trust(logOdds: number) {
    if (this.#tracked) this.#tracked.trust = logOdds;
  }

  /** Takes grid-frame samples of where a teammate saw the robot, `sinceThen` ago. Each hint replaces the last, so none counts twice. */
  hint(samples: readonly Pose[], sinceThen: Pose): void {
    if (!this.#hint) this.#schedule.hurry();
    this.#hint = {
      odomFromBase: compose(this.#odomFromBase, invert(sinceThen)),
      samples,
      density: densityTree(samples),
    };
  }

  /** Weighs the hypotheses anew by the trail of views, with those that a search adds. Views may be added meanwhile. */
  *work(search: GlobalSearch): Job<void> {
    const [trail, odomFromBase, hint] = [this.#trail, this.#odomFromBase, this.#hint];
    const { views } = trail;
    if (views.length === 0) return;
    const sinceHint = between(hint?.odomFromBase ?? odomFromBase, odomFromBase);
    const guesses = [
      ...this.#rivals.map(({ gridFromOdom }) => compose(gridFromOdom, odomFromBase)),
      ...evenSubset(hint?.samples ?? [], 5).map((pose) => compose(pose, sinceHint)),
    ];
    const isSearch = this.isBelieved || this.#schedule.wantsSearch;
    const found = isSearch
      ? yield* shortlist(search, this.#model, views)
      : { poses: [], leftOut: this.#leftOut ?? 0 };
    const candidates = yield* examine(this.#model, views, [...found.poses, ...guesses]);
    if (trail !== this.#trail) return;

    const trackedLikelihood = views.reduce((sum, one) => sum + one.weight * one.trackedLikelihood, 0);
    // Each place that was left out is at best as likely as the last on the list.
    const leftOut = (candidates.at(-1)?.likelihood ?? 0) + Math.log(found.leftOut);
    const rivals = candidates.map(({ pose, likelihood, fit }) => {
      const density = hint ? this.#floorArea * hint.density(compose(pose, invert(sinceHint))) : 1;
      const hinted = Math.log(WRONG_HINT + (1 - WRONG_HINT) * density);
      return {
        gridFromOdom: compose(pose, invert(odomFromBase)),
        logWeight: hinted + likelihood - trackedLikelihood - this.#rivalHandicap,
        fit: ON_MAP + fit,
        logOdds: hinted + Math.min(ON_MAP + fit, likelihood - leftOut),
      };
    });
    this.#rivals = rivals.sort((a, b) => b.logWeight - a.logWeight).slice(0, SHORTLIST);
    this.#leftOut = found.leftOut;
    const lead = -(this.#members.find(({ isTracked }) => !isTracked)?.logWeight ?? -Infinity);
    const leader = this.hypotheses.at(0);
    // Views from before and after being carried fit nowhere together.
    const isFruitless = this.isBelieved
      ? lead >= this.#rivalHandicap
      : this.finding === 'nowhere' ||
        (leader && this.#model.weigh(views[views.length - 1].view, leader.pose).fit < NOWHERE);
    this.#schedule.noteWork(isSearch ? search.area : 0, isFruitless ? Infinity : lead);
    if (isFruitless) trail.cut();
    if (isFruitless && this.isBelieved) this.#rivals = [];
    if (!this.isBelieved && (isFruitless ? views.length > 1 : !isSearch && this.sure)) this.#schedule.hurry();
    this.#decide();
  }

  /** The prior log-odds of the tracked pose against any one other. */
  get #rivalHandicap(): number {
    return (this.#tracked?.trust ?? 0) + Math.log(POSES_PER_AREA * this.#floorArea);
  }

  get #members(): (Omit<Hypothesis, 'weight'> & Standing)[] {
    const tracked = this.#tracked;
    const rivals = this.#rivals
      .map((rival) => ({ ...rival, pose: compose(rival.gridFromOdom, this.#odomFromBase) }))
      .filter(({ pose }) => !tracked || !isSamePlace(pose, tracked.pose));
    if (!tracked) return rivals;
    const { logOdds } = tracked.test;
    const own = { pose: tracked.pose, isTracked: true, logWeight: 0, fit: logOdds, logOdds };
    return [own, ...rivals].sort((a, b) => b.logWeight - a.logWeight);
  }

  #decide(): void {
    const weight = this.hypotheses.find(({ isTracked }) => isTracked)?.weight ?? 0;
    if (!this.isBelieved || weight > 0.5) return;
    this.isBelieved = false;
    if (this.#rivals.length === 0) this.#leftOut = undefined;
    this.#schedule.hurry();
  }
}
