import type { CoverProblem, Detour } from './cover-problem.ts';

/** An order of viewpoints, and for the leg that leads to each: its straight length, and its detours. */
export interface Legs {
  readonly order: readonly number[];
  readonly lengths: readonly number[];
  readonly detours: readonly (readonly Detour[])[];
}

/** For each leg, the detour taken, if any. */
export type Choices = (Detour | undefined)[];

export function legsOf(problem: CoverProblem, order: readonly number[]): Legs {
  return {
    order,
    lengths: order.map((point, i) => problem.between(order[i - 1] ?? 0, point)),
    detours: order.map((point, i) => problem.detours(order[i - 1] ?? 0, point)),
  };
}

export function routeOf({ order }: Legs, choices: Choices): number[] {
  return order.flatMap((point, i) => [...(choices[i]?.anchors ?? []), point]);
}

/** For each viewpoint: the fewest metres that must still be driven from it before a loop is closed or the route ends. */
export function reservesOf({ reach }: CoverProblem, { lengths, detours }: Legs): number[] {
  const reserves = lengths.map(() => 0);
  for (let i = lengths.length - 1; i > 0; i--) {
    const usable = detours[i].filter(({ after }) => after + reserves[i] <= reach);
    reserves[i - 1] = Math.min(lengths[i] + reserves[i], ...usable.map(({ before }) => before));
  }
  return reserves;
}

/** The paper's baselines: a revisit on every leg where one is possible, or only when going straight on would break the limit. */
export function chooseGreedily(problem: CoverProblem, legs: Legs, always: boolean): Choices {
  const reserves = reservesOf(problem, legs);
  let run = 0;
  return legs.lengths.map((length, i) => {
    const goesStraight = !always && run + length + reserves[i] <= problem.reach;
    const fits = ({ before, after }: Detour): boolean =>
      run + before <= problem.reach && after + reserves[i] <= problem.reach;
    const detour = goesStraight ? undefined : legs.detours[i].find(fits);
    run = detour ? detour.after : run + length;
    return detour;
  });
}

/** The shortest choice that keeps the limit, by dynamic programming over where the last loop was closed. */
export function chooseExactly({ reach }: CoverProblem, { lengths, detours }: Legs): Choices | undefined {
  interface State {
    readonly run: number;
    readonly length: number;
    readonly last?: { readonly leg: number; readonly detour: Detour; readonly before: State };
  }
  const shortest = (states: readonly State[]): State | undefined =>
    states.reduce<State | undefined>((a, b) => (a && a.length <= b.length ? a : b), undefined);
  let states: State[] = [{ run: 0, length: 0 }];
  lengths.forEach((straight, leg) => {
    const closed = detours[leg].flatMap((detour) => {
      const before = shortest(states.filter(({ run }) => run + detour.before <= reach));
      return before
        ? [{ run: detour.after, length: before.length + detour.length, last: { leg, detour, before } }]
        : [];
    });
    const onward = states.map(({ run, length, last }) => ({
      run: run + straight,
      length: length + straight,
      last,
    }));
    // A state that is both longer and less certain than another can never win.
    let least = Infinity;
    states = [...onward, ...closed]
      .sort((a, b) => a.run - b.run)
      .filter(({ run, length }) => run <= reach && length < least && (least = length) >= 0);
  });
  const choices: Choices = lengths.map(() => undefined);
  for (let last = shortest(states)?.last; last; last = last.before.last) choices[last.leg] = last.detour;
  return states.length > 0 ? choices : undefined;
}
