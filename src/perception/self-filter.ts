import type { Footprint } from '../math/footprint.ts';
import { between, norm, type Point } from '../math/pose.ts';
import { Meaning, type Beams } from './beams.ts';
import { sectorOf, SECTORS } from './range-image.ts';
import { rangeTolerance, Viewpoint } from './viewpoint.ts';

/** A polygon, or else a circle. `radius` holds either. */
export interface BodyShape {
  readonly radius: number;
  readonly footprint?: Footprint;
}

/** From a base-frame point to the body; negative inside. */
export function distanceToBody({ radius, footprint }: BodyShape, x: number, y: number): number {
  return footprint ? footprint.distanceTo(x, y) : norm(x, y) - radius;
}

/** Noise puts returns from the body's edge this many metres outside it. */
const SKIN = 0.005;
/** Two ranges to one part of the body may differ by this many metres. */
const EDGE_NOISE = 0.03;
/** A range must hold for this many scans to be learned, and fail for this many to be given up. */
const STEADY_SCANS = 3;
const FORGETTING_SCANS = 5;
/** So many returns must show that the robot really moved. If its wheels only spin, the whole room goes along with it. */
const WITNESSES = 10;
/** Within this many metres of the lidar, a thing may be the robot's own even if nothing else is in sight. */
const ARM_LENGTH = 0.4;

/** A sector's run of like ranges. It has none while its range is NaN. */
interface Run {
  range: number;
  /** The scan and the beam that it began with. */
  since: Beams | undefined;
  beam: number;
  scans: number;
  misses: number;
  isAttached: boolean;
}

/**
 * Finds the returns that go along with the robot. Those within its body do. Any other is learned: its range stays the
 * same while the robot moves, although the lidar sees through the place where it was, or saw through where it is.
 */
export class SelfFilter {
  /** Whether the last scan taught it something. */
  hasLearned = false;
  readonly #runs = Array.from({ length: SECTORS }, (): Run => ({
    range: NaN,
    since: undefined,
    beam: 0,
    scans: 0,
    misses: 0,
    isAttached: false,
  }));
  /** Each sector's nearest hit in the last scan, or −1. */
  readonly #nearest = new Int32Array(SECTORS);

  /** For each sector: the range of its last return from within the body, and a fading count of those. */
  readonly #innerRange = new Float32Array(SECTORS);
  readonly #innerCount = new Float32Array(SECTORS);

  mark(beams: Beams, body: BodyShape): void {
    const { count, meanings, ranges, sectors, lidar } = beams;
    const reach = body.radius + EDGE_NOISE + norm(lidar.x, lidar.y);
    const nearest = this.#nearest.fill(-1);
    for (let sector = 0; sector < SECTORS; sector++) this.#innerCount[sector] *= 0.9;
    for (let i = 0; i < count; i++) {
      if (ranges[i] < reach) {
        const heading = beams.headingOf(i);
        const [x, y] = [lidar.x + ranges[i] * Math.cos(heading), lidar.y + ranges[i] * Math.sin(heading)];
        if (this.#isOnBody(sectors[i], ranges[i], distanceToBody(body, x, y))) meanings[i] = Meaning.ownBody;
      }
      const rival = nearest[sectors[i]];
      if (meanings[i] === Meaning.hit && (rival < 0 || ranges[i] < ranges[rival])) nearest[sectors[i]] = i;
    }
    if (!this.#learn(beams)) return;
    for (let i = 0; i < count; i++)
      if (meanings[i] === Meaning.hit && this.#isAttached(sectors[i], ranges[i]))
        meanings[i] = Meaning.ownBody;
  }

  /** Whether a base-frame point lies on something that was learned. */
  holds(point: Point, lidar: Point): boolean {
    const [ahead, left] = [point.x - lidar.x, point.y - lidar.y];
    return this.#isAttached(sectorOf(Math.atan2(left, ahead)), norm(ahead, left));
  }

  /** Keeps what was learned, and drops what rests on the old odometry. */
  restart(): void {
    for (const run of this.#runs) if (!run.isAttached) run.range = NaN;
  }

  /** A post at the very edge of the body is measured inside it in most scans, and just outside in some. */
  #isOnBody(sector: number, range: number, gap: number): boolean {
    if (gap >= SKIN) return this.#innerCount[sector] > 2 && range < this.#innerRange[sector] + EDGE_NOISE;
    this.#innerRange[sector] = range;
    this.#innerCount[sector]++;
    return true;
  }

  #isAttached(sector: number, range: number): boolean {
    for (let near = sector + SECTORS - 2; near <= sector + SECTORS + 2; near++) {
      const run = this.#runs[near % SECTORS];
      if (run.isAttached && Math.abs(range - run.range) < 1.3 * rangeTolerance(range)) return true;
    }
    return false;
  }

  /** Tells whether anything is attached. */
  #learn(beams: Beams): boolean {
    const motions = new Map<Beams, Motion>();
    let isAnyAttached = false;
    this.hasLearned = false;
    for (let sector = 0; sector < SECTORS; sector++) {
      const beam = this.#nearest[sector];
      const range = beam < 0 ? NaN : beams.ranges[beam];
      const run = this.#runs[sector];
      if (run.since && Math.abs(range - run.range) < rangeTolerance(run.range)) {
        run.misses = 0;
        if (run.isAttached) run.range += 0.1 * (range - run.range);
        else if (++run.scans >= STEADY_SCANS) {
          const motion = motions.get(run.since) ?? new Motion(run.since, beams);
          motions.set(run.since, motion);
          run.isAttached = motion.carries(run.beam, beam);
          this.hasLearned ||= run.isAttached;
        }
      } else if (!outlasts(run, range)) {
        run.range = range;
        run.since = beams;
        run.beam = beam;
        run.scans = 1;
        run.misses = 0;
        run.isAttached = false;
      }
      isAnyAttached ||= run.isAttached;
    }
    return isAnyAttached;
  }
}

