import {
  bearing,
  distance,
  invert,
  norm,
  transformPoints,
  wrapAngle,
  type Point,
  type Pose,
} from '../math/pose.ts';
import type { Evidence, View } from './evidence.ts';
import { sightWalls } from './models/wall-sighting.ts';

/** The map is contradicted when this share of the beams that can test it, and at least so many, go through its walls. */
const CONTRADICTED = 0.25;
const MIN_BEAMS = 7;
/** With less than this share of the beams on the map, after a sudden change, the robot may have been carried into a nook. */
const POOR_FIT = 0.4;
/** The robot is lost after this many more suspect scans than sound ones. */
const PATIENCE = 4;
/** Nothing moves further than this from one scan to the next, in metres. */
const STRIDE = 0.4;
/** A correction of more than this, in metres or radians, is a leap. */
const LEAP = 0.15;

/** Tells "lost" from "crowded", scan by scan. */
export class LostWatch {
  #suspicion = 0;
  /** Scans left in which a sudden change of the whole view counts against the pose. */
  #shaken = 0;
  #last: View | undefined;
  #lastAgainst = 0;
  #lastHit = 0;
  readonly #leaps = new LeapWatch();

  /** Whether the last scans have left any doubt. */
  get isSuspicious(): boolean {
    return this.#suspicion > 0;
  }

  /** Whether the whole view has just changed at a stroke. */
  get isShaken(): boolean {
    return this.#shaken >= 0;
  }

  /** Tells whether the robot is lost. `step` is the motion since the last view, and `correction` how far beyond it the pose moved. */
  observe(view: View, step: Pose, correction: Pose, evidence: Evidence): boolean {
    const { beams, hit, crossed, short } = evidence;
    const fit = (hit + crossed) / (hit + crossed + short + evidence.through);
    // People are not straight, however suddenly they come.
    const seesStrangeWall = fit < POOR_FIT && sightWalls(view.returns, view.lidar).at(0)?.halfLength;
    // Such a wall is not made out in every scan.
    const poorFit = (seesStrangeWall || 0) > 0.4 || (fit < POOR_FIT && this.#shaken > 0);
    // One tight nook looks much like another, but no crowd hides three quarters of a full view at a stroke.
    const hasCollapsed = this.#lastHit > beams / 2 && hit < this.#lastHit / 4 && fit < POOR_FIT;
    // Someone who merely stands in the way never makes a beam go through a wall.
    // Where the returns bear the pose out, a wall that gives none is glass, or lies in a dead sector.
    const isBorneOut = view.returns.length === 0 || (hit >= 2 * MIN_BEAMS && fit > 0.8);
    const against = evidence.through + (isBorneOut ? 0 : evidence.missing);
    const contradiction = against < MIN_BEAMS ? 0 : against / (hit + crossed + evidence.beyond + against);
    const isSudden = contradiction > CONTRADICTED / 2 && against > 6 * this.#lastAgainst;
    // On open floor there are few walls to contradict. But a crowd only hides what was in sight; it does not remove it.
    const isAllStrange = hit === 0 && short >= MIN_BEAMS;
    const last = this.#last;
    const isSwapped = last && isAllStrange && this.#lastHit > 0 && countVanished(last, view, step) >= 3;
    if (last && (isSudden || isSwapped || hasCollapsed || (poorFit && hasJumped(last, view, step))))
      this.#shaken = PATIENCE + 1;
    [this.#last, this.#lastAgainst, this.#lastHit] = [view, against, hit];
    const wasMoved = this.#shaken-- > 0 && (poorFit || isAllStrange || contradiction > CONTRADICTED / 2);
    const isMisled = this.#leaps.observe(step, correction, evidence);
    // A crowd so dense that next to nothing of the map shows is a reason to stop as well.
    const isBlind = short > 0.7 * beams && fit < 0.1;
    const isSuspect = contradiction > CONTRADICTED || wasMoved || isMisled || isBlind;
    this.#suspicion = Math.max(0, this.#suspicion + (isSuspect ? 1 : -1));
    return this.#suspicion >= PATIENCE;
  }
}

/** A pose that has leapt to fit, and still fits worse than before, has merely found a like place. */
class LeapWatch {
  /** Scans left since a leap, and since one that was longer than the step, which no error of the wheels explains. */
  #leapt = 0;
  #thrown = 0;
  #usual = { misfit: 1, against: Infinity };

  observe(step: Pose, correction: Pose, { beams, short, through, missing }: Evidence): boolean {
    const sizeOf = ({ x, y, yaw }: Pose): number => Math.max(norm(x, y), Math.abs(yaw));
    if (sizeOf(correction) > LEAP) this.#leapt = PATIENCE + 1;
    if (sizeOf(correction) > LEAP + sizeOf(step)) this.#thrown = PATIENCE + 1;
    const against = through + missing;
    const misfit = (against + short) / beams;
    if (this.#leapt-- <= 0) this.#usual = { misfit, against };
    // People may add to the misfit meanwhile, but not to the beams through walls, so fewer of those will do.
    const isContradicted = this.#thrown-- > 0 && against > 2 * this.#usual.against + 0.03 * beams;
    return isContradicted || misfit > this.#usual.misfit + 0.12;
  }
}

/** Whether most of what either of two views holds has no counterpart in the other. */
function hasJumped(before: View, after: View, step: Pose): boolean {
  const old = transformPoints(invert(step), before.returns);
  // Far returns are sparse, and come and go at the edge of the range.
  const isNear = ({ x, y }: Point): boolean => norm(x, y) < after.reach;
  const strays = (points: readonly Point[], others: readonly Point[]): number =>
    points.filter((a) => isNear(a) && !others.some((b) => norm(a.x - b.x, a.y - b.y) < STRIDE)).length;
  const count = strays(old, after.returns) + strays(after.returns, old);
  return count >= 2 * MIN_BEAMS && count > 0.45 * [...old, ...after.returns].filter(isNear).length;
}

/** How many of the earlier returns the lidar now looks through, with nothing near that could have stepped from there. */
function countVanished(before: View, after: View, step: Pose): number {
  return transformPoints(invert(step), before.returns).filter(
    (point) =>
      distance(point, after.lidar) < after.reach &&
      after.returns.every((other) => distance(point, other) > STRIDE) &&
      after.silent.some((direction) => Math.abs(wrapAngle(direction - bearing(after.lidar, point))) < 0.03),
  ).length;
}
