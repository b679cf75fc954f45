// Measures a real lidar's noise from a .db3 bag, and by the same means that of the simulated LDS-01 in a made-up room.
// npx tsx bench/lidar-noise.ts BAG
import { readSqliteBag } from '../src/formats/recordings/bag-files.ts';
import { decodeMessage } from '../src/formats/recordings/bag-layout.ts';
import { finish } from '../src/math/job.ts';
import { compose, distance, IDENTITY } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { LaserScan } from '../src/messages/standard.ts';
import { LIDARS } from '../src/sim/lidar.ts';
import { measureScan } from '../src/sim/scan.ts';
import { box, disc } from '../src/sim/shapes.ts';
import { World } from '../src/sim/world.ts';
import { MAPPERS } from '../src/slam/methods.ts';
import { room } from '../test/support/rooms.ts';
import { mean, quantile, readScans } from './support.ts';

const BANDS = [0.6, 1, 1.5, 2, 2.5, 3, 3.4];

/** Each figure looks only at a beam and its neighbours, so it needs no truth. Ranges with no return are Infinity. */
function noiseOf(scans: number[][]): Record<string, string> {
  const roughness = BANDS.slice(1).map((): number[] => []);
  const [dropouts, mixed, silent, lone]: number[][] = [[], [], [], []];
  scans.forEach((ranges, k) => {
    const at = (i: number, scan = ranges): number => scan.at(i % scan.length) as number;
    ranges.forEach((range, i) => {
      const [left, right] = [at(i - 1), at(i + 1)];
      const middle = (left + right) / 2;
      if (Math.abs(at(i - 2) - at(i + 2)) < 0.1 * middle && middle < 3.4) {
        if (middle < 2.5) dropouts.push(Number(range === Infinity));
        if (range < Infinity)
          roughness[BANDS.findLastIndex((low) => low <= middle)]?.push(Math.abs(range - middle));
      }
      if (
        Math.abs(left - right) > 0.4 &&
        Math.abs(at(i - 2) - left) < 0.1 &&
        Math.abs(at(i + 2) - right) < 0.1
      ) {
        mixed.push(Number(range > Math.min(left, right) + 0.1 && range < Math.max(left, right) - 0.1));
        silent.push(Number(range === Infinity));
      }
      const isNear = (scan?: number[]): boolean =>
        Array.from({ length: 13 }, (_, j) => i + j - 6).some(
          (j) => scan && Math.abs(at(j, scan) - range) < 0.25,
        );
      lone.push(
        Number(
          range < Math.min(3, left - 0.3, right - 0.3) && !isNear(scans[k - 1]) && !isNear(scans[k + 1]),
        ),
      );
    });
  });
  const percent = (shares: number[]): string => `${(100 * mean(shares)).toPrecision(2)} %`;
  // For Gaussian noise, a beam differs from its neighbours' mean by √1.5 σ, and the median size is 0.6745 of that.
  const sigmas = roughness.map((sizes, i) => [
    `σ from ${BANDS[i]} to ${BANDS[i + 1]} m`,
    `${((1000 * quantile(sizes, 0.5)) / 0.6745 / Math.sqrt(1.5)).toFixed(0)} mm`,
  ]);
  return {
    ...Object.fromEntries(sigmas),
    'no return from a wall': percent(dropouts),
    'mixed at an edge': percent(mixed),
    'no return at an edge': percent(silent),
    'lone false returns': percent(lone),
  };
}

const toRanges = (ranges: ArrayLike<number>): number[] => Array.from(ranges, (range) => range || Infinity);
const [path] = process.argv.slice(2);
const ignore = (): void => undefined;
const real: number[][] = [];
for await (const message of readSqliteBag(path, { progress: ignore, note: ignore, warn: console.warn })) {
  const scan = decodeMessage(LaserScan, message);
  if (scan) real.push(toRanges(scan.ranges));
}

const random = new Random(1);
const world = new World(room(7, 5));
for (const shape of [box(2, 4, 1, 0.6, 0.3), box(5, 1, 0.8, 0.8), disc(4.5, 3.6, 0.25)]) world.add(shape);
const simulated = real.map((_, k) => {
  const pose = { x: 3.5 + 2.5 * Math.sin(k / 60), y: 2.4 + 0.4 * Math.sin(k / 37), yaw: k / 100 };
  const mounting = { ...IDENTITY, upsideDown: false };
  return toRanges(measureScan(LIDARS['LDS-01'], mounting, world, () => pose, random).ranges);
});
const [ofReal, ofSimulated] = [real, simulated].map(noiseOf);
console.table(
  Object.fromEntries(
    Object.keys(ofReal).map((key) => [key, { real: ofReal[key], simulated: ofSimulated[key] }]),
  ),
);

// A bias of the ranges shows as a difference between the way by the scans and the way by the wheels.
const mapper = new MAPPERS.graph({ start: IDENTITY, seed: 1, keepTrajectory: true });
const wheels = [IDENTITY];
for (const { step, sweep } of await readScans(path)) {
  mapper.add(step, sweep);
  finish(mapper.work());
  wheels.push(compose(wheels[wheels.length - 1], step));
}
const [byScans, byWheels] = [mapper.trajectory(), wheels.slice(1)].map((poses) =>
  poses.reduce((sum, pose, i) => sum + (i % 25 === 0 && i > 0 ? distance(pose, poses[i - 25]) : 0), 0),
);
console.log(`The scans make the way ${(byScans / byWheels).toFixed(4)} times as long as the wheels do.`);
