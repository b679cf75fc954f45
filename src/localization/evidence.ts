import { norm, transformPoint, type Point, type Pose } from '../math/pose.ts';
import { evenSubset } from '../math/subset.ts';
import { SILENT_BEAM_RANGE, type Sweep } from '../perception/sweep.ts';
import type { SurfaceMap } from './models/surface-map.ts';

/** Degrees between the beams that are looked at. */
const SPACING = 3;
const DEGREE = Math.PI / 180;

/** A sweep thinned for comparing with a map, in the base frame. */
export interface View {
  readonly lidar: Point;
  readonly returns: readonly Point[];
  /** Directions with no return, and the metres up to which that means that nothing is there. */
  readonly silent: readonly number[];
  readonly reach: number;
}

/** How many beams say what about a pose. People can shorten a beam, but never lengthen it. */
export interface Evidence {
  readonly beams: number;
  /** Ended on a mapped surface; and did so only after passing through another. */
  readonly hit: number;
  readonly crossed: number;
  /** Ended on open floor; at the edge of unmapped space or in it; and of those, well within it. */
  readonly short: number;
  readonly unmapped: number;
  readonly beyond: number;
  /** Passed through a mapped wall, and did not come back from one. */
  readonly through: number;
  readonly missing: number;
}

/** How far a lidar can be relied on to see, given the longest range that it has been seen to measure. */
export function reachOf(farthest: number): number {
  return Math.max(SILENT_BEAM_RANGE, Math.min(6, 0.85 * farthest));
}

export function toView(sweep: Sweep, farthest: number): View {
  const silent: number[] = [];
  let answered = 0;
  for (let degrees = -179.5; degrees < 180; degrees += SPACING) {
    const seen = [-1, 0, 1].map((aside) => sweep.rangeTowards((degrees + aside) * DEGREE));
    if (seen.every((range) => range === Infinity)) silent.push(degrees * DEGREE);
    else if (!Number.isNaN(seen[1])) answered++;
  }
  return {
    lidar: sweep.lidarInBase,
    returns: evenSubset(sweep.points, answered),
    silent,
    reach: reachOf(farthest),
  };
}

/** Compares a view with the map, from a grid-frame pose that may be `slack` metres off. */
export function weighView(surfaces: SurfaceMap, view: View, pose: Pose, slack = 0): Evidence {
  const lidar = transformPoint(pose, view.lidar);
  const [cos, sin] = [Math.cos(pose.yaw), Math.sin(pose.yaw)];
  const tolerance = Math.max(0.08, 1.2 * surfaces.grid.resolution) + slack;
  let [hit, crossed, short, unmapped, beyond, through, missing] = [0, 0, 0, 0, 0, 0, 0];
  for (const point of view.returns) {
    const x = pose.x + cos * point.x - sin * point.y;
    const y = pose.y + sin * point.x + cos * point.y;
    const range = norm(x - lidar.x, y - lidar.y);
    const near = tolerance + 0.02 * range;
    const passed =
      surfaces.castRay(lidar, (x - lidar.x) / range, (y - lidar.y) / range, range - 2 * near) < Infinity;
    const ending = surfaces.endingAt(x, y, near);
    if (ending === 'wall' && passed) crossed++;
    else if (ending === 'wall') hit++;
    else if (passed) through++;
    else if (ending === 'floor') short++;
    else unmapped++;
    if (ending === 'unknown' && !passed) beyond++;
  }
  for (const direction of view.silent) {
    const angle = pose.yaw + direction;
    const range = surfaces.castRay(lidar, Math.cos(angle), Math.sin(angle), view.reach - slack);
    // A wall in the blind zone gives no return either.
    if (range < Infinity && range > 0.22) missing++;
  }
  return {
    beams: view.returns.length + view.silent.length,
    hit,
    crossed,
    short,
    unmapped,
    beyond,
    through,
    missing,
  };
}

/** The mean surprise of a beam: 0 for a perfect fit, 1 if something unmapped stopped every one. */
export function surpriseOf({ beams, crossed, short, unmapped, through, missing }: Evidence): number {
  return (short + 0.7 * unmapped + crossed + 2.5 * through + 2 * missing) / Math.max(1, beams);
}
