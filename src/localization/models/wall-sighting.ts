import { splitAndMerge, type Segment } from '../../maps/line-extraction.ts';
import { offsetFrom } from '../../math/line-fit.ts';
import { distance, interpolatePoints, type Point } from '../../math/pose.ts';

/** A piece of wall in the base frame. */
export interface WallSighting {
  readonly middle: Point;
  /** The direction of its normal, towards the robot. */
  readonly facing: number;
  readonly halfLength: number;
  /** Of `facing`, and of the middle along the normal. */
  readonly facingVariance: number;
  readonly offsetVariance: number;
}

const LINES = { tolerance: 0.06, maxGap: 0.25, minLength: 0.5 };

/** The straight walls among a sweep's returns. Long ones come first: they are the surest, and narrow the gate for the rest. */
export function sightWalls(returns: readonly Point[], lidar: Point): WallSighting[] {
  return splitAndMerge(returns, LINES)
    .map((segment) => toSighting(segment, lidar))
    .sort((a, b) => b.halfLength - a.halfLength);
}

function toSighting({ from, to, line, points }: Segment, lidar: Point): WallSighting {
  const side = Math.sign(offsetFrom(line, lidar));
  const halfLength = distance(from, to) / 2;
  // The fit's own variances, and a share for walls that are not quite straight.
  const variance = Math.max(0.01, line.thickness) ** 2 / points.length;
  return {
    middle: interpolatePoints(from, to, 0.5),
    facing: Math.atan2(side * line.normalY, side * line.normalX),
    halfLength,
    facingVariance: variance / line.spread ** 2 + (0.01 / halfLength) ** 2 + 0.005 ** 2,
    offsetVariance: variance + 0.012 ** 2,
  };
}
