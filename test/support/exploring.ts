import { Floor } from '../../src/exploration/floor.ts';
import { distanceField } from '../../src/maps/distance-field.ts';
import { cellAt, cellCentreInMap, isFree, isNotFree, isOccupied, toGridFrame } from '../../src/maps/grid.ts';
import { finish } from '../../src/math/job.ts';

const cellOf = (grid, point) => cellAt(grid, toGridFrame(grid, point).x, toGridFrame(grid, point).y);

/** Of the floor that a Burger's body can get to from the start, the share that the map knows. */
export function mappedShare(world, start, map) {
  const floor = finish(Floor.of(world, 0.105, start, false));
  const cells = floor.open.spread(floor.ways.reached, 0.105).reached;
  return (
    cells.filter((cell) => map.cells[cellOf(map, cellCentreInMap(world, cell))] >= 0).length / cells.length
  );
}

/** The mean distance from the map's occupied cells to the true world's surfaces. */
export function mapError(world, map) {
  const fields = [isNotFree, isFree].map((test) => finish(distanceField(world, test)));
  const errors = [...map.cells.keys()]
    .filter((cell) => isOccupied(map.cells[cell]))
    .map((cell) => cellOf(world, cellCentreInMap(map, cell)))
    .map((cell) => (cell < 0 ? 0.3 : fields[0][cell] + fields[1][cell] - world.resolution / 2));
  return errors.reduce((sum, error) => sum + error, 0) / errors.length;
}
