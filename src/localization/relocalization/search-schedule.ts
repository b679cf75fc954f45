/** A right pose may fall short by this much in each view, for the map's small errors. */
const USUAL_SHORTFALL = 3;
/** A shortfall that grows by this much from one scan to the next has a new cause. */
const JUMP = 10;
/** A robot that stands weighs its hypotheses again after this many scans: people may have left. */
const RETRY_SCANS = 10;
/** Searches that settle nothing come ever less often: by once more for each so many square metres searched, up to a limit. */
const BACKOFF_AREA = 10_000;
const MAX_BACKOFF = 8;

/** Decides when the map is worth searching. It saves work, and has no say in what is believed. */
export class SearchSchedule {
  /** The most that another place can have gained on the tracked pose: by the earlier views, and by each of the latest. */
  #earlier = 0;
  #latest = [0, 0, 0];
  /** That sum at the last search, and how far ahead the tracked pose then was. */
  #searchedAt = 0;
  #lead = Infinity;
  #scansUntilWork = 0;
  #worksUntilSearch = 0;
  #searchedArea = 0;

  get isInDoubt(): boolean {
    return this.#earlier > 0 || this.#latest[2] > USUAL_SHORTFALL;
  }

  /** The part of the latest shortfall that has held for three scans. */
  get shortfall(): number {
    return Math.min(...this.#latest);
  }

  /** Whether the next work should search the map, and not only weigh the known hypotheses again. */
  get wantsSearch(): boolean {
    return this.#worksUntilSearch <= 0;
  }

  /** While a pose is believed, work is due when a rival could have made up for its `handicap`. */
  isDue(isBelieved: boolean, handicap: number): boolean {
    if (!isBelieved) return this.#scansUntilWork <= 0;
    const gained = this.#earlier + this.shortfall - this.#searchedAt;
    return gained > this.#backoff * Math.min(handicap, Math.max(USUAL_SHORTFALL, this.#lead));
  }

  /** Tells whether a new doubt begins with this view. */
  add(shortfall: number, novelty: number): boolean {
    const isNew = shortfall > this.#latest[2] + JUMP;
    if (isNew || !this.isInDoubt) [this.#earlier, this.#searchedAt, this.#lead] = [0, 0, Infinity];
    if (isNew && this.#lead === Infinity) this.#searchedArea /= 2;
    this.#earlier = Math.max(0, this.#earlier + novelty * (shortfall - USUAL_SHORTFALL));
    this.#latest = [...this.#latest.slice(1), shortfall];
    this.#scansUntilWork--;
    return isNew;
  }

  noteView(): void {
    this.#scansUntilWork = 0;
  }

  hurry(): void {
    this.#scansUntilWork = this.#worksUntilSearch = 0;
  }

  /** `area` is the square metres that were searched, if any. */
  noteWork(area: number, lead: number): void {
    this.#searchedArea += area;
    this.#worksUntilSearch = (area > 0 ? this.#backoff : this.#worksUntilSearch) - 1;
    this.#scansUntilWork = RETRY_SCANS * this.#backoff;
    [this.#searchedAt, this.#lead] = [this.#earlier + this.shortfall, lead];
  }

  get #backoff(): number {
    return Math.min(MAX_BACKOFF, 1 + Math.floor(this.#searchedArea / BACKOFF_AREA));
  }
}
