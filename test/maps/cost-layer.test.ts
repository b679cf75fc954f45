import { expect, it } from 'vitest';
import { applyCostLayers, costByPosition, keepOutLayer } from '../../src/maps/cost-layer.ts';
import { Costmap, LETHAL, weightOf } from '../../src/maps/costmap.ts';
import { cellAtInMap, OCCUPIED, toGridFrame } from '../../src/maps/grid.ts';
import { finish } from '../../src/math/job.ts';
import { lineCost } from '../../src/planning/line-cost.ts';
import { box } from '../../src/sim/shapes.ts';
import { at, room } from '../support/rooms.ts';

const MAP = room(6, 4);
const strip = (from, to, cost) => costByPosition(({ x }) => (x > from && x < to ? cost : 0));

it('takes the highest cost of the layers, and draws lethal ones and keep-out zones as walls', () => {
  const zone = keepOutLayer(room(6, 4, [box(5, 1, 0.1, 0.1)]));
  const { map, layerCosts } = finish(
    applyCostLayers(MAP, [strip(1, 3, 20), strip(2, 4, 50), strip(4, 4.5, LETHAL), zone]),
  );
  expect([0.5, 1.5, 2.5, 3.5].map((x) => layerCosts[cellAtInMap(map, at(x, 2))])).toEqual([0, 20, 50, 50]);
  expect([at(4.2, 2), at(5, 1), at(5, 2)].map((point) => map.cells[cellAtInMap(map, point)])).toEqual([
    OCCUPIED,
    OCCUPIED,
    0,
  ]);
  expect(MAP.cells[cellAtInMap(MAP, at(4.2, 2))]).toBe(0);
});

it('weighs a line by the metres that it runs through a layer', () => {
  const { map, layerCosts } = finish(applyCostLayers(MAP, [strip(2, 3, 49)]));
  const costmap = finish(
    Costmap.build(map, { robotRadius: 0.1, comfortDistance: 0.3, allowUnknown: false, layerCosts }),
  );
  const [from, to] = [at(1, 2), at(5, 2)].map((point) => toGridFrame(map, point));
  expect(lineCost(costmap, from, to)).toBeCloseTo(3 + weightOf(49), 0.7);
});
