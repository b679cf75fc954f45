// Recovers injected wheel errors of 1 to 3 % from simulated drives with the 3.5 m lidar.
// npx tsx bench/calibration.ts
import { Polyline } from '../src/math/polyline.ts';
import { Random } from '../src/math/random.ts';
import { ARENA, calibrateDrive, drive, eights, HOUSE, HOUSE_TOUR } from '../test/support/drives.ts';
import { mean } from './support.ts';

for (const [name, map, route] of [
  ['turtlebot3_world', ARENA, eights(4)],
  ['house', HOUSE, [...HOUSE_TOUR, ...HOUSE_TOUR.slice(1)]],
] as const) {
  const sizes = Array.from({ length: 10 }, (_, seed) =>
    calibrateDrive([...drive(map, route, { seed })], new Random(seed)),
  ).flat();
  console.log(
    `${name}, ${new Polyline(route).length.toFixed(0)} m: mean error ${(100 * mean(sizes.map(({ error }) => error))).toFixed(3)} %; of ${sizes.length} sizes, ` +
      `${sizes.filter(({ error, injected }) => error < injected / 10).length} within a tenth of the injected error, ${sizes.filter(({ error, sigma }) => error < 3 * sigma).length} within 3σ`,
  );
}
