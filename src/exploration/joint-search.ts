import type { Job } from '../math/job.ts';
import type { Random } from '../math/random.ts';
import type { CoverProblem } from './cover-problem.ts';

/** Rounds: so many, and so many more for each viewpoint. */
const ROUNDS = 150;
const ROUNDS_PER_VIEWPOINT = 7;
const MAX_REMOVED = 10;
/** At first a route may be taken that is worse by about this share of the mean leg. */
const FIRST_TEMPERATURE = 0.6;

/**
 * Improves order and revisits together, by ruin and recreate with annealing (after Christiaens and Vanden Berghe, 2020):
 * a few neighbouring viewpoints are taken out, with the revisits that only they needed, and each is put back where it costs least.
 */
export function* improveJointly(
  problem: CoverProblem,
  first: readonly number[],
  random: Random,
): Job<readonly number[]> {
  const { viewpoints, size, values } = problem.sites;
  const movable = first.filter((point) => !problem.isAnchor(point) && !problem.tail?.includes(point));
  const editor = new RouteEditor(problem);
  const nearest = new Map<number, number[]>();
  let current = { route: first, length: problem.measure(first).length };
  let best = current;
  const heat = (FIRST_TEMPERATURE * best.length) / first.length;
  const rounds = movable.length > 0 ? ROUNDS + ROUNDS_PER_VIEWPOINT * viewpoints : 0;
  for (let round = 0; round < rounds; round++) {
    const seed = movable[random.index(movable.length)];
    const around =
      nearest.get(seed) ??
      movable.toSorted((a, b) => values[seed * size + a] - values[seed * size + b]).slice(0, MAX_REMOVED);
    nearest.set(seed, around);
    const removed = around.slice(0, 1 + random.index(MAX_REMOVED));
    editor.load(current.route, removed);
    if (round % 4 === 0) editor.reverseBest(random.index(editor.route.length));
    editor.tidy();
    while (removed.length > 0 && editor.insert(removed.splice(random.index(removed.length), 1)[0]));
    const length = editor.lengthIfSound();
    const allowance = -heat * (1 - round / rounds) ** 2 * Math.log(random.uniform() + 1e-12);
    if (length < current.length + allowance) current = { route: editor.route.slice(1), length };
    if (current.length < best.length) best = current;
    if (round % 64 === 0) yield;
  }
  return best.route;
}

class RouteEditor {
  /** The start, and then the points. */
  route: number[] = [];
  readonly #problem: CoverProblem;
  /** By place in the route: the metres since the last closing, on leaving; and until the next or the end, on arriving. */
  readonly #since: Float64Array;
  readonly #until: Float64Array;
  readonly #isRemoved: Uint8Array;
  #isComplete = true;

  constructor(problem: CoverProblem) {
    const { size } = problem.sites;
    this.#problem = problem;
    this.#since = new Float64Array(size * size + 8);
    this.#until = new Float64Array(size * size + 8);
    this.#isRemoved = new Uint8Array(size);
  }

  load(route: readonly number[], removed: readonly number[]): void {
    for (const point of removed) this.#isRemoved[point] = 1;
    this.route = [0];
    for (const point of route) if (!this.#isRemoved[point]) this.route.push(point);
    this.#isRemoved.fill(0);
    this.#isComplete = true;
  }

  /** The best 2-opt move that begins after a place in the route and keeps the limit. */
  reverseBest(i: number): void {
    const { route } = this;
    const {
      reach,
      sites: { size, values, viewpoints },
    } = this.#problem;
    this.#account();
    let [end, gain] = [-1, 1e-9];
    for (let j = i + 2, closes = route[i + 1] > viewpoints; j + 1 < route.length; j++) {
      closes ||= route[j] > viewpoints;
      const [ac, bd] = [values[route[i] * size + route[j]], values[route[i + 1] * size + route[j + 1]]];
      const saved = values[route[i] * size + route[i + 1]] + values[route[j] * size + route[j + 1]] - ac - bd;
      const fits =
        !closes ||
        (this.#since[i] + ac + this.#since[j] <= reach &&
          this.#until[i + 1] + bd + this.#until[j + 1] <= reach);
      if (saved > gain && fits) [end, gain] = [j, saved];
    }
    if (end > 0) route.splice(i + 1, end - i, ...route.slice(i + 1, end + 1).reverse());
  }

  /** Drops each revisit that is not needed, and moves the rest to the best places. */
  tidy(): void {
    const { route } = this;
    const {
      reach,
      anchors,
      sites: { size, values, viewpoints },
    } = this.#problem;
    this.#account();
    let [kept, run] = [1, 0];
    for (let i = 1; i < route.length; i++) {
      let point = route[i];
      const from = route[kept - 1] * size;
      if (point > viewpoints) {
        const [next, rest] = [route[i + 1], this.#until[i + 1]];
        if (i + 1 === route.length || run + values[from + next] + rest <= reach) continue;
        let shortest = values[from + point] + values[next * size + point];
        for (const anchor of anchors) {
          const [before, after] = [values[from + anchor], values[next * size + anchor]];
          if (before + after < shortest && run + before <= reach && after + rest <= reach)
            [point, shortest] = [anchor, before + after];
        }
      }
      run = point > viewpoints ? 0 : run + values[from + point];
      route[kept++] = point;
    }
    route.length = kept;
  }

  /** By itself, or with a revisit before it, after it, or both. Tells whether there was a place. */
  insert(point: number): boolean {
    const { route } = this;
    const {
      reach,
      homes,
      sites: { size, values },
    } = this.#problem;
    const [home, since, until] = [homes[point], this.#since, this.#until];
    const out = values[point * size + home];
    let [least, place, kind] = [Infinity, 0, 0];
    this.#account();
    for (let i = 0; i < route.length; i++) {
      const isLast = i + 1 === route.length;
      const from = values[point * size + route[i]];
      const to = isLast ? 0 : values[point * size + route[i + 1]];
      const saved = isLast ? 0 : values[route[i] * size + route[i + 1]];
      if (from + to - saved >= least) continue;
      const fromHome = values[home * size + route[i]];
      const toHome = isLast ? 0 : values[home * size + route[i + 1]];
      for (let k = 0; k < 4; k++) {
        const cost = (k & 1 ? fromHome + out : from) + (k & 2 ? out + toHome : to) - saved;
        const run = (k & 1 ? out : since[i] + from) + (k & 2 ? out : to + until[i + 1]);
        if (
          cost >= least ||
          run > reach ||
          (k & 1 && since[i] + fromHome > reach) ||
          (k & 2 && toHome + until[i + 1] > reach)
        )
          continue;
        least = cost;
        place = i + 1;
        kind = k;
      }
    }
    if (place > 0) route.splice(place, 0, ...(kind & 1 ? [home] : []), point, ...(kind & 2 ? [home] : []));
    return (this.#isComplete = place > 0);
  }

  lengthIfSound(): number {
    if (!this.#isComplete) return Infinity;
    this.tidy();
    const { length, peak } = this.#problem.measure(this.route);
    return peak <= this.#problem.reach ? length : Infinity;
  }

  #account(): void {
    const { route } = this;
    const { size, values, viewpoints } = this.#problem.sites;
    const [since, until, last] = [this.#since, this.#until, route.length - 1];
    until[last] = until[last + 1] = 0;
    for (let i = 1, k = last - 1; i <= last; i++, k--) {
      since[i] = route[i] > viewpoints ? 0 : since[i - 1] + values[route[i - 1] * size + route[i]];
      until[k] = route[k] > viewpoints ? 0 : until[k + 1] + values[route[k] * size + route[k + 1]];
    }
  }
}
