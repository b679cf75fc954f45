import { Floor } from '../../src/exploration/floor.ts';
import { distanceField } from '../../src/maps/distance-field.ts';
import { cellAtInMap, cellCentreInMap, isFree, isNotFree, isOccupied } from '../../src/maps/grid.ts';
import { finish } from '../../src/math/job.ts';
import { between, compose } from '../../src/math/pose.ts';

/** The floor that a Burger's body can get to from the start with 2.5 cm to spare, and the part of it that the map does not know. */
export function survey(world, start, map) {
  const floor = finish(Floor.of(world, 0.115, start, false));
  const reachable = Array.from(floor.open.spread(floor.ways.reached, 0.105).reached, (cell) =>
    cellCentreInMap(world, cell),
  );
  return { reachable, missed: reachable.filter((point) => !(map.cells[cellAtInMap(map, point)] >= 0)) };
}

export function mappedShare(world, start, map) {
  const { reachable, missed } = survey(world, start, map);
  return 1 - missed.length / reachable.length;
}

/** How far a point is from the true world's nearest surface. */
function surfaceDistance(world) {
  const fields = [isNotFree, isFree].map((test) => finish(distanceField(world, test)));
  return (point) => {
    const cell = cellAtInMap(world, point);
    return cell < 0 ? 0.3 : fields[0][cell] + fields[1][cell] - world.resolution / 2;
  };
}

/** The occupied cells that face the floor. */
const walls = ({ cells, width }) =>
  [...cells.keys()].filter(
    (cell) => isOccupied(cells[cell]) && [1, -1, width, -width].some((step) => cells[cell + step] === 0),
  );
const meanOver = (cells, map, measure) =>
  cells.reduce((sum, cell) => sum + measure(cellCentreInMap(map, cell)), 0) / cells.length;

/** The mean distance from the faces of the map's walls to the true world's surfaces. */
export const mapError = (world, map) => meanOver(walls(map), map, surfaceDistance(world));

/** The map, turned and shifted as a whole onto the world: where SLAM puts its frame says nothing of the map's shape. */
export function laidOnto(world, start, map) {
  const [cells, distance] = [walls(map), surfaceDistance(world)];
  const moved = (by) => ({ ...map, origin: compose(compose(start, by), between(start, map.origin)) });
  const error = (by) => meanOver(cells, moved(by), (point) => Math.min(0.5, distance(point)));
  const bestOf = (moves) =>
    moves.map((by) => ({ by, error: error(by) })).sort((a, b) => a.error - b.error)[0].by;
  let best = bestOf(Array.from({ length: 41 }, (_, i) => ({ x: 0, y: 0, yaw: (i - 20) / 100 })));
  for (let step = 0.2; step > 0.003; step *= 0.8) {
    const steps = [0, -step, step];
    best = bestOf(
      steps.flatMap((x) =>
        steps.flatMap((y) =>
          steps.map((turn) => ({ x: best.x + x, y: best.y + y, yaw: best.yaw + turn / 10 })),
        ),
      ),
    );
  }
  return moved(best);
}
