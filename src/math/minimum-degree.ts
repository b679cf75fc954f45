import FlatQueue from 'flatqueue';
import type { Job } from './job.ts';

/**
 * Orders a graph's nodes so that eliminating them makes little fill: always the one with the fewest neighbours
 * (Tinney and Walker, 1967). Gives the order, and the neighbours that each node had when its turn came.
 */
export function* minimumDegree(
  count: number,
  links: readonly (readonly [number, number])[],
): Job<{ order: number[]; neighbours: number[][] }> {
  const neighbours = Array.from({ length: count }, (): number[] => []);
  for (const [a, b] of links) {
    if (a === b || neighbours[a].includes(b)) continue;
    neighbours[a].push(b);
    neighbours[b].push(a);
  }
  const queue = new FlatQueue<number>();
  neighbours.forEach((list, node) => queue.push(node, list.length));
  const eliminated = new Uint8Array(count);
  const marks = new Int32Array(count);
  const order: number[] = [];
  for (let mark = 0; order.length < count;) {
    const degree = queue.peekValue();
    const node = queue.pop() as number;
    if (eliminated[node] || degree !== neighbours[node].length) continue;
    eliminated[node] = 1;
    for (const other of neighbours[node]) {
      join(neighbours[other], other, node, neighbours[node], marks, ++mark);
      queue.push(other, neighbours[other].length);
    }
    if (order.push(node) % 32 === 0) yield;
  }
  return { order, neighbours };
}

/** Replaces `gone` in a node's list by all of its neighbours. */
function join(
  list: number[],
  self: number,
  gone: number,
  clique: readonly number[],
  marks: Int32Array,
  mark: number,
): void {
  list[list.indexOf(gone)] = list[list.length - 1];
  list.pop();
  marks[self] = mark;
  for (let i = 0; i < list.length; i++) marks[list[i]] = mark;
  for (let i = 0; i < clique.length; i++) if (marks[clique[i]] !== mark) list.push(clique[i]);
}
