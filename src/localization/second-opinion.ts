import type { Job } from '../math/job.ts';
import { norm, type Pose } from '../math/pose.ts';
import type { Sweep } from '../perception/sweep.ts';
import { surpriseOf, type Evidence, type View } from './evidence.ts';
import type { GlobalSearch } from './relocalization/global-search.ts';
import { PoseFinder } from './pose-finder.ts';
import type { SurfaceMap } from './models/surface-map.ts';

/** Doubt begins when this share of the beams goes through walls, which people cannot cause, and ends so many metres after. */
const DOUBTFUL = 0.04;
const CLEARING = 2;
/** The map is searched after this many metres in doubt, and again whenever they have grown by half. */
const FIRST_SEARCH = 5;
/** Or after this many, if the surprise rose by more than `POOR` from one scan to the next: the goal may be near. */
const EARLY_SEARCH = 0.3;
/** Only while the believed pose surprises more than this. */
const POOR = 0.2;
/** A rival must surprise so many times less: where furniture has gone since mapping, a like stretch can fit nine times better. */
const ADVANTAGE = 14;

interface Doubt {
  readonly finder: PoseFinder;
  metres: number;
  nextSearch: number;
  clearMetres: number;
  /** Of the believed pose, summed over the metres. */
  surprise: number;
}

/**
 * Catches a robot that was carried to a like place, such as another corridor, where no single scan fits badly enough to
 * say so: while the fit stays poor, it searches the map for one place where the same stretch fits well.
 */
export class SecondOpinion {
  readonly #surfaces: SurfaceMap;
  #doubt: Doubt | undefined;
  #lastSurprise = Infinity;

  constructor(surfaces: SurfaceMap) {
    this.#surfaces = surfaces;
  }

  get wantsSearch(): boolean {
    const doubt = this.#doubt;
    return doubt !== undefined && doubt.metres >= doubt.nextSearch && doubt.surprise > POOR * doubt.metres;
  }

  /** `evidence` is the view's, from the believed pose. */
  observe(step: Pose, sweep: Sweep, view: View, evidence: Evidence): void {
    const isDoubtful = evidence.through + evidence.missing > DOUBTFUL * evidence.beams;
    const surprise = surpriseOf(evidence);
    const isSudden = isDoubtful && surprise > this.#lastSurprise + POOR;
    this.#lastSurprise = surprise;
    if (!isDoubtful && !this.#doubt) return;
    const doubt = (this.#doubt ??= {
      finder: new PoseFinder(this.#surfaces),
      metres: 0,
      nextSearch: isSudden ? EARLY_SEARCH : FIRST_SEARCH,
      clearMetres: 0,
      surprise: 0,
    });
    const metres = norm(step.x, step.y);
    doubt.finder.add(step, sweep, view);
    doubt.metres += metres;
    doubt.surprise += metres * surprise;
    doubt.clearMetres = isDoubtful ? 0 : doubt.clearMetres + metres;
    if (doubt.clearMetres >= CLEARING) this.#doubt = undefined;
  }

  /** Gives the grid-frame pose that the robot has now if one place fits much better. Scans may be observed meanwhile. */
  *search(search: GlobalSearch): Job<Pose | undefined> {
    const doubt = this.#doubt;
    if (!doubt) return undefined;
    doubt.nextSearch = 1.5 * doubt.metres;
    const { finder } = doubt;
    yield* finder.search(search);
    const isBetter =
      finder.finding === 'found' && ADVANTAGE * finder.surprise * doubt.metres < doubt.surprise;
    return isBetter && doubt === this.#doubt ? finder.hypotheses[0].pose : undefined;
  }
}
