import { expect, it } from 'vitest';
import { HybridMap } from '../../src/maps/hybrid-map.ts';
import { finish } from '../../src/math/job.ts';
import { distance } from '../../src/math/pose.ts';
import { box, disc } from '../../src/sim/shapes.ts';
import { at, room, twoRooms } from '../support/rooms.ts';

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
