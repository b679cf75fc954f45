// The joint filter on five real robots (MRCLAM dataset 6; Leung et al., 2011), against motion capture.
// npx tsx bench/mrclam.ts DATA
import { join } from 'node:path';
import { replayFleet, type Estimate, type ReplayOptions } from '../src/fleet/replay.ts';
import { MRCLAM_NOISE, mrclamFolder, readMrclam, readTable } from '../src/formats/mrclam.ts';
import { lastAtOrBelow } from '../src/math/polyline.ts';
import { distance } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { dataFolder, mean } from './support.ts';

const folder = mrclamFolder(join(dataFolder(process.argv[2]), 'mrclam'));
const truths = [1, 2, 3, 4, 5].map((robot) => readTable(join(folder, `Robot${robot}_Groundtruth.dat`), 3));

function score(estimates: Estimate[][]): string {
  const errors = estimates.flatMap((own, robot) => {
    const times = truths[robot].map(([time]) => time);
    return own
      .filter(({ time }) => time <= times[times.length - 1])
      .map(({ time, pose, covariance }) => {
        const [, x, y] = truths[robot][lastAtOrBelow(times, time)];
        return {
          square: (pose.x - x) ** 2 + (pose.y - y) ** 2,
          isInside: (pose.x - x) ** 2 < 9 * covariance[0] && (pose.y - y) ** 2 < 9 * covariance[4],
        };
      });
  });
  return `${Math.sqrt(mean(errors.map(({ square }) => square))).toFixed(3)} m (${(100 * mean(errors.map(({ isInside }) => Number(isInside)))).toFixed(1)} %)`;
}

console.log(
  '| Who sees landmarks | Alone | Distributed | With 30 % lost and 0.5 s of delay | Furthest from centralized |',
);
for (const [name, sees] of Object.entries({
  all: () => true,
  'robot 1': (robot: number) => robot === 1,
  none: () => false,
})) {
  const logs = readMrclam(folder, sees);
  const replay = (options: Partial<ReplayOptions>): Estimate[][] =>
    replayFleet(logs, { method: 'distributed', noise: MRCLAM_NOISE, random: new Random(1), ...options });
  const [distributed, central] = [replay({}), replay({ method: 'centralized' }).flat()];
  const gap = distributed
    .flat()
    .reduce((most, { pose }, i) => Math.max(most, distance(pose, central[i].pose)), 0);
  console.log(
    `| ${name} | ${score(replay({ method: 'alone' }))} | ${score(distributed)} | ${score(replay({ loss: 0.3, delay: 0.5 }))} | ${gap.toExponential(0)} m |`,
  );
}
