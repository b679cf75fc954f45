import type { Job } from '../math/job.ts';
import type { Random } from '../math/random.ts';
import { neighboursOf, quickTour, tourLength, untangle, type Distances } from './tours.ts';

const ANTS = 25;
const ROUNDS = 200;
const EVAPORATION = 0.2;
const CANDIDATES = 20;

/** A short closed tour, by the MAX–MIN ant system with 2-opt, at its authors' settings (Stützle and Hoos, 2000). */
export function* antColony(distances: Distances, random: Random): Job<number[]> {
  const { size, values } = distances;
  const neighbours = neighboursOf(distances, CANDIDATES);
  let best = quickTour(distances);
  const ceiling = (): number => 1 / (EVAPORATION * (tourLength(distances, best) || 1));
  const pheromone = new Float64Array(size * size).fill(ceiling());
  const appeal = (edge: number): number => pheromone[edge] / (values[edge] + 1e-3) ** 2;

  const walk = (): number[] => {
    const visited = new Uint8Array(size);
    const tour = [random.index(size)];
    for (let from = tour[0]; tour.length < size; tour.push(from)) {
      visited[from] = 1;
      let [next, total] = [-1, 0];
      for (const to of neighbours[from]) if (!visited[to]) total += appeal(from * size + to);
      let left = random.uniform(0, total);
      for (const to of neighbours[from])
        if (!visited[to] && left >= 0) left -= appeal(from * size + (next = to));
      if (total === 0)
        for (let to = 0; to < size; to++)
          if (!visited[to] && (next < 0 || appeal(from * size + to) > appeal(from * size + next))) next = to;
      from = next;
    }
    untangle(distances, neighbours, tour);
    return tour;
  };
  const shorter = (a: number[], b: number[]): number[] =>
    tourLength(distances, b) < tourLength(distances, a) ? b : a;

  for (let round = 0; round < ROUNDS && size > 3; round++) {
    let leader = walk();
    for (let ant = 1; ant < ANTS; ant++) {
      leader = shorter(leader, walk());
      yield;
    }
    best = shorter(best, leader);
    const [trail, most] = [round % 4 === 3 ? best : leader, ceiling()];
    for (let edge = 0; edge < pheromone.length; edge++)
      pheromone[edge] = Math.max(most / (2 * size), (1 - EVAPORATION) * pheromone[edge]);
    const deposit = 1 / (tourLength(distances, trail) || 1);
    trail.forEach((from, i) => {
      const to = trail[(i + 1) % size];
      pheromone[to * size + from] = pheromone[from * size + to] += deposit;
    });
  }
  return best;
}
