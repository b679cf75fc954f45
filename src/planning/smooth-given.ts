import type { Costmap } from '../maps/costmap.ts';
import { cellAt, toGridFrame } from '../maps/grid.ts';
import type { Job } from '../math/job.ts';
import { Polyline } from '../math/polyline.ts';
import {
  bearing,
  distance,
  formatPoint,
  transformPoints,
  wrapAngle,
  type Point,
  type Pose,
} from '../math/pose.ts';
import { footprintGap } from './fit-footprint.ts';
import { roundCorners } from './smooth.ts';

/** In metres. */
const MAX_LENGTH = 2000;
/** A path that turns by more than this many radians at one point turns back there on purpose. */
const CUSP = (2 * Math.PI) / 3;

export interface SmoothingFailure {
  readonly reason: 'bad_goal' | 'collision_ahead';
  readonly message: string;
}

/**
 * Smooths someone else's map-frame path. It takes no short cuts, and keeps the ends and the places where the path turns back.
 * With `mustBeClear`, it fails if the robot would touch something on the result.
 */
export function* smoothGivenPath(
  costmap: Costmap,
  given: readonly Pose[],
  mustBeClear: boolean,
): Job<{ path: Pose[] } | SmoothingFailure> {
  if (new Polyline(given).length > MAX_LENGTH)
    return { reason: 'bad_goal', message: `The path is longer than ${MAX_LENGTH} m. Send it in parts.` };
  const inGrid: Point[] = [];
  for (const stretch of splitAtCusps(given.map((pose) => toGridFrame(costmap, pose))))
    for (const point of (yield* roundCorners(costmap, stretch)).slice(0, -1)) inGrid.push(point);
  const end = given[given.length - 1];
  const points = transformPoints(costmap.origin, inGrid);
  const path = [
    ...points.map(({ x, y }, i) => ({ x, y, yaw: bearing(points[i], points[i + 1] ?? end) })),
    end,
  ];
  for (let i = 0; mustBeClear && i < path.length; i++) {
    if (i % 256 === 0) yield;
    if (!touches(costmap, toGridFrame(costmap, path[i]))) continue;
    const message = `The robot does not fit at ${formatPoint(path[i])} on the smoothed path. Plan one round that place.`;
    return { reason: 'collision_ahead', message };
  }
  return { path };
}

function splitAtCusps(path: readonly Point[]): Point[][] {
  const points = path.filter((point, i) => i === 0 || distance(point, path[i - 1]) > 1e-6);
  const stretches = [[points[0]]];
  for (let i = 1; i < points.length; i++) {
    stretches[stretches.length - 1].push(points[i]);
    const next = points.at(i + 1);
    if (next && Math.abs(wrapAngle(bearing(points[i], next) - bearing(points[i - 1], points[i]))) > CUSP)
      stretches.push([points[i]]);
  }
  return stretches.filter((stretch) => stretch.length > 1);
}

function touches(costmap: Costmap, pose: Pose): boolean {
  return (
    cellAt(costmap, pose.x, pose.y) < 0 ||
    costmap.clearanceAt(pose.x, pose.y) < costmap.options.robotRadius ||
    footprintGap(costmap, pose) < 0
  );
}
