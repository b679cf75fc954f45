import { between, distance, IDENTITY, transformPoint, type Point } from '../math/pose.ts';
import { Meaning, type Beams } from './beams.ts';
import { sectorOf, SECTORS, SECTORS_PER_RADIAN, wrapSector } from './range-image.ts';
import { BLIND_RANGE, SILENT_BEAM_RANGE } from './sweep.ts';
import { Viewpoint } from './viewpoint.ts';

/** Silence is suspect once this many of its sectors lack a return that was expected. */
const LEAST_MISSING = 5;
/** Fewer are forgotten after this many seconds. */
const PATIENCE = 2;
/** What has turned up within this many metres of something that has gone is that thing, which moved. */
const STRIDE = 0.45;
/** What is no wider than this, in metres, can be carried off. */
const PORTABLE = 0.9;
/** A mapped wall within this many metres of one that gives no return is taken to be of the same stuff. */
const SAME_WALL = 0.5;
const MAX_SILENT_WALLS = 400;
/** A return within this many metres of the range that the map gives is that wall. */
const WALL_DEPTH = 0.12;
/** In radians. */
const SHORT_GAP = 0.4;

/** The range to the nearest mapped wall in each sector, or Infinity. */
export type MappedRanges = Float32Array;

/**
 * Tells silent beams that found room from those of a lidar that may be blind. A run of silent sectors is suspect when
 * some of them should have had a return: from something that stood there a moment ago, or from a wall on the map.
 * A sector is above suspicion again as soon as it gives a return.
 */
export class DeadSectors {
  readonly #returnedAt = new Float64Array(SECTORS).fill(-Infinity);
  /** When each sector first lacked a return that earlier scans, or the map, had promised; NaN if it has not. */
  readonly #vanishedAt = new Float64Array(SECTORS).fill(NaN);
  readonly #unmetAt = new Float64Array(SECTORS).fill(NaN);
  /** The mapped place that each lacked, in the fixed frame. */
  readonly #unmet = new Array<Point | undefined>(SECTORS);
  /** Mapped places that a working sector got no return from: glass, or furniture that has gone. */
  #silentWalls: Point[] = [];
  readonly #isDead = new Uint8Array(SECTORS);
  /** For the last scan: which sectors were silent, and from which sector each direction of the corrected scan was looked at. */
  readonly #isSilent = new Uint8Array(SECTORS);
  readonly #sectorAt = new Uint16Array(SECTORS);

  /** Whether the lidar may be blind in a sector on the robot. */
  isDead(sector: number): boolean {
    return this.#isDead[sector] === 1;
  }

  /** Drops all suspicion, as when a person says that the robot was moved. */
  reset(): void {
    this.#vanishedAt.fill(NaN);
    this.#unmetAt.fill(NaN);
    this.#unmet.fill(undefined);
    this.#isDead.fill(0);
    this.restart();
  }

  /** Drops what rests on the old odometry. */
  restart(): void {
    this.#silentWalls = [];
  }

