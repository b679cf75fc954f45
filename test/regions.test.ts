import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { writeMap } from '../src/formats/map-file.ts';
import { readPlaces } from '../src/formats/places-file.ts';
import { cellCentreInMap } from '../src/maps/grid.ts';
import { HybridMap } from '../src/maps/hybrid-map.ts';
import { finish } from '../src/math/job.ts';
import { distance } from '../src/math/pose.ts';
import { box, disc } from '../src/sim/shapes.ts';
import { scratch, trundle } from './support/files.ts';
import { at, expectArrival, ready, room, twoRooms } from './support/scenes.ts';

it('cuts two rooms at their door, whatever table legs stand about', () => {
  const legs = [disc(1, 1, 0.04), disc(1.6, 1, 0.04), disc(1, 1.8, 0.04), disc(1.6, 1.8, 0.04)];
  const { regions, doors } = finish(
    HybridMap.build(room(6, 3, [box(3, 0.55, 0.1, 1.1), box(3, 2.45, 0.1, 1.1), ...legs])),
  );
  expect(regions.map(({ area }) => Math.round(area))).toEqual([9, 9]);
  expect(doors).toMatchObject([
    { x: expect.closeTo(3, 0.7), y: expect.closeTo(1.5, 0.7), width: expect.closeTo(0.8, 1) },
  ]);
});

it('draws one line down the middle of a corridor, with no branch into its corners or its dents', () => {
  const { graph } = finish(HybridMap.build(room(10, 1.5, [disc(3, 0, 0.06), disc(6, 1.5, 0.08)])));
  expect([graph.nodes.length, graph.edges.length]).toEqual([2, 1]);
  expect(distance(graph.nodes[0], graph.nodes[1])).toBeGreaterThan(8);
  for (const { y } of graph.edges[0].points) expect(Math.abs(y - 0.75)).toBeLessThan(0.11);
});

it('has one loop for each thing that can be driven round', () => {
  const { graph } = finish(
    HybridMap.build(room(9, 4, [box(2, 2, 1, 1), box(4.5, 2, 1, 1), disc(7, 2, 0.5)])),
  );
  expect(graph.edges.length - graph.nodes.length + 1).toBe(3);
});

it('converts a position to a cell, a line, a region and a node, and back', () => {
  const map = finish(HybridMap.build({ ...twoRooms(0.8), origin: at(5, 5, Math.PI / 2) }));
  const point = at(4.4, 6.2); // 0.4 m from a long wall of the first room.
  const { cell, line, region, node } = map.locate(point);
  expect(distance(map.positionOf('cell', cell), point)).toBeLessThan(0.04);
  expect(map.positionOf('line', line).x).toBeCloseTo(4.8, 1);
  expect(distance(map.positionOf('region', region), at(3.3, 6.7))).toBeLessThan(0.15);
  expect(map.regionAt(map.positionOf('node', node))).toBe(region);
});

it('drives to a named region, and names the places when one is unknown', () => {
  const path = scratch({ 'm.places.yaml': 'regions:\n  Küche: [5.5, 0.5]\nposes:\n  dock: [1, 1, 0]\n' });
  writeMap(path('m'), twoRooms(0.8));
  const sim = (goal) =>
    trundle(
      'sim',
      '--map',
      path('m.yaml'),
      '--start',
      '2,1.5,0',
      '--goal',
      goal,
      '--out',
      path('run'),
      '--json',
    );
  expect(sim('küche').status).toBe(0);
  const [, x, y] = readFileSync(path('run.tum'), 'utf8').trim().split('\n').at(-1).split(' ').map(Number);
  expect(distance(at(x, y), at(4.5, 1.5))).toBeLessThan(0.2);
  expect(sim('attic')).toMatchObject({ status: 2, stderr: expect.stringContaining('küche, dock') });
});

it.each([
  ['poses:\n  dock: [1, 1]', /write "dock" as \[X, Y, YAW\]/],
  ['regions:\n  wall: [3, 0.2]', /in no region/],
  ['version: 2', /Upgrade Trundle/],
  ['rooms:\n  a: [1, 1]', /under "poses:" or "regions:"/],
])('refuses the places %j', (text, message) => {
  expect(() => readPlaces(scratch({ 'm.places.yaml': text })('m.yaml'), twoRooms(0.8))).toThrow(message);
});

/** A mask on coarser cells than the map's. */
function maskFile(valueAt) {
  const mask = room(5, 3, [], 0.1);
  const path = scratch();
  writeMap(
    path('mask'),
    { ...mask, cells: mask.cells.map((_, cell) => valueAt(cellCentreInMap(mask, cell))) },
    { mode: 'raw' },
  );
  return path('mask.yaml');
}

it('keeps out of a masked zone, and refuses a goal in it', () => {
  const isInZone = ({ x, y }) => x > 2 && x < 3 && y < 2.2;
  const simulation = ready({
    parameters: { map_server: { keepout_mask: maskFile((point) => (isInZone(point) ? 100 : 0)) } },
  });
  const trajectory = simulation.record();
  expectArrival(simulation);
  expect(trajectory.filter(({ x, y }) => isInZone(at(x, y - 0.105)))).toEqual([]);
  expect(simulation.drive(at(2.5, 1)).message).toMatch(/keep-out zone/);
});

it('is slow throughout a speed zone, and only there', () => {
  const simulation = ready({
    parameters: { map_server: { speed_mask: maskFile(({ x }) => (x > 2.5 ? 60 : 0)) } },
  });
  const top = [0, 0];
  const { base } = simulation.robot;
  simulation.user.every(
    0.05,
    () => (top[Number(base.pose.x > 2.5)] = Math.max(top[Number(base.pose.x > 2.5)], base.command.v)),
  );
  expectArrival(simulation);
  expect(top[0]).toBeGreaterThan(0.2);
  expect(top[1]).toBeLessThan(0.4 * 0.22 * 1.26); // The tracker may add a quarter.
});

it('does not drive without a mask that it cannot read', () => {
  expect(trundle('sim', '--keepout', 'nowhere.yaml', '--json').status).toBe(2);
});
