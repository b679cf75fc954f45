import { describe, expect, it } from 'vitest';
import { readMap } from '../src/formats/map-file.ts';
import { Costmap, INSCRIBED, weightOf } from '../src/maps/costmap.ts';
import { finish } from '../src/math/job.ts';
import { Polyline } from '../src/math/polyline.ts';
import { compose, wrapAngle } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { searchGrid } from '../src/planning/astar.ts';
import { planPath } from '../src/planning/plan-path.ts';
import { PLANNER_NAMES, PLANNERS } from '../src/planning/planners.ts';
import { Places } from '../src/sim/places.ts';
import { World } from '../src/sim/world.ts';
import { shippedFile } from '../src/stack/settings.ts';
import { forSeeds, randomGrid } from './support/properties.ts';
import { at, room, twoRooms } from './support/scenes.ts';

const RADIUS = 0.105;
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

  it('is straight across an open room', () => {
    expect(plan(room(8, 6), at(1, 1), at(7, 3.5), name).length).toBeLessThan(
      6.5 * (name === 'astar' ? 1.002 : 1.1),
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
