/** Symmetric distances between `size` points, by rows. */
export interface Distances {
  readonly size: number;
  readonly values: Float64Array;
}

/** For each point, the nearest others in order. */
export function neighboursOf({ size, values }: Distances, count: number): number[][] {
  return Array.from({ length: size }, (_, from) => {
    const nearest: number[] = [];
    for (let to = 0; to < size; to++) {
      let at = nearest.length;
      while (at > 0 && values[from * size + nearest[at - 1]] > values[from * size + to]) at--;
      if (to !== from && at < count && nearest.splice(at, 0, to) && nearest.length > count) nearest.pop();
    }
    return nearest;
  });
}

export function tourLength({ size, values }: Distances, tour: readonly number[]): number {
  return tour.reduce((sum, point, i) => sum + values[point * size + tour[(i + 1) % tour.length]], 0);
}

/** 2-opt (Croes, 1958) on a closed tour, in place. */
export function untangle({ size, values }: Distances, neighbours: readonly number[][], tour: number[]): void {
  const places = new Int32Array(size);
  tour.forEach((point, i) => (places[point] = i));
  const reverse = (from: number, to: number): void => {
    for (; from < to; from++, to--) {
      [tour[from], tour[to]] = [tour[to], tour[from]];
      places[tour[from]] = from;
      places[tour[to]] = to;
    }
  };
  for (const queue = new Set(tour); queue.size > 0;) {
    for (const a of queue) {
      queue.delete(a);
      for (let side = 1; side < size; side += Math.max(1, size - 2)) {
        const b = tour[(places[a] + side) % size];
        for (const c of neighbours[a]) {
          if (values[a * size + c] >= values[a * size + b]) break;
          const d = tour[(places[c] + side) % size];
          if (
            values[a * size + c] + values[b * size + d] >=
            values[a * size + b] + values[c * size + d] - 1e-9
          )
            continue;
          const [i, j] = side === 1 ? [places[a], places[c]] : [places[b], places[d]];
          reverse(Math.min(i, j) + 1, Math.max(i, j));
          queue.add(a).add(b).add(c).add(d);
          break;
        }
      }
    }
  }
}

/** Turns a way of finding closed tours into one of finding an open path from point 0, through an extra point that joins its ends. */
export function withJoinedEnds({ size, values }: Distances): Distances {
  const far = values.reduce((a, b) => Math.max(a, b), 1);
  const joined = new Float64Array((size + 1) ** 2).fill(far);
  for (let row = 0; row < size; row++)
    joined.set(values.subarray(row * size, (row + 1) * size), row * (size + 1));
  joined[size] = joined[size * (size + 1)] = joined[joined.length - 1] = 0;
  return { size: size + 1, values: joined };
}

/** The path in such a tour, without point 0. */
export function openPathOf(tour: readonly number[]): number[] {
  const turned = [...tour.slice(tour.indexOf(0) + 1), ...tour.slice(0, tour.indexOf(0))];
  return (turned[0] === tour.length - 1 ? turned.reverse() : turned).filter(
    (point) => point !== tour.length - 1,
  );
}

/** Nearest neighbour first, then untangled. */
export function quickTour(distances: Distances): number[] {
  const { size, values } = distances;
  const tour = [size - 1];
  for (const left = new Set(Array.from({ length: size - 1 }, (_, i) => i)); left.size > 0;) {
    const row = tour[tour.length - 1] * size;
    let next = -1;
    for (const point of left) if (next < 0 || values[row + point] < values[row + next]) next = point;
    left.delete(next);
    tour.push(next);
  }
  untangle(distances, neighboursOf(distances, 10), tour);
  return tour;
}
