import type { Job } from '../math/job.ts';
import { distance, IDENTITY, type Pose } from '../math/pose.ts';
import { align } from '../perception/align.ts';
import type { KeyScan } from '../perception/key-scan.ts';
import type { KeyframeGraph } from './keyframe-graph.ts';
import { locate, WEAK_PRIOR } from './loop-search.ts';
import { SurfelMap } from '../perception/surfel-map.ts';

/** A guess is searched this far around, in metres and radians. */
const AROUND_GUESS = { reach: 1, turn: 0.7 };
/** The whole graph is searched from keyframes this many metres apart. */
const SPACING = 2;
/** With no guess to go by, a place must fit this well, and by this much better than any other. */
const SURE_FIT = 0.75;
const LEAD = 0.1;

/** Where on a saved graph a scan was taken: near the guess if it fits there, or else at the one place where it does. */
export function* findOnGraph(
  graph: KeyframeGraph,
  scan: KeyScan,
  guess: Pose,
  isTrusted: boolean,
): Job<Pose | undefined> {
  const surroundings = new SurfelMap([{ pose: IDENTITY, scan }]);
  const [nearest] = graph.near(guess, Infinity);
  const nearGuess = yield* locate(graph, nearest, surroundings, { centre: guess, ...AROUND_GUESS });
  if (nearGuess && (isTrusted || nearGuess.fit >= SURE_FIT)) return nearGuess.pose;
  if (isTrusted) {
    // In a bare corridor no search is conclusive, and a pose that someone gave has to do. After a crash much of the view is new.
    const { pose, fit } = align(graph.surfaces(graph.stretch(nearest, 40)), scan.surfels, guess, WEAK_PRIOR);
    if (fit >= 0.35) return pose;
  }

  const centres: Pose[] = [];
  const found: { pose: Pose; fit: number }[] = [];
  for (const [node, centre] of graph.poses.entries()) {
    if (centres.some((other) => distance(other, centre) < SPACING)) continue;
    centres.push(centre);
    const match = yield* locate(graph, node, surroundings, { centre, reach: SPACING + 1, turn: Math.PI });
    if (match) found.push(match);
  }
  const best = found.sort((a, b) => b.fit - a.fit).at(0);
  const hasRival =
    best && found.some(({ pose, fit }) => distance(pose, best.pose) > 0.5 && fit > best.fit - LEAD);
  return best && best.fit >= SURE_FIT && !hasRival ? best.pose : undefined;
}
