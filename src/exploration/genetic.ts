import type { Job } from '../math/job.ts';
import type { Random } from '../math/random.ts';
import type { CoverProblem, Detour } from './cover-problem.ts';
import { reservesOf, type Choices, type Legs } from './revisits.ts';

const POPULATION = 80;
const ELITE = 2;
/** Generations: so many, and so many more for each leg. */
const GENERATIONS = 100;
const GENERATIONS_PER_LEG = 7;

interface Individual {
  readonly genes: Choices;
  readonly length: number;
}

/** Gong and Lee's genetic algorithm (2024): a gene for each leg says whether, and by which way, it closes a loop. */
export function* chooseGenetically(problem: CoverProblem, legs: Legs, random: Random): Job<Choices> {
  const { lengths, detours } = legs;
  const { reach } = problem;
  const reserves = reservesOf(problem, legs);
  const anyDetour = (leg: number): Detour | undefined =>
    detours[leg][Math.floor(random.uniform() ** 3 * detours[leg].length)];
  // A gene that would break the limit is repaired, so every individual is a route.
  const express = (genes: Choices): Individual => {
    let [run, length] = [0, 0];
    const fits = (leg: number, detour: Detour | undefined): boolean =>
      detour
        ? run + detour.before <= reach && detour.after + reserves[leg] <= reach
        : run + lengths[leg] + reserves[leg] <= reach;
    for (let leg = 0; leg < genes.length; leg++) {
      if (!fits(leg, genes[leg])) genes[leg] = detours[leg].find((detour) => fits(leg, detour));
      length += genes[leg]?.length ?? lengths[leg];
      run = genes[leg]?.after ?? run + lengths[leg];
    }
    return { genes, length };
  };

  let population = Array.from({ length: POPULATION }, () =>
    express(lengths.map((_, leg) => (random.uniform() < 0.2 ? anyDetour(leg) : undefined))),
  );
  const parent = (): Choices =>
    population[Math.min(random.index(POPULATION), random.index(POPULATION))].genes;
  const child = (): Individual => {
    const [first, second] = [parent(), parent()];
    const [from, span] = [random.index(lengths.length), 1 + random.index(lengths.length)];
    const genes = first.map((gene, leg) => (leg >= from && leg < from + span ? second[leg] : gene));
    // A mutation clears a short stretch, and puts up to two revisits back into it.
    const [at, width] = [random.index(lengths.length), 1 + random.index(10)];
    genes.fill(undefined, at, at + width);
    for (let left = random.index(3); left > 0; left--) {
      const leg = Math.min(lengths.length - 1, at + random.index(width));
      genes[leg] = anyDetour(leg);
    }
    return express(genes);
  };
  for (let generation = 0; generation < GENERATIONS + GENERATIONS_PER_LEG * lengths.length; generation++) {
    population.sort((a, b) => a.length - b.length);
    population = population.map((individual, i) => (i < ELITE ? individual : child()));
    yield;
  }
  return population.reduce((a, b) => (b.length < a.length ? b : a)).genes;
}
