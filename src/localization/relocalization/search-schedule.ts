/** A right pose may fall short by this much in each view, for the map's small errors. */
const USUAL_SHORTFALL = 3;
/** A shortfall that grows by this much from one scan to the next has a new cause. */
const JUMP = 10;
/** A robot that stands weighs its hypotheses again after this many scans: people may have left. */
const RETRY_SCANS = 10;
/** Searching this many square metres in vain doubles the wait for the next search, up to once for each so many. */
const [DOUBLING_AREA, AREA_PER_WAIT] = [3000, 500];

/** Decides when the map is worth searching. It saves work, and has no say in what is believed. */
export class SearchSchedule {
  /** The map is searched when this runs out. Until then, work only weighs the known hypotheses again. */
  worksUntilSearch = 0;
  scansUntilWork = 0;
  /** The most that another place can have gained on the tracked pose: by the earlier views, and by each of the latest. */
  #earlier = 0;
  #latest = [0, 0, 0];
  /** That sum at the last search, and how far ahead of its rivals the tracked pose then was. */
  #last = { gain: 0, lead: Infinity };
  #backoff = 1;

  get isInDoubt(): boolean {
    return this.#earlier > 0 || this.#latest[2] > USUAL_SHORTFALL;
  }

  /** Whether a search may be repeated at once. On a very large map that would take all of the computer's time. */
  get isSearchCheap(): boolean {
    return this.#backoff < RETRY_SCANS;
  }

  /** The part of the latest shortfall that has held for three scans. */
  get shortfall(): number {
    return Math.min(...this.#latest);
  }

  /** Whether a rival could by now have made up for the tracked pose's lead, or a new one for its `handicap`. */
  mayBeOvertaken(handicap: number): boolean {
    const lead = Math.min(handicap, Math.max(USUAL_SHORTFALL, this.#last.lead));
    return this.#earlier + this.shortfall - this.#last.gain > this.#backoff * lead;
  }

  /** Tells whether the earlier views have become useless: since the view has changed at a stroke, or they left no doubt. */
  add(shortfall: number, novelty: number): boolean {
    const isSudden = shortfall > this.#latest[2] + JUMP;
    const isNew = isSudden || !this.isInDoubt;
    if (isNew) [this.#earlier, this.#last] = [0, { gain: 0, lead: Infinity }];
    if (isSudden) this.#backoff = 1;
    this.#earlier = Math.max(0, this.#earlier + novelty * (shortfall - USUAL_SHORTFALL));
    this.#latest = [...this.#latest.slice(1), shortfall];
    this.scansUntilWork--;
    return isNew;
  }

  /** `area` is the square metres that were searched, if any. */
  noteWork(area: number, lead: number): void {
    if (area > 0)
      this.#backoff = Math.min(1 + area / AREA_PER_WAIT, this.#backoff * (1 + area / DOUBLING_AREA));
    this.worksUntilSearch = (area > 0 ? Math.floor(this.#backoff) : this.worksUntilSearch) - 1;
    this.scansUntilWork = RETRY_SCANS;
    this.#last = { gain: this.#earlier + this.shortfall, lead };
  }
}
