import type { Costmap } from '../maps/costmap.ts';
import { cellCentre } from '../maps/grid.ts';
import { searchGraph } from '../math/graph-search.ts';
import type { Job } from '../math/job.ts';
import { PointTree } from '../math/point-tree.ts';
import { distance, type Point } from '../math/pose.ts';
import { Random } from '../math/random.ts';
import { lineCost } from './line-cost.ts';
import { once, withPreparation } from './planner.ts';
import { MAX_SAMPLES } from './sampling.ts';

/** Milestones for each square metre of the map, at first. */
const DENSITY = 8;
/** About so many lie within the radius in which they are joined. */
const NEIGHBOURS = 20;

interface Milestone extends Point {
  readonly index: number;
}

/** It is kept from one query to the next. Edges are checked when a query comes to them, so new obstacles cost nothing. */
class Roadmap {
  readonly milestones: Milestone[] = [];
  readonly tree = new PointTree<Milestone>();
  samples = 0;
  readonly #random = new Random(1, 'roadmap');

  /** Doubles the samples. */
  *grow(costmap: Costmap): Job<Roadmap> {
    const { mappedCosts: costs, resolution } = costmap;
    const count = this.samples || Math.max(300, Math.ceil(DENSITY * costs.length * resolution ** 2));
    for (let i = 0; i < count; i++, this.samples++) {
      const cell = this.#random.index(costs.length);
      // Narrow passages are rarely hit, so a sample near an obstacle climbs to the middle of its passage.
      const point = costs[cell] > 0 ? climb(costmap, cell) : cellCentre(costmap, cell);
      if (costmap.clearanceAt(point.x, point.y) >= costmap.passableClearance - 1e-6)
        this.tree.add(this.milestones[this.milestones.push({ ...point, index: this.milestones.length }) - 1]);
      if (i % 512 === 0) yield;
    }
    return this;
  }
}

const roadmapOf = once((costmap) => new Roadmap().grow(costmap));

/** A probabilistic roadmap (Kavraki et al., 1996), checked lazily (Bohlin and Kavraki, 2000), and grown while a query fails. */
export const prm = withPreparation(roadmapOf, function* (costmap, start, goal) {
  for (const roadmap = yield* roadmapOf(costmap); ; yield* roadmap.grow(costmap)) {
    const points: Point[] = [...roadmap.milestones, start, goal];
    const radius =
      costmap.resolution * Math.sqrt((NEIGHBOURS * costmap.costs.length) / (Math.PI * roadmap.samples));
    const route = yield* searchGraph({
      size: points.length,
      start: points.length - 2,
      goal: points.length - 1,
      slice: 20,
      estimate: (node) => distance(points[node], goal),
      expand(node, offer, toBeat) {
        const near = roadmap.tree.within(points[node], radius).map(({ index }) => index);
        if (distance(points[node], goal) < 3 * radius) near.push(points.length - 1);
        for (const next of near)
          if (distance(points[node], points[next]) < toBeat(next))
            offer(next, lineCost(costmap, points[node], points[next]));
      },
    });
    if (route || roadmap.samples > MAX_SAMPLES / 2) return route?.nodes.map((node) => points[node]);
  }
});

/** A few cells uphill in clearance. */
function climb(costmap: Costmap, cell: number): Point {
  const { clearance, width } = costmap;
  for (let left = 0.15 / costmap.resolution; left > 0; left--)
    cell = [1, -1, width, -width]
      .map((step) => cell + step)
      .reduce((a, b) => (clearance[b] > clearance[a] ? b : a), cell);
  return cellCentre(costmap, cell);
}
