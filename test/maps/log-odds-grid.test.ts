import { expect, it } from 'vitest';
import { cellAt, toGridFrame } from '../../src/maps/grid.ts';
import { LogOddsGrid } from '../../src/maps/log-odds-grid.ts';
import { finish } from '../../src/math/job.ts';
import { at } from '../support/scenes.ts';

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
