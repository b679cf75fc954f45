import { expect, it } from 'vitest';
import { costsFrom, searchGraph } from '../../src/math/graph-search.ts';
import { finish } from '../../src/math/job.ts';
import { PointTree } from '../../src/math/point-tree.ts';
import { distance } from '../../src/math/pose.ts';
import { Random } from '../../src/math/random.ts';
import { forSeeds, randomPose } from '../support/properties.ts';

it('draws Gaussians with the right moments, and other numbers for another stream', () => {
  const random = new Random(1);
  const draws = Array.from({ length: 50_000 }, () => random.gaussian(2));
  const moment = (power) => draws.reduce((sum, x) => sum + x ** power, 0) / draws.length;
  expect(Math.abs(moment(1))).toBeLessThan(0.03);
  expect(Math.abs(moment(2) - 4)).toBeLessThan(0.1);
  expect(Math.abs(moment(4) - 48)).toBeLessThan(3);
  expect(new Random(1, 'a').uniform()).toBe(new Random(1, 'a').uniform());
  expect(new Random(1, 'a').uniform()).not.toBe(new Random(1, 'b').uniform());
});

it('finds the nearest point, and all within a reach, as looking at each does', () =>
  forSeeds(30, (random) => {
    const [tree, target] = [new PointTree(), randomPose(random)];
    const points = Array.from({ length: 100 }, () => randomPose(random));
    points.forEach((point) => tree.add(point));
    const least = (cost) => points.reduce((a, b) => (cost(b) < cost(a) ? b : a));
    const surcharge = ({ yaw }) => Math.abs(yaw);
    expect(tree.nearest(target)).toBe(least((point) => distance(point, target)));
    expect(tree.nearest(target, surcharge)).toBe(
      least((point) => distance(point, target) + surcharge(point)),
    );
    expect(new Set(tree.within(target, 2))).toEqual(
      new Set(points.filter((point) => distance(point, target) < 2)),
    );
  }));

it('finds in a directed graph the costs that Floyd–Warshall finds, and a way that costs as much', () =>
  forSeeds(30, (random) => {
    const nodes = [...Array(10).keys()];
    const edges = nodes.map((a) =>
      nodes.map((b) => (a === b ? 0 : random.index(4) ? Infinity : 1 + random.index(9))),
    );
    const costs = structuredClone(edges);
    for (const k of nodes)
      for (const a of nodes)
        for (const b of nodes) costs[a][b] = Math.min(costs[a][b], costs[a][k] + costs[k][b]);
    const problem = {
      size: 10,
      start: 0,
      slice: 2,
      expand: (node, offer) => edges[node].forEach((cost, next) => offer(next, cost)),
    };
    expect([...finish(costsFrom(problem))]).toEqual(costs[0]);
    const way = finish(searchGraph({ ...problem, goal: 9, estimate: () => 0 }))?.nodes;
    expect(way?.slice(1).reduce((sum, node, i) => sum + edges[way[i]][node], 0) ?? Infinity).toBe(
      costs[0][9],
    );
  }));
