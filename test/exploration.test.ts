import { describe, expect, it } from 'vitest';
import { antColony } from '../src/exploration/ant-colony.ts';
import { COVER_METHODS, orderFor, quickOrder, solveCover } from '../src/exploration/cover-methods.ts';
import { CoverProblem, leastReach } from '../src/exploration/cover-problem.ts';
import { Floor } from '../src/exploration/floor.ts';
import { dOptimality } from '../src/exploration/terrain.ts';
import { tourLength } from '../src/exploration/tours.ts';
import { placeViewpoints } from '../src/exploration/viewpoints.ts';
import { writeMap } from '../src/formats/map-file.ts';
import { cellCentreInMap, isFree } from '../src/maps/grid.ts';
import { finish } from '../src/math/job.ts';
import { diagonal, rotation3, sandwich } from '../src/math/matrix3.ts';
import { bearing, distance } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { ConsoleNode } from '../src/nodes/console.ts';
import { box } from '../src/sim/shapes.ts';
import { World } from '../src/sim/world.ts';
import { audit, randomSites } from './support/covering.ts';
import { mappedShare } from './support/exploring.ts';
import { scratch, trundle } from './support/files.ts';
import { forSeeds } from './support/properties.ts';
import { at, isCommandedStill, ready, room, twoRooms } from './support/scenes.ts';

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

it('plans from a terrain image through free space, and names the least limit', () => {
  const map = room(8, 6, [box(4, 2.5, 0.1, 5)]);
  const pixels = Array.from(map.cells, (_, cell) => (cell % map.width > map.width / 2 ? 255 : 0));
  const path = scratch({
    't.pgm': Buffer.concat([Buffer.from(`P5 ${map.width} ${map.height} 255\n`), Buffer.from(pixels)]),
  });
  writeMap(path('m'), map);
  const cover = (limit) =>
    trundle(
      'cover',
      '--map',
      path('m.yaml'),
      '--terrain',
      path('t.pgm'),
      '--range',
      '2',
      '--limit',
      limit,
      '--out',
      path('c'),
      '--json',
    );
  const refusal = cover('3');
  expect(refusal.status).toBe(1);
  // The far corner is under 4 m from certain ground through the wall, and over 5 m round it.
  expect(refusal.json.leastLimit).toBeGreaterThan(8);
  expect(cover(String(0.99 * refusal.json.leastLimit)).status).toBe(1);
  const { route, peakUncertainty } = cover(String(refusal.json.leastLimit)).json;
  expect(peakUncertainty).toBeLessThanOrEqual(refusal.json.leastLimit);
  expect(new Set(route.map(({ kind }) => kind))).toEqual(new Set(['start', 'viewpoint', 'revisit']));
  expect(route.filter(({ kind, x }) => kind === 'revisit' && x > 4.1)).toEqual([]);
});

describe('the explorer', () => {
  function explore(map, start, arrange = () => undefined) {
    const simulation = ready({ slam: true, map, start });
    arrange(simulation);
    const explorer = simulation.explore();
    expect(simulation.graph.run(3000, () => explorer.last?.state === 'done')).toBe(true);
    expect(mappedShare(map, start, simulation.latestMap())).toBeGreaterThan(0.99);
    expect(distance(simulation.robot.base.pose, start)).toBeLessThan(0.15);
    expect(simulation.robot.base.contacts).toBe(0);
    return simulation;
  }

  it('sets off when the frontier is a ring around it, and shows the console its frontiers, terrain and route', () => {
    const shown = new Set();
    explore(room(8, 8), at(4, 4), (simulation) => {
      const source = new ConsoleNode(simulation.createNode('console'));
      source.setWatched(true);
      simulation.user.every(1, () => {
        const layers = { ...source.view().exploration, terrain: source.grids().terrain?.cells };
        for (const [name, values] of Object.entries(layers)) if (values?.length > 0) shown.add(name);
      });
    });
    expect(shown).toEqual(new Set(['frontiers', 'terrain', 'route']));
  });

  it('maps a room whose door is shut at first', () => {
    explore(twoRooms(0.8), at(1, 1.5), ({ world, graph }) => {
      const door = world.add(box(3, 1.5, 0.1, 0.8));
      graph.run(1);
      graph.after(25, () => world.obstacles.delete(door));
    });
  });

  it('stops for good when someone sends a goal', () => {
    const simulation = ready({ slam: true, map: twoRooms(0.8), start: at(1, 1.5) });
    const explorer = simulation.explore();
    simulation.graph.run(4);
    expect(simulation.drive(at(1, 1)).reached).toBe(true);
    expect(explorer.last.state).toBe('stopped');
    expect(simulation.graph.run(10, () => !isCommandedStill(simulation))).toBe(false);
  });
});
