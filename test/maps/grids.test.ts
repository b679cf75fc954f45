import { expect, it } from 'vitest';
import { Costmap, INSCRIBED } from '../../src/maps/costmap.ts';
import { distanceField } from '../../src/maps/distance-field.ts';
import { extendToHold } from '../../src/maps/extend.ts';
import { Flood } from '../../src/maps/flood.ts';
import {
  cellAt,
  cellAtInMap,
  cellCentre,
  cellCentreInMap,
  isOccupied,
  OCCUPIED,
  toGridFrame,
} from '../../src/maps/grid.ts';
import { LogOddsGrid } from '../../src/maps/log-odds-grid.ts';
import { withKeepOut } from '../../src/maps/masks.ts';
import { PointField } from '../../src/maps/point-field.ts';
import { finish } from '../../src/math/job.ts';
import { compose, distance, norm } from '../../src/math/pose.ts';
import { box, signedDistanceToShape } from '../../src/sim/shapes.ts';
import { World } from '../../src/sim/world.ts';
import { forSeeds, randomGrid, randomPose } from '../support/properties.ts';
import { at, room } from '../support/rooms.ts';

it('measures the distance to the edges of solid cells as brute force does', () =>
  forSeeds(60, (random) => {
    const grid = randomGrid(random, 1 + random.index(25), 1 + random.index(25), random.uniform(0, 0.2));
    const world = new World(grid);
    finish(distanceField(grid, isOccupied)).forEach((value, cell) =>
      expect(Math.min(value, 9)).toBeCloseTo(world.clearance(cellCentre(grid, cell), 9), 5),
    );
  }));

it('measures the distance to the nearest point to 3 mm', () =>
  forSeeds(30, (random) => {
    const points = Array.from({ length: 40 }, () => randomPose(random, 1.2));
    const field = new PointField();
    field.rebuild({ x: 0, y: 0 }, 1, 0.3, points);
    for (let i = 0; i < 100; i++) {
      const place = randomPose(random, 0.9);
      const truth = Math.min(0.3, ...points.map((point) => distance(point, place)));
      expect(Math.abs(field.distanceAt(place.x, place.y) - truth)).toBeLessThan(0.003);
    }
  }));

it('inflates a seen obstacle, and is as before once it is gone', () => {
  const costmap = finish(
    Costmap.build(room(3, 3), { robotRadius: 0.2, comfortDistance: 0.4, allowUnknown: false }),
  );
  const before = costmap.costs.slice();
  const costAt = (x) => costmap.costs[cellAt(costmap, x + 0.2, 1.7)];
  finish(costmap.setObstacles([{ x: 1.5, y: 1.5 }]));
  expect(costAt(1.67)).toBe(INSCRIBED);
  expect(costAt(1.78)).toBeLessThan(INSCRIBED);
  expect(costAt(1.78)).toBeGreaterThan(costAt(1.93));
  expect(costAt(2.2)).toBe(0);
  finish(costmap.setObstacles([]));
  expect(costmap.costs).toEqual(before);
});

it('turns a cell free when beams pass it three times as often as they hit it', () => {
  const grid = new LogOddsGrid(at(-1, -1), at(3, 1), 0.05);
  const stateAt = (x) => {
    const map = finish(grid.toGrid());
    const inGrid = toGridFrame(map, at(x, 0.02));
    return map.cells[cellAt(map, inGrid.x, inGrid.y)];
  };
  grid.add(at(0, 0.02), [at(1.02, 0.02)], []);
  expect([0.5, 1.02, 1.5].map(stateAt)).toEqual([0, 100, -1]);
  const passed = [1, 2, 3].map(() => (grid.add(at(0, 0.02), [at(2.02, 0.02)], []), stateAt(1.02)));
  expect(passed).toEqual([100, 100, 0]);
});

it('floods a grid with the distances that relaxing every step gives', () =>
  forSeeds(20, (random) => {
    const grid = randomGrid(random, 12, 10, 0.25);
    const isInner = (cell) => cell % 12 > 0 && cell % 12 < 11 && cell > 12 && cell < 108;
    const open = Uint8Array.from(grid.cells, (value, cell) => cell === 53 || (value === 0 && isInner(cell)));
    const metres = Array(120).fill(Infinity).fill(0, 53, 54);
    const steps = [-1, 0, 1].flatMap((dx) => [-1, 0, 1].map((dy) => [dx, 12 * dy, 0.1 * norm(dx, dy)]));
    for (let round = 0; round < 60; round++)
      for (let cell = 0; cell < 120; cell++)
        for (const [dx, dy, length] of steps)
          if (open[cell] && open[cell + dx] && open[cell + dy] && open[cell + dx + dy])
            metres[cell] = Math.min(metres[cell], metres[cell + dx + dy] + length);
    const flood = new Flood(grid, open).spread([53]);
    expect(metres.map((_, cell) => flood.metresTo(cell))).toEqual(
      metres.map((truth) => expect.closeTo(truth, 2)),
    );
  }));

it('extends a turned map to hold a point, and leaves every cell where it was', () =>
  forSeeds(10, (random) => {
    const [map, point] = [
      { ...randomGrid(random, 8, 6, 0.5), origin: randomPose(random) },
      randomPose(random),
    ];
    const larger = extendToHold(map, [point]);
    expect(map.cells.map((_, cell) => larger.cells[cellAtInMap(larger, cellCentreInMap(map, cell))])).toEqual(
      map.cells,
    );
    expect(cellAtInMap(larger, point)).toBeGreaterThanOrEqual(0);
    expect(extendToHold(map, [at(1000, 0)])).toBe(map);
  }));

it('walls off a keep-out zone without holes, however coarse and turned its mask is', () =>
  forSeeds(10, (random) => {
    const map = room(4, 4);
    const origin = at(2, 2, random.uniform(-3, 3));
    const mask = { width: 3, height: 3, resolution: 0.3, origin, cells: new Int8Array(9).fill(OCCUPIED) };
    const zone = { ...box(0, 0, 0.9, 0.9), ...compose(origin, at(0.45, 0.45)) };
    const isWrong = (value, cell) => {
      const gap = signedDistanceToShape(zone, cellCentreInMap(map, cell));
      return (gap < -0.01 && value !== OCCUPIED) || (gap > 0.04 && value !== map.cells[cell]);
    };
    expect(withKeepOut(map, mask).cells.filter(isWrong)).toHaveLength(0);
  }));
