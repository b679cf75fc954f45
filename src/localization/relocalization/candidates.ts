import type { Job } from '../../math/job.ts';
import { compose, invert, norm, transformPoints, type Point, type Pose } from '../../math/pose.ts';
import { evenSubset, onePerSquare } from '../../math/subset.ts';
import type { BeamModel, Evidence } from '../models/beam-model.ts';
import { PoseTrack } from '../tracking/pose-track.ts';
import { isSamePlace, SEARCH_RANGE, type GlobalSearch } from './global-search.ts';
import type { ViewTrail } from './view-trail.ts';

type Views = ViewTrail['views'];

/** With fewer distinct points than this in sight, the robot could be anywhere. */
const MIN_POINTS = 8;
/** The search gives the places where this share of the points fits, and nearly as many as at the best. */
const SEARCH = { least: 0.4, shareOfBest: 0.78, maxPlaces: 1000 };
/** Of those, so many are looked at closely. */
export const SHORTLIST = 40;
/** The search's poses are good to so many metres and radians. */
const LATTICE = [0.07, 0.02] as const;
const NEIGHBOURS = [-0.2, 0.2].flatMap((x) => [-0.2, 0.2].map((y) => ({ x, y, yaw: 0 })));
/** Laser odometry places an earlier view to this share of its distance. */
const DRIFT = 0.015;

/** A grid-frame pose for the latest view, and what all the views say about it. The shortfall is that of one view. */
type Candidate = { readonly pose: Pose } & Pick<Evidence, 'likelihood' | 'fit' | 'shortfall'>;

/** The places that are worth a close look, and the number of others that fit. */
type Shortlist = { poses: Pose[]; leftOut: number };

export function* shortlist(search: GlobalSearch, model: BeamModel, views: Views): Job<Shortlist> {
  const points = searchPointsOf(views.flatMap(({ pose, view }) => transformPoints(pose, view.returns)));
  if (points.length < MIN_POINTS) return { poses: [], leftOut: SEARCH.maxPlaces };
  const matches = yield* search.find(points, SEARCH);
  // The search's score covers the returns of all views. Three views add what should have been seen and was not.
  const few = evenSubset(views.toReversed(), 3).map((one) => ({ ...one, weight: 1 }));
  const rough: { pose: Pose; score: number }[] = [];
  for (const pose of matches) {
    const score = pose.score * points.length + weigh(model, few, pose, search.cell).likelihood;
    if (rough.push({ pose, score }) % 8 === 0) yield;
  }
  const poses: Pose[] = [];
  let leftOut = 0;
  for (const { pose } of rough.sort((a, b) => b.score - a.score)) {
    if (poses.some((other) => isSamePlace(other, pose))) continue;
    if (poses.length < SHORTLIST) poses.push(pose);
    else leftOut++;
  }
  return { poses, leftOut };
}

/** Refines each guess by scan matching, and weighs it. Gives distinct places, the likeliest first. */
export function* examine(model: BeamModel, views: Views, guesses: readonly Pose[]): Job<Candidate[]> {
  // The latest view that has a quarter of a full set of returns is the one that is matched.
  const { pose: from, view } =
    views.findLast((one) => one.view.returns.length >= 30) ?? views[views.length - 1];
  const all: Candidate[] = [];
  function* add(poses: readonly Pose[]): Job<void> {
    for (const guess of poses) {
      const track = PoseTrack.at(compose(guess, from), ...LATTICE);
      const { pose } = track.matched(model.surfaces, view.returns, view.lidar);
      yield void all.push(weigh(model, views, compose(pose, invert(from))));
    }
    all.sort((a, b) => b.likelihood - a.likelihood);
  }
  yield* add(guesses);
  // Scan matching cannot slide along a corridor, so the likeliest place's neighbours are tried too.
  yield* add(all.slice(0, 1).flatMap(({ pose }) => NEIGHBOURS.map((step) => compose(pose, step))));
  return all.filter(({ pose }, i) => all.findIndex((other) => isSamePlace(other.pose, pose)) === i);
}

function weigh(model: BeamModel, views: Views, now: Pose, slack = 0): Candidate {
  let [likelihood, fit, shortfall, total] = [0, 0, 0, 0];
  for (const { view, pose, weight } of views) {
    const evidence = model.weigh(view, compose(now, pose), slack + DRIFT * norm(pose.x, pose.y));
    likelihood += weight * evidence.likelihood;
    fit += weight * evidence.fit;
    [shortfall, total] = [shortfall + weight * evidence.shortfall, total + weight];
  }
  return { pose: now, likelihood, fit, shortfall: shortfall / total };
}

/** Spread evenly, and out of order: neighbours fit or fail together, which would slow the ruling out of a pose. */
export function searchPointsOf(returns: readonly Point[]): Point[] {
  const near = returns.filter(({ x, y }) => norm(x, y) < SEARCH_RANGE);
  const points = evenSubset(onePerSquare(near, 0.15), 64);
  const rank = (i: number): number => (i * 0.618034) % 1;
  return [...points.keys()].sort((a, b) => rank(a) - rank(b)).map((i) => points[i]);
}
