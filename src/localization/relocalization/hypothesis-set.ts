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
import { noveltyOf, ViewTrail } from './view-trail.ts';

/** A pose is believed from the first probability on, for as long as it is likelier than not. It is listed from the second. */
const [SURE, POSSIBLE] = [0.999, 1e-4];
/** The probability that a teammate's hint is wrong. */
const WRONG_HINT = 1e-3;
/** The log-odds, before any scan, that the robot is where the map holds well enough for a search to find it. */
const ON_MAP = Math.log(10);
/** The scans fit nowhere if every place has lower log-odds than this of being right. */
const NOWHERE = Math.log(0.25);
/** Where even the best place falls short by this much in each view, the map is poor, and evidence counts half (quasi-likelihood). */
const POOR_MAP = 15;
/** So many poses can be told apart on a square metre of floor: 0.3 m and 0.3 rad each. */
const POSES_PER_AREA = 230;

/** A grid-frame pose and its probability. What the weights lack of 1 belongs to the places that are not listed. */
export type Hypothesis = Readonly<{ pose: Pose; weight: number; isTracked?: boolean }>;
/** The logarithms of its weight, of the odds that it is right by its own fit, and of those against all unlisted places. */
type Member = Omit<Hypothesis, 'weight'> & Record<'logWeight' | 'fit' | 'logOdds', number>;

/**
 * Every place where the robot may be, with its probability: the tracked pose if there is one, the places that searching
 * the map has found, and all others together. The same weights settle start-up, ambiguity and kidnapping.
 */
export class HypothesisSet {
  /** The tracked pose, whether it is believed, and the log-odds that it was right when the present doubt began. */
  pose: Pose | undefined;
  isBelieved: boolean;
  trust: number;
  readonly #model: BeamModel;
  readonly #test: LostTest;
  readonly #schedule = new SearchSchedule();
  #trail = new ViewTrail();
  #odomFromBase = IDENTITY;
  #rivals: Member[] = [];
  /** How many places the last search had to leave out. Undefined before the first. */
  #leftOut: number | undefined;
  #hint: { odomFromBase: Pose; samples: readonly Pose[]; density: (point: Point) => number } | undefined;

