import { describe, expect, it } from 'vitest';
import { readMap } from '../../src/formats/map-file.ts';
import { Costmap, INSCRIBED, weightOf } from '../../src/maps/costmap.ts';
import { cellAt, toGridFrame } from '../../src/maps/grid.ts';
import { finish } from '../../src/math/job.ts';
import { Polyline } from '../../src/math/polyline.ts';
import { compose, distance, interpolatePoints, wrapAngle } from '../../src/math/pose.ts';
import { Random } from '../../src/math/random.ts';
import { searchCells, searchGrid } from '../../src/planning/astar.ts';
import { lineCost } from '../../src/planning/line-cost.ts';
import { planPath } from '../../src/planning/plan-path.ts';
import { PLANNER_NAMES, PLANNERS } from '../../src/planning/planners.ts';
import { samplePassable } from '../../src/planning/sampling.ts';
import { Places } from '../../src/sim/places.ts';
import { box } from '../../src/sim/shapes.ts';
import { World } from '../../src/sim/world.ts';
import { shippedFile } from '../../src/stack/settings.ts';
import { forSeeds, randomGrid } from '../support/properties.ts';
import { at, room, twoRooms } from '../support/rooms.ts';

const RADIUS = 0.105;
const OPTIONS = { robotRadius: RADIUS, comfortDistance: 0.4, allowUnknown: false };
const house = readMap(shippedFile('maps/house.yaml')).grid;

function plan(grid, from, to, name = 'astar', allowUnknown = false) {
  const costmap = finish(Costmap.build(grid, { robotRadius: RADIUS, comfortDistance: 0.4, allowUnknown }));
  return finish(planPath(costmap, from, to, PLANNERS[name], new Random(1)));
}

it('finds by A* the cost that Bellman–Ford finds', () =>
  forSeeds(60, (random) => {
    const size = 12;
    const costs = new Uint8Array(size * size).map(() =>
      random.uniform() < 0.25 ? 100 : random.index(INSCRIBED),
    );
    const goal = costs.length - 1;
    costs[0] = costs[goal] = 0;
    const step = (from, to) => {
      const [dx, dy] = [(to % size) - (from % size), Math.floor(to / size) - Math.floor(from / size)];
      const open = [to, from + dx, from + dy * size].every((cell) => costs[cell] < INSCRIBED);
      return open && Math.max(Math.abs(dx), Math.abs(dy)) === 1
        ? Math.hypot(dx, dy) * weightOf(costs[to])
        : Infinity;
    };
    let best = Array.from(costs, (_, cell) => (cell === 0 ? 0 : Infinity));
    for (let changed = true; changed;) {
      const next = best.map((cost, to) =>
        Math.min(
          cost,
          ...[1, size - 1, size, size + 1]
            .flatMap((d) => [to - d, to + d])
            .map((from) => (best[from] ?? Infinity) + step(from, to)),
        ),
      );
      changed = next.some((cost, cell) => cost < best[cell]);
      best = next;
    }
    const route = finish(searchGrid({ width: size, height: size, costs }, 0, goal));
    const found = route ? route.slice(1).reduce((sum, cell, i) => sum + step(route[i], cell), 0) : Infinity;
    expect(found).toBeCloseTo(best[goal], 6);
  }));

