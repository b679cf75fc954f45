import type { Job } from '../math/job.ts';
import { diagonal } from '../math/matrix3.ts';
import { between, compose, distance, norm, wrapAngle, type Pose } from '../math/pose.ts';
import { align, type Alignment } from '../perception/align.ts';
import { Correlator, searchPoints, type SearchWindow } from '../perception/correlate.ts';
import type { KeyframeGraph } from './keyframe-graph.ts';
import type { SurfelMap } from '../perception/surfel-map.ts';

/** A guess that leaves the match almost wholly to the scan. */
export const WEAK_PRIOR = diagonal(4, 4, 4);

/** Keyframes in the map that a search matches against. */
const MAP_KEYFRAMES = 40;
const MIN_SCORE = 0.5;
/** Any other pose must score below this share of the best. */
const RIVAL_SHARE = 0.92;
const MIN_FIT = 0.5;
const MIN_GRIP = 8;
const FIRM_GRIP = 25;

/** How far two places can have drifted apart after some metres of travel between them. */
export function driftAfter(metres: number): { reach: number; turn: number } {
  return { reach: Math.min(15, 0.4 + 0.04 * metres), turn: Math.min(0.5, 0.08 + 0.002 * metres) };
}

/** Where some surroundings lie on the stretch of the graph around a node, if they fit there well and in only one way. */
export function* locate(
  graph: KeyframeGraph,
  node: number,
  surroundings: SurfelMap,
  window: SearchWindow,
  isAllowed?: (node: number) => boolean,
): Job<Alignment | undefined> {
  const points = searchPoints(surroundings.surfels, 120, surroundings.count);
  if (points.length < 25) return undefined;
  const map = graph.surfaces(graph.stretch(node, MAP_KEYFRAMES, isAllowed));
  yield;
  const correlator = new Correlator(map, points, window);
  const best = yield* correlator.best(MIN_SCORE);
  if (!best || (yield* correlator.best(RIVAL_SHARE * best.score, best.pose))) return undefined;
  const match = align(map, surroundings.surfels.subarray(0, 4 * surroundings.count), best.pose, WEAK_PRIOR);
  return match.fit >= MIN_FIT && match.grip >= MIN_GRIP ? match : undefined;
}

/** A claim that a node really lies at a pose relative to an older one. */
export interface Sighting {
  readonly node: number;
  readonly older: number;
  readonly measured: Pose;
  readonly fit: number;
  readonly grip: number;
  /** How far the search went, in metres. */
  readonly reach: number;
}

/** Keyframes for which a sighting is kept. */
const SIGHTING_LIFETIME = 40;

/**
 * Holds sightings until enough of them agree. One look-alike place can fool a match; it seldom fools several that
 * are made from different spots in just the same way.
 */
export class LoopVerifier {
  #sightings: Sighting[] = [];

  /**
   * Gives the sightings that agree with this one, itself included, once they are evidence enough for so large a
   * correction. A sighting's evidence is 0 at the least fit that counts, and 1 for a good one.
   */
  add(sighting: Sighting, poses: readonly Pose[]): { sightings: Sighting[]; evidence: number } | undefined {
    const implied = ({ node, older, measured }: Sighting): Pose =>
      compose(compose(poses[older], measured), between(poses[node], poses[sighting.node]));
    const claim = implied(sighting);
    this.#sightings = [
      ...this.#sightings.filter(({ node }) => sighting.node - node < SIGHTING_LIFETIME),
      sighting,
    ];
    const agreeing = this.#sightings.filter((other) => {
      const { x, y, yaw } = between(claim, implied(other));
      return (
        norm(x, y) < 0.15 + 0.02 * distance(poses[other.node], poses[sighting.node]) && Math.abs(yaw) < 0.04
      );
    });
    const correction =
      distance(claim, poses[sighting.node]) + 5 * Math.abs(wrapAngle(claim.yaw - poses[sighting.node].yaw));
    const weigh = (sightings: readonly Sighting[]): number =>
      sightings.reduce(
        (sum, { fit, grip }) => sum + Math.min(1, (fit - MIN_FIT) / 0.25) * Math.min(1, grip / FIRM_GRIP),
        0,
      );
    // Where matches contradict each other the place is repetitive, and each counts for less.
    const evidence =
      weigh(agreeing) - weigh(this.#sightings.filter((other) => !agreeing.includes(other))) / 2;
    // A wide search offers more chances of a look-alike, even one that happens to be near.
    const doubt = Math.max(correction, sighting.reach / 5);
    return evidence >= (doubt < 0.3 ? 0 : doubt < 1.5 ? 1.1 : 2.1)
      ? { sightings: agreeing, evidence }
      : undefined;
  }

  /** Once a loop is closed, what was seen before it proves nothing more. */
  clear(): void {
    this.#sightings = [];
  }
}