  /** A pose with no `trust` is one that has just become sure, and leads every other by just that much. */
  constructor(model: BeamModel, pose?: Pose, trust?: number) {
    const lead = Math.log(SURE / (1 - SURE));
    [this.#model, this.pose, this.isBelieved] = [model, pose, pose !== undefined];
    this.trust = trust ?? lead - Math.log(POSES_PER_AREA * model.floorArea);
    this.#test = new LostTest(trust ?? lead);
  }

  /** The likeliest first. The tracked pose stays far longer than others, since glass and mirrors make a right pose look wrong. */
  get hypotheses(): Hypothesis[] {
    const all = this.#members;
    const relative = all.map(({ logWeight }) => Math.exp(logWeight - all[0].logWeight));
    const listed = relative.reduce((sum, weight) => sum + weight, 0);
    const total = listed + Math.exp(-(all.at(0)?.logOdds ?? 0));
    return all
      .map(({ pose, isTracked }, i) => ({ pose, isTracked, weight: relative[i] / total }))
      .filter(({ isTracked }, i) => relative[i] / listed > (isTracked ? POSSIBLE ** 2 : POSSIBLE));
  }

  /** The one hypothesis that is all but certain, if any is. */
  get sure(): Hypothesis | undefined {
    return this.hasWork ? undefined : this.hypotheses.find(({ weight }) => weight > SURE);
  }

  /** What the search has come to while no pose is believed. */
  get finding(): 'searching' | 'ambiguous' | 'nowhere' {
    if (this.#leftOut === undefined) return 'searching';
    const hasLooked = this.#leftOut === 0 || this.#rivals.length > 0;
    return hasLooked && this.#members.every(({ fit }) => fit < NOWHERE) ? 'nowhere' : 'ambiguous';
  }

  /** Whether views are being kept for a search. */
  get isInDoubt(): boolean {
    return !this.isBelieved || this.#schedule.isInDoubt;
  }

  get hasWork(): boolean {
    return this.isBelieved
      ? this.#schedule.mayBeOvertaken(this.#handicap)
      : this.#schedule.scansUntilWork <= 0;
  }

  /** Takes a view, the step that led to it, and what it says about the tracked pose. */
  add(step: Pose, view: View, evidence?: Evidence): void {
    const schedule = this.#schedule;
    this.#odomFromBase = compose(this.#odomFromBase, step);
    this.#rivals = this.#rivals.map((rival) => ({ ...rival, pose: compose(rival.pose, step) }));
    if (evidence) this.#test.add(evidence.fit, noveltyOf(step));
    const isNewDoubt = schedule.add(evidence?.shortfall ?? 0, noveltyOf(step));
    if (isNewDoubt && this.isBelieved)
      [this.#trail, this.#rivals, this.#leftOut] = [new ViewTrail(), [], undefined];
    // As in the test, one spoiled scan does not count against the tracked pose.
    const tracked = evidence
      ? evidence.likelihood + evidence.beyond + evidence.shortfall - schedule.shortfall
      : 0;
    if (this.#trail.add({ view, pose: this.#odomFromBase, tracked })) schedule.scansUntilWork = 0;
    if (evidence) this.#decide();
  }

  /** Takes grid-frame samples of where a teammate saw the robot, `sinceThen` ago. Each hint replaces the last, so none counts twice. */
  hint(samples: readonly Pose[], sinceThen: Pose): void {
    if (!this.#hint) this.#hurry();
    const odomFromBase = compose(this.#odomFromBase, invert(sinceThen));
    this.#hint = { odomFromBase, samples, density: densityTree(samples) };
  }

  /** Weighs the hypotheses anew by the trail of views, with those that a search adds. Views may be added meanwhile. */
  *work(search: GlobalSearch): Job<void> {
    const [model, trail, odomFromBase, hint] = [this.#model, this.#trail, this.#odomFromBase, this.#hint];
    const { views } = trail;
    if (views.length === 0) return;
    const sinceHint = between(hint?.odomFromBase ?? odomFromBase, odomFromBase);
    const hinted = evenSubset(hint?.samples ?? [], 5).map((pose) => compose(pose, sinceHint));
    const known = [...this.#rivals.map(({ pose }) => pose), ...hinted];
    const found =
      this.isBelieved || this.#schedule.worksUntilSearch <= 0
        ? yield* shortlist(search, model, views)
        : undefined;
    const candidates = yield* examine(model, views, [...(found?.poses ?? []), ...known]);
    if (trail !== this.#trail) return;

    // Bayes' rule. The tracked pose has weight 1, and each place that was left out is as likely as the last on the list.
    this.#leftOut = found?.leftOut ?? this.#leftOut ?? 0;
    const tracked = views.reduce((sum, view) => sum + view.weight * view.tracked, 0);
    const [weakest, leftOut] = [candidates.at(-1)?.likelihood ?? 0, Math.log(this.#leftOut)];
    const dispersion = 1 + ((candidates.at(0)?.shortfall ?? 0) / POOR_MAP) ** 2;
    const rivals = candidates.map(({ pose, likelihood, fit }) => {
      const density = hint ? model.floorArea * hint.density(compose(pose, invert(sinceHint))) : 1;
      const prior = Math.log(WRONG_HINT + (1 - WRONG_HINT) * density);
      return {
        pose: compose(pose, between(odomFromBase, this.#odomFromBase)),
        logWeight: prior - this.#handicap + (likelihood - tracked) / dispersion,
        fit: ON_MAP + fit,
        logOdds: prior + Math.min(ON_MAP + fit / dispersion, (likelihood - weakest) / dispersion - leftOut),
      };
    });
    this.#rivals = rivals.sort((a, b) => b.logWeight - a.logWeight).slice(0, SHORTLIST);

    // The trail starts again if no rival gains by it; or if it fits nowhere, as views from before and after a kidnapping do.
    const lead = -(this.#members.find(({ isTracked }) => !isTracked)?.logWeight ?? -Infinity);
    const latestFit = model.weigh(views[views.length - 1].view, candidates.at(0)?.pose ?? IDENTITY).fit;
    const isFruitless = this.isBelieved
      ? lead >= this.#handicap
      : this.finding === 'nowhere' || (rivals.length > 0 && latestFit < NOWHERE);
    this.#schedule.noteWork(found ? search.columns * search.rows * search.cell ** 2 : 0, lead);
    if (isFruitless && found) trail.cut();
    const mayRetry = isFruitless && views.length > 1 && this.#schedule.isSearchCheap;
    if (!this.isBelieved && (mayRetry || (!found && this.sure))) this.#hurry();
    this.#decide();
  }

  /** The prior log-odds of the tracked pose against any one other. */
  get #handicap(): number {
    return this.trust + Math.log(POSES_PER_AREA * this.#model.floorArea);
  }

  get #members(): Member[] {
    const [{ pose }, { logOdds }] = [this, this.#test];
    if (!pose) return this.#rivals;
    const others = this.#rivals.filter((rival) => !isSamePlace(rival.pose, pose));
    const own = { pose, isTracked: true, logWeight: 0, fit: logOdds, logOdds };
    return [own, ...others].sort((a, b) => b.logWeight - a.logWeight);
  }

  #decide(): void {
    if (!this.isBelieved || this.hypotheses.some(({ isTracked, weight }) => isTracked && weight > 0.5))
      return;
    this.isBelieved = false;
    this.#hurry();
  }

  #hurry(): void {
    this.#schedule.scansUntilWork = this.#schedule.worksUntilSearch = 0;
  }
}
