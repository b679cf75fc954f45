import { distance, type Point } from './pose.ts';

interface Fork<T> {
  readonly item: T;
  low?: Fork<T>;
  high?: Fork<T>;
}

/** A 2-d tree that grows point by point, which static indexes such as kdbush cannot. */
export class PointTree<T extends Point> {
  #root: Fork<T> | undefined;

  add(item: T): void {
    const fork = { item, low: undefined, high: undefined };
    for (let node = (this.#root ??= fork), byX = true; node !== fork; byX = !byX)
      node = (byX ? item.x < node.item.x : item.y < node.item.y) ? (node.low ??= fork) : (node.high ??= fork);
  }

  /** By the distance plus a surcharge that is never negative. */
  nearest(target: Point, surcharge?: (item: T) => number): T | undefined {
    let best: T | undefined;
    this.#visit(this.#root, true, target, { reach: Infinity }, (item, gap, search) => {
      const total = gap + (surcharge?.(item) ?? 0);
      if (total < search.reach) [best, search.reach] = [item, total];
    });
    return best;
  }

  within(target: Point, reach: number): T[] {
    const found: T[] = [];
    this.#visit(this.#root, true, target, { reach }, (item) => found.push(item));
    return found;
  }

  #visit(
    node: Fork<T> | undefined,
    byX: boolean,
    target: Point,
    search: { reach: number },
    onNear: (item: T, gap: number, search: { reach: number }) => void,
  ): void {
    if (!node) return;
    const offset = byX ? target.x - node.item.x : target.y - node.item.y;
    this.#visit(offset < 0 ? node.low : node.high, !byX, target, search, onNear);
    if (Math.abs(offset) >= search.reach) return;
    const gap = distance(node.item, target);
    if (gap < search.reach) onNear(node.item, gap, search);
    this.#visit(offset < 0 ? node.high : node.low, !byX, target, search, onNear);
  }
}