  /** `earlier` are the last few scans, the latest first. */
  mark(beams: Beams, earlier: readonly Beams[], time: number, mapped?: MappedRanges): void {
    const { count, meanings, sectors, directions, width } = beams;
    const [isSilent, sectorAt] = [this.#isSilent.fill(1), this.#sectorAt];
    for (let sector = 0; sector < SECTORS; sector++) sectorAt[sector] = sector;
    for (let i = 0; i < count; i++) {
      if (meanings[i] === Meaning.clear) sectorAt[sectorOf(directions[i])] = sectors[i];
      if (meanings[i] === Meaning.clear || meanings[i] === Meaning.speckle) continue;
      // A cover that is almost too near to measure answers now and then, which shows nothing about the room.
      if (meanings[i] === Meaning.ownBody && beams.ranges[i] < BLIND_RANGE) continue;
      for (let k = -(width >> 1); k <= width >> 1; k++) this.#noteReturn(wrapSector(sectors[i] + k), time);
    }
    for (const seen of vanishedSectors(beams, earlier))
      if (isSilent[sectorAt[seen]]) this.#vanishedAt[sectorAt[seen]] ||= time;
    if (mapped && fitsMap(beams, mapped))
      this.#compareWithMap(beams, mapped, (seen) => (isSilent[sectorAt[seen]] ? sectorAt[seen] : -1), time);

    this.#isDead.fill(0);
    this.#markTooNear(beams);
    const isMissed = (at: number): boolean => at > 0;
    if (!this.#vanishedAt.some(isMissed) && !this.#unmetAt.some(isMissed)) return;
    for (const run of runsOf(isSilent)) this.#judge(run, time);
    for (let i = 0; i < count; i++)
      if (meanings[i] === Meaning.clear && this.#isDead[sectors[i]]) meanings[i] = Meaning.unknown;
  }

  /** A short gap in a surface that is almost too near to measure is where it is too near. */
  #markTooNear({ count, meanings, ranges, sectors, spacing }: Beams): void {
    for (let i = 0, last = -1; i < count; i++) {
      if (ranges[i] === Infinity) continue;
      const isNear = ranges[i] < BLIND_RANGE + 0.04;
      for (let k = last + 1; isNear && last >= 0 && k < i && (i - last) * spacing < SHORT_GAP; k++) {
        meanings[k] = Meaning.unknown;
        this.#isDead[sectors[k]] = 1;
      }
      last = isNear ? i : -1;
    }
  }

  #noteReturn(sector: number, time: number): void {
    const unmet = this.#unmet[sector];
    if (unmet) this.#addSilentWall(unmet);
    this.#isSilent[sector] = 0;
    this.#returnedAt[sector] = time;
    this.#vanishedAt[sector] = this.#unmetAt[sector] = NaN;
    this.#unmet[sector] = undefined;
  }

  #addSilentWall(place: Point): void {
    if (this.#isNearSilentWall(place, SAME_WALL / 3)) return;
    if (this.#silentWalls.push(place) > MAX_SILENT_WALLS) this.#silentWalls.shift();
  }

  #isNearSilentWall(place: Point, metres = SAME_WALL): boolean {
    return this.#silentWalls.some((wall) => distance(wall, place) < metres);
  }

  /** `silentSectorAt` gives −1 for a direction that had a return. */
  #compareWithMap(
    beams: Beams,
    mapped: MappedRanges,
    silentSectorAt: (seen: number) => number,
    time: number,
  ): void {
    const view = new Viewpoint(beams, IDENTITY);
    this.#silentWalls = this.#silentWalls.filter(({ x, y }) => !view.lookAt(x, y).isSeen);
    const isPromised = (seen: number): boolean =>
      mapped[wrapSector(seen)] > 2 * BLIND_RANGE && mapped[wrapSector(seen)] < SILENT_BEAM_RANGE;
    for (let seen = 0; seen < SECTORS; seen++) {
      const sector = silentSectorAt(seen);
      if (sector < 0 || !isPromised(seen) || !isPromised(seen - 3) || !isPromised(seen + 3)) continue;
      if (beams.image.nearestAround(seen, 3) < Infinity) continue;
      const direction = { ...beams.lidar, yaw: seen / SECTORS_PER_RADIAN };
      const place = transformPoint(beams.pose, transformPoint(direction, { x: mapped[seen], y: 0 }));
      if (this.#isNearSilentWall(place)) this.#addSilentWall(place);
      else [this.#unmet[sector], this.#unmetAt[sector]] = [place, this.#unmetAt[sector] || time];
    }
    this.#unmet.forEach((place, sector) => {
      if (place && this.#isNearSilentWall(place))
        [this.#unmet[sector], this.#unmetAt[sector]] = [undefined, NaN];
    });
  }

  /** Whatever silenced some of a run may have silenced all of it, but for the sectors that have returned since. */
  #judge(run: readonly number[], time: number): void {
    const missedAt = (sector: number): number => this.#vanishedAt[sector] || this.#unmetAt[sector];
    const times = run.map(missedAt).filter((at) => !Number.isNaN(at));
    if (times.length >= LEAST_MISSING) {
      const since = times.sort((a, b) => a - b)[times.length >> 1];
      for (const sector of run)
        this.#isDead[sector] |= Number(missedAt(sector) > 0 || this.#returnedAt[sector] < since);
    } else {
      for (const sector of run)
        if (time - this.#vanishedAt[sector] > PATIENCE) this.#vanishedAt[sector] = NaN;
    }
  }
}

/** Where many beams end well beyond the mapped walls, the pose is off, as after a slip, and the map promises nothing. */
function fitsMap({ count, meanings, directions, distances }: Beams, mapped: MappedRanges): boolean {
  let [onWalls, beyond] = [0, 0];
  for (let i = 0; i < count; i++) {
    const excess = distances[i] - mapped[sectorOf(directions[i])];
    if (meanings[i] !== Meaning.hit || excess < -WALL_DEPTH) continue;
    if (excess > WALL_DEPTH) beyond++;
    else onWalls++;
  }
  return beyond <= onWalls / 3;
}

/** The runs of set flags round the circle. */
function runsOf(flags: Uint8Array): number[][] {
  const start = Math.max(0, flags.indexOf(0));
  const runs: number[][] = [[]];
  for (let k = 0; k < SECTORS; k++) {
    const sector = (start + k) % SECTORS;
    if (flags[sector]) runs[runs.length - 1].push(sector);
    else if (runs[runs.length - 1].length > 0) runs.push([]);
  }
  return runs;
}

/** The directions in which something stood in the earlier scans, and nothing returns now. */
function vanishedSectors(beams: Beams, earlier: readonly Beams[]): number[] {
  if (earlier.length < 2) return [];
  const [last, oldest] = [earlier[0], earlier[earlier.length - 1]];
  const [now, before] = [beams, oldest].map((scan) => new Viewpoint(scan, last.pose));
  const turn = beams.pose.yaw - last.pose.yaw;
  const gone: (Point & { sector: number })[] = [];
  for (let i = 0; i < last.count; i++) {
    if (last.meanings[i] !== Meaning.hit || last.distances[i] > SILENT_BEAM_RANGE) continue;
    if (beams.image.nearest[sectorOf(last.directions[i] - turn)] < Infinity) continue;
    const [x, y] = [last.x[i], last.y[i]];
    // What falls behind may fade, and what comes too near is lost to sight.
    const isInReach = now.lookAt(x, y).range > BLIND_RANGE + 0.03 && now.range < last.distances[i] + 0.03;
    if (isInReach && now.isSilent && before.lookAt(x, y).isSeen) gone.push({ x, y, sector: now.sector });
  }
  if (gone.length === 0) return [];

  const then = new Viewpoint(last, beams.pose);
  const lastFromNow = between(last.pose, beams.pose);
  const arrivals: Point[] = [];
  let hits = 0;
  for (let i = 0; i < beams.count; i++) {
    if (beams.meanings[i] !== Meaning.hit) continue;
    hits++;
    if (then.lookAt(beams.x[i], beams.y[i]).isSeenThrough)
      arrivals.push(transformPoint(lastFromNow, { x: beams.x[i], y: beams.y[i] }));
  }
  // With nothing else in sight, one small thing that is taken away could never be told from a blind lidar.
  if (
    hits === 0 &&
    gone.every((point) => distance(point, gone[0]) < PORTABLE) &&
    countHits(last) < gone.length + 10
  )
    return [];
  return gone
    .filter((point) => arrivals.every((arrival) => distance(arrival, point) > STRIDE))
    .map(({ sector }) => sector);
}

function countHits({ meanings }: Beams): number {
  return meanings.reduce((sum, meaning) => sum + Number(meaning === Meaning.hit), 0);
}
