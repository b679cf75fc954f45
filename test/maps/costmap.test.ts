import { expect, it } from 'vitest';
import { Costmap, INSCRIBED } from '../../src/maps/costmap.ts';
import { cellAt } from '../../src/maps/grid.ts';
import { finish } from '../../src/math/job.ts';
import { room } from '../support/scenes.ts';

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
