import FlatQueue from 'flatqueue';
import type { Job } from './job.ts';

/** Nodes are numbered from 0. */
export interface SearchProblem {
  readonly size: number;
  readonly start: number;
  readonly goal: number;
  /** Never more than the true cost to the goal. */
  estimate(node: number): number;
  /** Offers each neighbour. `toBeat` gives the step cost from which an offer is useless, to spare a costly check. */
  expand(node: number, offer: (next: number, cost: number) => void, toBeat: (next: number) => number): void;
  /** Expansions between pauses. */
  readonly slice?: number;
}

/** A* on any graph. */
export function* searchGraph(problem: SearchProblem): Job<{ nodes: number[]; cost: number } | undefined> {
  const { costs, parents } = yield* spread(problem);
  if (costs[problem.goal] === Infinity) return undefined;
  const nodes = [problem.goal];
  for (let node = problem.goal; node !== problem.start;) nodes.push((node = parents[node]));
  return { nodes: nodes.reverse(), cost: costs[problem.goal] };
}

/** Dijkstra's search: the least cost from the start to every node. */
export function* costsFrom(problem: Omit<SearchProblem, 'goal' | 'estimate'>): Job<Float32Array> {
  return (yield* spread({ ...problem, goal: -1, estimate: () => 0 })).costs;
}

function* spread(problem: SearchProblem): Job<{ costs: Float32Array; parents: Int32Array }> {
  const { size, start, goal, slice = 2000 } = problem;
  const costs = new Float32Array(size).fill(Infinity);
  const parents = new Int32Array(size);
  const closed = new Uint8Array(size);
  const open = new FlatQueue<number>();
  let node = start;
  const toBeat = (next: number): number => (closed[next] ? -1 : costs[next] - costs[node]);
  const offer = (next: number, cost: number): void => {
    if (!(cost < toBeat(next))) return;
    costs[next] = costs[node] + cost;
    parents[next] = node;
    open.push(next, costs[next] + problem.estimate(next));
  };
  const expandSome = (): boolean => {
    for (let left = slice; left > 0 && node !== goal && node >= 0; node = open.pop() ?? -1) {
      if (closed[node]) continue;
      closed[node] = 1;
      problem.expand(node, offer, toBeat);
      left--;
    }
    return node !== goal && node >= 0;
  };
  costs[start] = 0;
  while (expandSome()) yield;
  return { costs, parents };
}
