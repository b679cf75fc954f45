import { fitLine, offsetFrom, type LineFit } from '../math/line-fit.ts';
import { distance, type Point } from '../math/pose.ts';
import type { Random } from '../math/random.ts';

export interface Segment {
  readonly from: Point;
  readonly to: Point;
  readonly line: LineFit;
  readonly points: readonly Point[];
}

/** All in metres. */
export interface LineOptions {
  /** How far a point may lie from its line. */
  readonly tolerance: number;
  /** A longer gap between points ends a segment. */
  readonly maxGap: number;
  readonly minLength: number;
}

const MIN_POINTS = 5;

function toSegment(points: readonly Point[]): Segment {
  const line = fitLine(points);
  const foot = (point: Point): Point => {
    const offset = offsetFrom(line, point);
    return { x: point.x - offset * line.normalX, y: point.y - offset * line.normalY };
  };
  return { from: foot(points[0]), to: foot(points[points.length - 1]), line, points };
}

function splitAtGaps(points: readonly Point[], maxGap: number): Point[][] {
  const runs: Point[][] = [];
  points.forEach((point, i) =>
    i > 0 && distance(point, points[i - 1]) <= maxGap
      ? runs[runs.length - 1].push(point)
      : runs.push([point]),
  );
  return runs;
}

function longEnough(runs: readonly (readonly Point[])[], minLength: number): Segment[] {
  const segments = runs.filter((run) => run.length >= MIN_POINTS).map(toSegment);
  return segments.filter(({ from, to }) => distance(from, to) >= minLength);
}

/** Split-and-merge (Pavlidis and Horowitz, 1974), for points in order along a sweep or an outline. */
export function splitAndMerge(
  points: readonly Point[],
  { tolerance, maxGap, minLength }: LineOptions,
): Segment[] {
  const pieces = splitAtGaps(points, maxGap).flatMap((run) => {
    const merged: Point[][] = [];
    for (const piece of split(run, tolerance)) {
      const joined = [...(merged.at(-1) ?? []), ...piece];
      const line = fitLine(joined);
      if (merged.length > 0 && joined.every((point) => Math.abs(offsetFrom(line, point)) <= tolerance))
        merged[merged.length - 1] = joined;
      else merged.push(piece);
    }
    return merged;
  });
  return longEnough(pieces, minLength);
}

/** Cuts at the point farthest from the chord, until none is too far. The point of the cut, a corner, goes to neither side. */
function split(run: readonly Point[], tolerance: number): Point[][] {
  const pieces: Point[][] = [];
  for (const spans = [[0, run.length - 1]]; spans.length > 0;) {
    const [first, last] = spans.pop() as number[];
    const chord = fitLine([run[first], run[last]]);
    const closed = distance(run[first], run[last]) < 4 * tolerance;
    let [corner, worst] = [-1, tolerance];
    for (let i = first + 1; i < last; i++) {
      const away = closed ? distance(run[i], chord) - 2 * tolerance : Math.abs(offsetFrom(chord, run[i]));
      if (away > worst) [corner, worst] = [i, away];
    }
    if (corner < 0) pieces.push(run.slice(first, last + 1));
    else spans.push([corner + 1, last], [first, corner - 1]);
  }
  return pieces;
}

/** Tries for each line, and rounds without a line after which the search ends. */
const TRIALS = 40;
const PATIENCE = 4;

/** RANSAC (Fischler and Bolles, 1981): takes out the best supported segment, again and again. The order of the points does not matter. */
export function ransacLines(points: readonly Point[], options: LineOptions, random: Random): Segment[] {
  const segments: Segment[] = [];
  let left = [...points];
  for (let failures = 0; failures < PATIENCE && left.length >= MIN_POINTS;) {
    let best: Point[] = [];
    for (let trial = 0; trial < TRIALS; trial++) {
      // Two points picked from a whole map would hardly ever share a wall.
      const seed = left[random.index(left.length)];
      const near = left.filter((point) => Math.abs(point.x - seed.x) < 1 && Math.abs(point.y - seed.y) < 1);
      const run = supportOf(fitLine([seed, near[random.index(near.length)]]), left, options);
      if (run.length > best.length) best = run;
    }
    for (let refit = 0; refit < 2 && best.length > 1; refit++) best = supportOf(fitLine(best), left, options);
    const found = longEnough([best], options.minLength);
    failures = found.length > 0 ? 0 : failures + 1;
    segments.push(...found);
    const used = new Set(found.length > 0 ? best : []);
    left = left.filter((point) => !used.has(point));
  }
  return segments;
}

/** The longest unbroken run of points on a line, in order along it. */
function supportOf(line: LineFit, points: readonly Point[], { tolerance, maxGap }: LineOptions): Point[] {
  const along = ({ x, y }: Point): number => x * line.normalY - y * line.normalX;
  const inliers = points
    .filter((point) => Math.abs(offsetFrom(line, point)) <= tolerance)
    .sort((a, b) => along(a) - along(b));
  return splitAtGaps(inliers, maxGap).reduce((a, b) => (b.length > a.length ? b : a), []);
}
