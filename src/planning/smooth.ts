import { costOf, INSCRIBED, type Costmap } from '../maps/costmap.ts';
import type { Job } from '../math/job.ts';
import { Polyline } from '../math/polyline.ts';
import { distance, interpolatePoints, norm, type Point } from '../math/pose.ts';
import { lineCost } from './line-cost.ts';

/** Metres between the points of a finished path. */
const PATH_SPACING = 0.05;
const RELAXATIONS = 60;
/** Metres that a point beside an obstacle is pushed in one relaxation. */
const PUSH = 0.02;
/** A point that would move less than this, in metres, has come to rest. */
const REST = 0.0003;
/** Rounding a corner may use up room until this much is left beside the robot, in metres. */
const KEPT_ROOM = 0.08;

/** Straightens a grid-frame path and rounds its corners, keeping its ends and its distance from obstacles. */
export function* smoothPath(costmap: Costmap, rough: readonly Point[]): Job<Point[]> {
  return yield* roundCorners(costmap, yield* shortcut(costmap, subdivide(rough, 0.2)));
}

/** Rounds a grid-frame path's corners, and eases it away from obstacles. */
export function* roundCorners(costmap: Costmap, corners: readonly Point[]): Job<Point[]> {
  const points = subdivide(corners, 1.5 * PATH_SPACING);
  const isRestless = new Uint8Array(points.length).fill(1);
  for (let i = 0; i < RELAXATIONS && relax(costmap, points, isRestless); i++) if (i % 8 === 0) yield;
  return new Polyline(points).resample(PATH_SPACING);
}

/** Unlike resampling, this keeps every corner. */
function subdivide(points: readonly Point[], spacing: number): Point[] {
  const finer = [points[0]];
  for (let i = 1; i < points.length; i++) {
    const pieces = Math.ceil(distance(points[i - 1], points[i]) / spacing);
    for (let k = 1; k <= pieces; k++) finer.push(interpolatePoints(points[i - 1], points[i], k / pieces));
  }
  return finer;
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
    from = to;
    if (kept.push(points[to]) % 8 === 0) yield;
  }
  return kept;
}

/** Draws each point towards the middle of its neighbours, and sideways away from obstacles. Tells whether any moved. */
function relax(costmap: Costmap, points: Point[], isRestless: Uint8Array): boolean {
  const enough = costmap.options.robotRadius + KEPT_ROOM;
  const probe = costmap.resolution / 2;
  let anyMoved = false;
  for (let i = 1; i + 1 < points.length; i++) {
    if (!isRestless[i]) continue;
    isRestless[i] = 0;
    const before = points[i - 1];
    const after = points[i + 1];
    const span = distance(before, after);
    if (span === 0) continue;
    const { x, y } = points[i];
    const clearance = costmap.clearanceAt(x, y);
    const leftX = (before.y - after.y) / span;
    const leftY = (after.x - before.x) / span;
    const urge =
      clearance < costmap.openClearance ? (PUSH * costOf(clearance, costmap.options)) / INSCRIBED : 0;
    const push =
      urge &&
      (urge *
        (costmap.clearanceAt(x + probe * leftX, y + probe * leftY) -
          costmap.clearanceAt(x - probe * leftX, y - probe * leftY))) /
        (2 * probe);
    const dx = (before.x + after.x - 2 * x) / 4 + push * leftX;
    const dy = (before.y + after.y - 2 * y) / 4 + push * leftY;
    const size = norm(dx, dy);
    if (size < REST) continue;
    if (clearance - size < enough && costmap.clearanceAt(x + dx, y + dy) < Math.min(clearance, enough) - 1e-6)
      continue;
    points[i] = { x: x + dx, y: y + dy };
    isRestless[i - 1] = isRestless[i] = isRestless[i + 1] = 1;
    anyMoved = true;
  }
  return anyMoved;
}
