import { describe, expect, it } from 'vitest';
import { antColony } from '../../src/exploration/ant-colony.ts';
import { COVER_METHODS, orderFor, quickOrder, solveCover } from '../../src/exploration/cover-methods.ts';
import { CoverProblem, leastReach } from '../../src/exploration/cover-problem.ts';
import { Floor } from '../../src/exploration/floor.ts';
import { findFrontiers } from '../../src/exploration/frontiers.ts';
import { dOptimality } from '../../src/exploration/terrain.ts';
import { tourLength } from '../../src/exploration/tours.ts';
import { placeViewpoints } from '../../src/exploration/viewpoints.ts';
import { cellCentreInMap, isFree, UNKNOWN } from '../../src/maps/grid.ts';
import { finish } from '../../src/math/job.ts';
import { diagonal, rotation3, sandwich } from '../../src/math/matrix3.ts';
import { bearing, distance } from '../../src/math/pose.ts';
import { Random } from '../../src/math/random.ts';
import { box } from '../../src/sim/shapes.ts';
import { World } from '../../src/sim/world.ts';
import { audit, randomSites } from '../support/covering.ts';
import { forSeeds } from '../support/properties.ts';
import { at, room, twoRooms } from '../support/rooms.ts';

const solve = (sites, reach, method, order, random) =>
  audit(sites, finish(solveCover(new CoverProblem(sites, reach), method, order, random)));

describe('routes', () => {
  it('by the ant colony goes once round a lattice', () => {
    const points = Array.from({ length: 48 }, (_, i) => at(i % 8, Math.floor(i / 8)));
    const distances = {
      size: 48,
      values: Float64Array.from(points.flatMap((a) => points.map((b) => distance(a, b)))),
    };
    expect(tourLength(distances, finish(antColony(distances, new Random(1))))).toBeCloseTo(48, 6);
  });

  it('by the dynamic program are as short as by brute force', () =>
    forSeeds(40, (random) => {
      const sites = randomSites(random, 4, 2);
      const reach = random.uniform(1, 1.5) * leastReach(sites, 1000);
      const order = new CoverProblem(sites, reach).endingInTail(quickOrder(sites));
      const ways = [[], [5], [6], [5, 6], [6, 5]];
      const routes = order.reduce(
        (sofar, point) => sofar.flatMap((route) => ways.map((way) => [...route, ...way, point])),
        [[]],
      );
      const lengths = routes
        .map((route) => audit(sites, route))
        .filter(({ peak }) => peak <= reach)
        .map(({ length }) => length);
      expect(solve(sites, reach, 'exact', order, random).length).toBeCloseTo(Math.min(...lengths), 6);
    }));

  it('keep the limit and see everything; genetic is within 1 % of exact, and the default beats both', () =>
    forSeeds(8, (random) => {
      const sites = randomSites(random, 30, 6);
      const reach = random.uniform(1, 1.6) * leastReach(sites, 1000);
      const order = finish(orderFor('open', sites, random));
      const runs = Object.fromEntries(
        COVER_METHODS.map((method) => [method, solve(sites, reach, method, order, random)]),
      );
      expect(COVER_METHODS.filter((method) => runs[method].peak > reach + 1e-6)).toEqual(['open']);
      expect(COVER_METHODS.filter((method) => !runs[method].seesAll)).toEqual([]);
      expect(runs.genetic.length / runs.exact.length).toBeLessThan(1.01);
      expect(runs.joint.length).toBeLessThan(runs.exact.length);
      expect(runs.exact.length).toBeLessThanOrEqual(runs.switching.length + 1e-9);
    }));
});

it("takes D-optimality as the geometric mean of a covariance's eigenvalues", () => {
  expect(dOptimality(sandwich(rotation3(0.7), diagonal(1, 8, 27)))).toBeCloseTo(6, 9);
});

it('places viewpoints that see the wanted floor, as the simulator casts its rays', () => {
  const map = room(9, 5, [box(3, 1.5, 0.1, 3), box(6, 3.5, 1, 1)]);
  const isWanted = (cell) => isFree(map.cells[cell]) && cellCentreInMap(map, cell).x > 2;
  const floor = finish(Floor.of(map, 0.105, at(1, 1), false));
  const eyes = finish(placeViewpoints(floor, isWanted, 2)).map((cell) => cellCentreInMap(map, cell));
  const world = new World(map);
  const wanted = [...map.cells.keys()].filter(isWanted).map((cell) => cellCentreInMap(map, cell));
  const sees = (eye, point) =>
    distance(eye, point) < 2.05 &&
    world.cast({ ...eye, yaw: bearing(eye, point) }, distance(eye, point)) === Infinity;
  expect(
    wanted.filter((point) => eyes.some((eye) => sees(eye, point))).length / wanted.length,
  ).toBeGreaterThan(0.98);
  expect(eyes.length).toBeLessThan(16);
});

describe('frontiers', () => {
  function frontiersBehind(door) {
    const whole = twoRooms(door);
    const cells = whole.cells.map((value, cell) => (cellCentreInMap(whole, cell).x > 3.05 ? UNKNOWN : value));
    return finish(findFrontiers(finish(Floor.of({ ...whole, cells }, 0.1, at(1, 1.5), true))));
  }

  it('lie across the door to an unmapped room, and are looked at from just before it', () => {
    const frontiers = frontiersBehind(0.8);
    const points = frontiers.flatMap((frontier) => frontier.points);
    expect(points).toEqual(Array(16).fill({ x: expect.closeTo(3.025), y: expect.closeTo(1.5, 0.1) }));
    for (const { viewpoint, metres } of frontiers) {
      expect(distance(viewpoint, at(3, 1.5))).toBeLessThan(0.5);
      expect(metres).toBeCloseTo(distance(viewpoint, at(1, 1.5)), 0.5);
    }
  });

  it('are none in a closed room', () => expect(frontiersBehind(0)).toEqual([]));
});
