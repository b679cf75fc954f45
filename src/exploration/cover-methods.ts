import type { Job } from '../math/job.ts';
import type { Random } from '../math/random.ts';
import { antColony } from './ant-colony.ts';
import type { CoverProblem, Sites } from './cover-problem.ts';
import { chooseGenetically } from './genetic.ts';
import { improveJointly } from './joint-search.ts';
import { chooseExactly, chooseGreedily, legsOf, routeOf } from './revisits.ts';
import { openPathOf, quickTour, withJoinedEnds, type Distances } from './tours.ts';

/** The first is the default. `exact` keeps the ants' order; the last three are the paper's baselines. */
export const COVER_METHODS = ['joint', 'genetic', 'exact', 'switching', 'exhaustive', 'open'] as const;
export type CoverMethod = (typeof COVER_METHODS)[number];

function toVisit({ size, values, viewpoints }: Sites): Distances {
  const count = viewpoints + 1;
  return withJoinedEnds({
    size: count,
    values: new Float64Array(count * count).map((_, i) => values[Math.floor(i / count) * size + (i % count)]),
  });
}

export function quickOrder(sites: Sites): number[] {
  return openPathOf(quickTour(toVisit(sites)));
}

/** The order that a method starts from. */
export function* orderFor(method: CoverMethod, sites: Sites, random: Random): Job<number[]> {
  return method === 'joint' ? quickOrder(sites) : openPathOf(yield* antColony(toVisit(sites), random));
}

/** A route through all viewpoints. Unless the method is `open`, the problem must have a tail, or the order keep the limit as it is. */
export function* solveCover(
  problem: CoverProblem,
  method: CoverMethod,
  order: readonly number[],
  random: Random,
): Job<readonly number[]> {
  const isWithin = problem.measure(order).peak <= problem.reach;
  if (
    method === 'open' ||
    order.length === 0 ||
    (isWithin && (!problem.tail || problem.anchors.length === 0))
  )
    return order;
  const legs = legsOf(problem, isWithin ? order : problem.endingInTail(order));
  if (method === 'genetic') return routeOf(legs, yield* chooseGenetically(problem, legs, random));
  if (method === 'switching' || method === 'exhaustive')
    return routeOf(legs, chooseGreedily(problem, legs, method === 'exhaustive'));
  const exact = routeOf(legs, chooseExactly(problem, legs) ?? []);
  if (method === 'exact') return exact;
  const improved = legsOf(
    problem,
    (yield* improveJointly(problem, exact, random)).filter((point) => !problem.isAnchor(point)),
  );
  return routeOf(improved, chooseExactly(problem, improved) ?? []);
}
