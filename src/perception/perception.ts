import { distance, wrapAngle, type Point, type Pose } from '../math/pose.ts';
import { Meaning, type Beams } from './beams.ts';
import { DeadSectors, type MappedRanges } from './dead-sectors.ts';
import { SECTORS, wrapSector } from './range-image.ts';
import { SelfFilter, type BodyShape } from './self-filter.ts';
import { SpeckleFilter } from './speckle-filter.ts';
import { BLIND_RANGE, type Sweep } from './sweep.ts';

/** Earlier scans that are kept. */
const HISTORY = 4;
/** All that the robot drives into passes within this many sectors of its way, while it is still 0.4 m off. */
const CONE = 20;
/** A narrower shadow, in sectors, hides nothing wider than 6 cm at 0.3 m. */
const SHADOW = 12;

/** A lidar is covered if less than this share of its beams get further than this many metres. */
const LEAST_SEEING = 0.05;
const COVERED = BLIND_RANGE + 0.04;

/** How far the lidar can vouch for the floor, in metres from itself: Infinity unless something is wrong. */
export interface Sight {
  readonly ahead: number;
  readonly behind: number;
  /** Whether it sees nothing in any direction, and if so whether that is because its ranges no longer change. */
  readonly isBlind: boolean;
  readonly isFrozen: boolean;
}

export const FULL_SIGHT: Sight = { ahead: Infinity, behind: Infinity, isBlind: false, isFrozen: false };

/** One scan, placed and understood. */
export interface Observation {
  /** The number of a lidar that only watches for obstacles, from 1. The main lidar has none. */
  readonly lidar?: number;
  readonly stamp: number;
  readonly sweep: Sweep;
  /** At the stamp. */
  readonly odomFromBase: Pose;
  readonly sight: Sight;
  /** If this scan showed that some earlier hits were the robot's own: a test for them, in the base frame of their time. */
  readonly retraction?: (point: Point) => boolean;
}

/** Gives each beam of each scan its meaning, and learns what is wrong with the lidar. */
export class Perception {
  sight = FULL_SIGHT;
  readonly #selfFilter = new SelfFilter();
  readonly #speckleFilter = new SpeckleFilter();
  readonly #deadSectors = new DeadSectors();
  /** The sectors that the driver has ever sent. An LDS-02 leaves out the silent ones at either end. */
  readonly #isScanned = new Uint8Array(SECTORS);
  /** How far each sector of the last scan could see. */
  readonly #reach = new Float32Array(SECTORS);
  #earlier: Beams[] = [];
  /** Where the robot was when its ranges last changed. */
  #changedAt: Pose | undefined;

  readonly #doubtsSilence: boolean;

  /** Without `doubtsSilence`, every silent beam counts as clear: for a user that learns the dead sectors by itself. */
  constructor(doubtsSilence = true) {
    this.#doubtsSilence = doubtsSilence;
  }

  get retraction(): Observation['retraction'] {
    const lidar = this.#earlier.at(0)?.lidar;
    return lidar && this.#selfFilter.hasLearned ? (point) => this.#selfFilter.holds(point, lidar) : undefined;
  }

  /** `time` is in seconds, above zero and never going back. */
  interpret(beams: Beams, body: BodyShape, time: number, mapped?: MappedRanges): void {
    if (this.#isFrozen(beams)) {
      beams.meanings.fill(Meaning.unknown);
      beams.image.nearest.fill(NaN);
      this.sight = { ahead: 0, behind: 0, isBlind: true, isFrozen: true };
      return;
    }
    this.#selfFilter.mark(beams, body);
    this.#speckleFilter.mark(beams, this.#earlier);
    if (this.#doubtsSilence) this.#deadSectors.mark(beams, this.#earlier, time, mapped);
    this.sight = this.#sightOf(beams);
    // What a covered lidar returns is its cover.
    if (this.sight.isBlind)
      beams.meanings.forEach(
        (_, i) => (beams.meanings[i] = beams.ranges[i] < Infinity ? Meaning.ownBody : Meaning.unknown),
      );
    this.#earlier = [beams, ...this.#earlier.slice(0, HISTORY - 1)];
  }

  /** After a jump of the frame that the scans are placed in. What it has learned about the lidar still holds. */
  restart(): void {
    [this.#earlier, this.#changedAt] = [[], undefined];
    this.#selfFilter.restart();
    this.#deadSectors.restart();
  }

  /** A person has said where the robot is, so what it saw before need not be in sight any more. */
  forgetExpectations(): void {
    this.#earlier = [];
    this.#deadSectors.reset();
  }

  /** Real ranges always jitter, but a simulator's may not while the robot stands. */
  #isFrozen({ ranges, pose }: Beams): boolean {
    const last = this.#earlier.at(0)?.ranges;
    const isRepeat =
      last?.length === ranges.length &&
      ranges.every((range, i) => range === last[i]) &&
      ranges.filter((range) => range < Infinity).length >= SHADOW;
    if (!isRepeat || !this.#changedAt) this.#changedAt = pose;
    const turn = Math.abs(wrapAngle(pose.yaw - this.#changedAt.yaw));
    return isRepeat && (this.sight.isFrozen || distance(pose, this.#changedAt) + turn / 2 > 0.06);
  }

  #sightOf({ count, meanings, ranges, sectors, width }: Beams): Sight {
    const reach = this.#reach.fill(Infinity);
    const isScanned = this.#isScanned;
    const isAllScanned = !isScanned.includes(0);
    let seeing = 0;
    for (let i = 0; i < count; i++) {
      for (let k = -width; k <= width && !isAllScanned; k++) isScanned[wrapSector(sectors[i] + k)] = 1;
      if (meanings[i] === Meaning.ownBody)
        for (let k = -(width >> 1); k <= width >> 1; k++) reach[wrapSector(sectors[i] + k)] = ranges[i];
      else if (meanings[i] !== Meaning.unknown && meanings[i] !== Meaning.speckle && ranges[i] > COVERED)
        seeing++;
    }
    const isBlind = seeing < LEAST_SEEING * count;
    for (let sector = 0; sector < SECTORS; sector++)
      if (isBlind || !isScanned[sector] || this.#deadSectors.isDead(sector)) reach[sector] = 0;
    return { ahead: sightAlong(reach, 0), behind: sightAlong(reach, SECTORS / 2), isBlind, isFrozen: false };
  }
}

/** The range at which the nearest wide shadow near a sector begins. */
function sightAlong(reach: Float32Array, middle: number): number {
  let least = Infinity;
  for (let first = middle - CONE - SHADOW / 2; first <= middle + CONE - SHADOW / 2; first++) {
    let furthest = 0;
    for (let k = 0; k < SHADOW && furthest < Infinity; k++)
      furthest = Math.max(furthest, reach[wrapSector(first + k)]);
    least = Math.min(least, furthest);
  }
  return least;
}
