import type { Distances } from './tours.ts';

/** Point 0 is the start, the next `viewpoints` are to be visited, and at the rest a loop can be closed. */
export interface Sites extends Distances {
  readonly viewpoints: number;
}

/** A way from one point to the next by loop-closing places: the metres to the first, from the last, and in all. */
export interface Detour {
  readonly anchors: readonly number[];
  readonly before: number;
  readonly after: number;
  readonly length: number;
}

/** More viewpoints than this are not tried together as the route's end. */
const MAX_TAIL = 9;

/** Visiting every viewpoint, and never driving more than `reach` metres without closing a loop. Routes list points after the start. */
export class CoverProblem {
  readonly sites: Sites;
  readonly reach: number;
  /** The loop-closing places that can be got to. */
  readonly anchors: number[];
  /** By point: the nearest of those. */
  readonly homes: number[];
  /** Viewpoints too far out to come back from, in the order in which the route must end with them; undefined if it cannot. */
  readonly tail: number[] | undefined;
  /** Between anchors, by their index: the shortest chain of hops within reach. */
  #chains: { length: number; anchors: number[] }[][] | undefined;

  constructor(sites: Sites, reach: number) {
    const all = Array.from({ length: sites.size }, (_, point) => point);
    const candidates = all.slice(1 + sites.viewpoints);
    this.sites = sites;
    this.reach = reach + 1e-9;
    const nearest = (point: number, among: readonly number[]): number =>
      among.reduce((a, b) => (this.between(point, b) < this.between(point, a) ? b : a), among[0]);
    const joined = new Set(
      [nearest(0, candidates)].filter((anchor) => this.between(0, anchor) <= this.reach),
    );
    for (const anchor of joined)
      for (const other of candidates) if (this.between(anchor, other) <= this.reach) joined.add(other);
    this.anchors = [...joined];
    this.homes = all.map((point) => nearest(point, this.anchors));
    this.tail = this.#orderTail(
      all.slice(1, 1 + sites.viewpoints).filter((point) => !(2 * this.toHome(point) <= this.reach)),
    );
  }

  between(a: number, b: number): number {
    return this.sites.values[a * this.sites.size + b];
  }

  toHome(point: number): number {
    return this.anchors.length > 0 ? this.between(point, this.homes[point]) : Infinity;
  }

  isAnchor(point: number): boolean {
    return point > this.sites.viewpoints;
  }

  /** A route's length, and the most of it that is driven between two closings. */
  measure(route: readonly number[]): { length: number; peak: number } {
    let [length, run, peak] = [0, 0, 0];
    route.forEach((point, i) => {
      const leg = this.between(route[i - 1] ?? 0, point);
      length += leg;
      peak = Math.max(peak, (run += leg));
      if (this.isAnchor(point)) run = 0;
    });
    return { length, peak };
  }

  /** An order of all viewpoints with the tail moved to its end. */
  endingInTail(order: readonly number[]): number[] {
    return [...order.filter((point) => !this.tail?.includes(point)), ...(this.tail ?? [])];
  }

  /** Every detour between two points that no other beats in all three lengths, the shortest first. */
  detours(from: number, to: number): Detour[] {
    const chains = (this.#chains ??= this.#chainAnchors());
    let found: Detour[] = [];
    const covers = (a: Omit<Detour, 'anchors'>, b: Omit<Detour, 'anchors'>): boolean =>
      a.before <= b.before && a.after <= b.after && a.length <= b.length + 1e-9;
    this.anchors.forEach((first, i) => {
      const before = this.between(from, first);
      for (let k = 0; k < this.anchors.length && before <= this.reach; k++) {
        const after = this.between(this.anchors[k], to);
        const detour = {
          anchors: chains[i][k].anchors,
          before,
          after,
          length: before + chains[i][k].length + after,
        };
        if (after <= this.reach && !found.some((other) => covers(other, detour)))
          found = [...found.filter((other) => !covers(detour, other)), detour];
      }
    });
    return found.sort((a, b) => a.length - b.length);
  }

  /** Floyd and Warshall. */
  #chainAnchors(): { length: number; anchors: number[] }[][] {
    const chains = this.anchors.map((a) =>
      this.anchors.map((b) => ({
        length: this.between(a, b) <= this.reach ? this.between(a, b) : Infinity,
        anchors: a === b ? [a] : [a, b],
      })),
    );
    chains.forEach((onwards, via) => {
      for (const row of chains) {
        onwards.forEach((rest, to) => {
          const length = row[via].length + rest.length;
          if (length < row[to].length - 1e-9)
            row[to] = { length, anchors: [...row[via].anchors, ...rest.anchors.slice(1)] };
        });
      }
    });
    return chains;
  }

  /** The shortest way through them from an anchor, by trying all that stay within reach. */
  #orderTail(far: readonly number[]): number[] | undefined {
    let best: { order: number[] | undefined; length: number } = { order: undefined, length: this.reach };
    const extend = (order: number[], length: number): void => {
      if (length > best.length) return;
      if (order.length === far.length) best = { order, length: length - 1e-9 };
      for (const next of far.filter((point) => !order.includes(point))) {
        const first = this.anchors.length > 0 ? this.toHome(next) : this.between(0, next);
        extend(
          [...order, next],
          length + (order.length > 0 ? this.between(order[order.length - 1], next) : first),
        );
      }
    };
    if (far.length <= MAX_TAIL) extend([], 0);
    return best.order;
  }
}

/** The least reach at which every method has a route, to a millimetre; `upper` is one that is known to do. */
export function leastReach(sites: Sites, upper: number): number {
  let lower = 0;
  while (upper - lower > 1e-3) {
    const middle = (lower + upper) / 2;
    if (new CoverProblem(sites, middle).tail) upper = middle;
    else lower = middle;
  }
  return upper;
}
