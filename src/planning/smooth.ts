import { costOf, INSCRIBED, type Costmap } from '../maps/costmap.ts';
import type { Job } from '../math/job.ts';
import { Polyline } from '../math/polyline.ts';
import { distance, type Point } from '../math/pose.ts';
import { lineCost } from './line-cost.ts';

/** Metres between the points of a finished path. */
export const PATH_SPACING = 0.05;
const RELAXATIONS = 60;
/** Metres that a point beside an obstacle is pushed in one relaxation. */
const PUSH = 0.02;
/** Rounding a corner may use up room until this much is left beside the robot, in metres. */
const KEPT_ROOM = 0.08;

/** Straightens a grid-frame path and rounds its corners, keeping its ends and its distance from obstacles. */
export function* smoothPath(costmap: Costmap, rough: readonly Point[]): Job<Point[]> {
  const straightened = yield* shortcut(costmap, subdivide(rough));
  const points = subdivide(straightened);
  for (let i = 0; i < RELAXATIONS; i++) {
    relax(costmap, points);
    yield;
  }
  return new Polyline(points).resample(PATH_SPACING);
}

/** Unlike resampling, this keeps every corner. */
function subdivide(points: readonly Point[]): Point[] {
  return [
    points[0],
    ...points
      .slice(1)
      .flatMap((to, i) => new Polyline([points[i], to]).resample(1.5 * PATH_SPACING).slice(1)),
  ];
}

/** Replaces stretches by straight lines that cost no more. */
function* shortcut(costmap: Costmap, points: readonly Point[]): Job<Point[]> {
  const costTo = [0];
  for (let i = 1; i < points.length; i++) {
    const cost = lineCost(costmap, points[i - 1], points[i]);
    // The way out of a wall's margin is impassable by the costmap's rule, yet has to be driven.
    costTo.push(costTo[i - 1] + (cost < Infinity ? cost : 10 * distance(points[i - 1], points[i])));
  }
  const last = points.length - 1;
  const kept = [points[0]];
  for (let from = 0; from < last;) {
    let to = from + 1;
    for (let span = 2, end = to; end < last; span = Math.ceil(span * 1.3)) {
      end = Math.min(last, from + span);
      const cost = lineCost(costmap, points[from], points[end]);
      if (cost === Infinity) break;
      if (cost <= costTo[end] - costTo[from] + 1e-6) to = end;
    }
    kept.push(points[to]);
    from = to;
    yield;
  }
  return kept;
}

/** Draws each point towards the middle of its neighbours, and sideways away from obstacles. */
function relax(costmap: Costmap, points: Point[]): void {
  const enough = costmap.options.robotRadius + KEPT_ROOM;
  for (let i = 1; i + 1 < points.length; i++) {
    const before = points[i - 1];
    const after = points[i + 1];
    const span = distance(before, after);
    if (span === 0) continue;
    const { x, y } = points[i];
    const clearance = costmap.clearanceAt(x, y);
    const leftX = (before.y - after.y) / span;
    const leftY = (after.x - before.x) / span;
    const probe = costmap.resolution / 2;
    const left = costmap.clearanceAt(x + probe * leftX, y + probe * leftY);
    const right = costmap.clearanceAt(x - probe * leftX, y - probe * leftY);
    const push = (PUSH * (costOf(clearance, costmap.options) / INSCRIBED) * (left - right)) / (2 * probe);
    const moved = {
      x: (before.x + 2 * x + after.x) / 4 + push * leftX,
      y: (before.y + 2 * y + after.y) / 4 + push * leftY,
    };
    if (costmap.clearanceAt(moved.x, moved.y) >= Math.min(clearance, enough) - 1e-6) points[i] = moved;
  }
}
