import { expect, it } from 'vitest';
import { cellCentreInMap } from '../../src/maps/grid.ts';
import { finish } from '../../src/math/job.ts';
import { World } from '../../src/sim/world.ts';
import { MapDrawer } from '../../src/slam/map-drawer.ts';
import { drive, HOUSE, HOUSE_TOUR, mapDrive } from '../support/drives.ts';

const tour = [...drive(HOUSE, HOUSE_TOUR)];

it.each([
  ['graph', 0.05],
  ['fastslam', 0.08],
  ['ekf', 0.1],
])('maps the house by the %s method to within %f m', (method, limit) => {
  const { mapper, rmse } = mapDrive(method, tour);
  expect(rmse).toBeLessThan(limit);
  const map = finish(new MapDrawer(0.05).draw(mapper.keyframes()));
  const world = new World(HOUSE);
  const walls = [...map.cells.keys()].filter((cell) => map.cells[cell] === 100);
  expect(walls.length).toBeGreaterThan(1500);
  expect(
    walls.filter((cell) => world.clearance(cellCentreInMap(map, cell), 1) < 2 * limit).length / walls.length,
  ).toBeGreaterThan(0.97);
});