describe.each(PLANNER_NAMES)('%s', (name) => {
  it('joins any two connected places without touching anything', () =>
    forSeeds(25, (random) => {
      const grid = {
        ...randomGrid(random, 50, 40, 0.025, random.uniform(0.05, 0.12)),
        origin: at(3, -2, random.uniform(-3, 3)),
      };
      const places = new Places(grid, RADIUS);
      const from = places.random(random);
      const to = places.random(random, from, 1);
      const { path } = plan(grid, from, to, name);
      const world = new World(grid);
      expect(path[0]).toMatchObject({ x: expect.closeTo(from.x), y: expect.closeTo(from.y) });
      expect(path.at(-1)).toEqual(to);
      for (const point of new Polyline(path).resample(0.01))
        expect(world.clearance(point, 1)).toBeGreaterThan(RADIUS);
    }));

  // Sampling planners are complete only in the limit.
  if (!['rrt', 'rrtstar', 'prm'].includes(name))
    it('finds a clear way through a maze exactly when A* does', () =>
      forSeeds(40, (random) => {
        const costmap = finish(
          Costmap.build(randomGrid(random, 40, 30, random.uniform(0.03, 0.09), 0.08), OPTIONS),
        );
        const [from, to] = [0, 1].map(() => ({ ...samplePassable(costmap, random), yaw: 0 }));
        const path = finish(PLANNERS[name](costmap, from, to, random));
        expect(path !== undefined).toBe(finish(PLANNERS.astar(costmap, from, to, random)) !== undefined);
        for (const point of path ? new Polyline(path).resample(0.01) : [])
          expect(costmap.clearanceAt(point.x, point.y)).toBeGreaterThan(RADIUS);
      }));

  it('goes round an obstacle seen after it was prepared, and out of a dead end', () => {
    const costmap = finish(Costmap.build(room(8, 6), OPTIONS));
    const find = () => finish(planPath(costmap, at(1, 3), at(7, 3), PLANNERS[name], new Random(1)));
    expect(find().length).toBeLessThan(6.6);
    const pocket = new Polyline([at(3, 1.5), at(5, 1.5), at(5, 4.5), at(3, 4.5)]).resample(0.03);
    finish(costmap.setObstacles(pocket));
    const { path } = find();
    expect(Math.min(...path.flatMap((pose) => pocket.map((point) => distance(pose, point))))).toBeGreaterThan(
      RADIUS,
    );
  });

  it('is straight across an open room', () => {
    expect(plan(room(8, 6), at(1, 1), at(7, 3.5), name).length).toBeLessThan(
      6.5 * (['astar', 'tiles', 'hierarchical', 'visibility'].includes(name) ? 1.002 : 1.1),
    );
  });

  it('is smooth through the house, and keeps clear of its walls', () => {
    const { path } = plan(house, at(-4.5, 0.9), at(3.3, -3), name);
    const turns = path.slice(1, -1).map(({ yaw }, i) => Math.abs(wrapAngle(yaw - path[i].yaw)));
    const world = new World(house);
    expect(Math.max(...turns)).toBeLessThan(0.35);
    expect(Math.min(...path.map((point) => world.clearance(point, 1)))).toBeGreaterThan(RADIUS + 0.1);
  });

  it('finds no way through a door narrower than the robot', () => {
    expect(plan(twoRooms(0.2), at(1, 1), at(5, 1), name).reason).toBe('no_path');
  });
});

it("honours the yaw of a map's origin", () => {
  const origin = at(10, 5, 2);
  const turn = (pose) => compose(origin, at(pose.x + 0.2, pose.y + 0.2));
  const upright = plan(twoRooms(0.8), at(1, 0.5), at(5, 0.5));
  expect(plan({ ...twoRooms(0.8), origin }, turn(at(1, 0.5)), turn(at(5, 0.5))).length).toBeCloseTo(
    upright.length,
    1,
  );
});

it('crosses unmapped space only when allowed', () => {
  const grid = room(6, 3);
  grid.cells.forEach((_, cell) => cell % grid.width === 60 && (grid.cells[cell] = -1));
  expect(plan(grid, at(1, 1.5), at(5, 1.5)).reason).toBe('no_path');
  expect(plan(grid, at(1, 1.5), at(5, 1.5), 'astar', true).length).toBeCloseTo(4, 1);
});

it('names a start outside the map, or deep in a wall', () => {
  expect(plan(house, at(50, 0), at(0, -0.5)).reason).toBe('start_outside_map');
  expect(plan(house, at(-5, -3), at(0, -0.5)).reason).toBe('start_occupied');
});

it('refuses an unreachable goal without asking the planner', () => {
  const costmap = finish(Costmap.build(twoRooms(0.2), OPTIONS));
  expect(
    finish(planPath(costmap, at(1, 1), at(5, 1), () => expect.unreachable(), new Random(1))).reason,
  ).toBe('no_path');
});

it("keeps the default planner's cost within 2 % of the grid's optimum", () => {
  const shapes = Array.from({ length: 30 }, (_, i) =>
    box(3 + 6 * (i % 6), 3 + 5 * Math.floor(i / 6), 4, 0.6, i),
  );
  const hall = room(36, 26, shapes);
  const places = new Places(hall, RADIUS);
  forSeeds(40, (random) => {
    const from = places.random(random);
    const to = places.random(random, from, 10);
    // A fence that the preparation knows nothing of.
    const middle = interpolatePoints(from, to, 0.5);
    finish(
      places.costmap.setObstacles(
        random.index(2) ? new Polyline([middle, at(middle.x + 1, middle.y + 1)]).resample(0.05) : [],
      ),
    );
    const { costmap } = places;
    const path = finish(planPath(costmap, from, to, PLANNERS[PLANNER_NAMES[0]], random)).path.map((pose) =>
      toGridFrame(hall, pose),
    );
    const quick = path.slice(1).reduce((sum, pose, i) => sum + lineCost(costmap, path[i], pose), 0);
    const [first, last] = [path[0], path.at(-1)].map(({ x, y }) => cellAt(hall, x, y));
    const best = finish(searchCells(costmap, first, last)).cost * hall.resolution;
    expect(quick / best).toBeLessThan(1.02);
  });
});