/** Whether a run goes on past another range. Whatever comes in front of an attached thing only hides it. */
function outlasts(run: Run, range: number): boolean {
  return run.isAttached
    ? range < run.range || ++run.misses < FORGETTING_SCANS
    : run.scans > 1 && ++run.misses < 2;
}

/** The robot's motion between two scans. */
class Motion {
  readonly #before: Beams;
  readonly #after: Beams;
  readonly #fromBefore: Viewpoint;
  readonly #fromAfter: Viewpoint;
  readonly #metres: number;
  readonly #radians: number;
  #isWitnessed: boolean | undefined;

  constructor(before: Beams, after: Beams) {
    const step = between(before.pose, after.pose);
    this.#before = before;
    this.#after = after;
    this.#fromBefore = new Viewpoint(before, after.pose);
    this.#fromAfter = new Viewpoint(after, before.pose);
    this.#metres = norm(step.x, step.y);
    this.#radians = Math.abs(step.yaw);
  }

  /** Whether two like returns, one of each scan, can only be one thing that went along with the robot. */
  carries(first: number, second: number): boolean {
    const [before, after] = [this.#before, this.#after];
    const range = after.ranges[second];
    // It must have gone clearly further than its range may have changed unnoticed.
    if (this.#metres + this.#radians * range < 2 * rangeTolerance(range)) return false;
    const isRefuted =
      isClearlyPassed(before, this.#fromBefore.lookAt(after.x[second], after.y[second])) ||
      isClearlyPassed(after, this.#fromAfter.lookAt(before.x[first], before.y[first]));
    return isRefuted && (this.#isWitnessed ??= this.#hasWitnesses());
  }

  /** Counts the returns that have moved in the lidar's view just as things that stand still would. */
  #hasWitnesses(): boolean {
    const { count, meanings, distances, directions, x, y } = this.#after;
    let [witnesses, isAnythingFar] = [0, false];
    for (let i = 0; i < count; i++) {
      if (meanings[i] !== Meaning.hit) continue;
      isAnythingFar ||= distances[i] > ARM_LENGTH;
      const isUnchanged = this.#before.image.holds(
        sectorOf(directions[i]),
        1,
        distances[i],
        rangeTolerance(distances[i]),
      );
      if (!isUnchanged && this.#fromBefore.lookAt(x[i], y[i]).isSeen) witnesses++;
    }
    return witnesses >= WITNESSES || !isAnythingFar;
  }
}

/** Silence counts only close by: nothing returns from too near, and a wall beside the way may just have passed out of range. */
function isClearlyPassed(beams: Beams, view: Viewpoint): boolean {
  const seen = beams.image.nearestAround(view.sector, 2);
  return (
    view.isSeenThrough &&
    (seen < Infinity
      ? seen > view.range + 1.5 * rangeTolerance(view.range)
      : view.range > 0.17 && view.range < 2 * ARM_LENGTH)
  );
}
