import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { OdometryNoise } from '../fleet/joint-ekf.ts';
import type { RobotLog } from '../fleet/replay.ts';
import type { Point } from '../math/pose.ts';
import { readText } from './files.ts';
import { InputError } from './input-error.ts';
import { parseNumber } from './numbers.ts';

// The UTIAS Multi-Robot Cooperative Localization and Mapping datasets (Leung et al., 2011). The sensors' models were fitted on dataset 6.

export const MRCLAM_NOISE: OdometryNoise = {
  along: 0.06 ** 2,
  across: 0.02 ** 2,
  yawPerMetre: 0.1 ** 2,
  yawPerRadian: 0.07 ** 2,
};
/** The "odometry" is the commands, which the wheels follow this many seconds later. */
const COMMAND_LAG = 0.2;
/** Wider than one measurement's error, because a barcode is read again and again with the same one. */
const RANGE_SIGMA = { metres: 0.05, share: 0.03 };
const BEARING_SIGMA = 0.025;
const MAX_SECONDS = 6 * 3600;

/** The rows of numbers in a table. Its last line may be cut short. */
export function readTable(path: string, columns: number): number[][] {
  const lines = readText(path, 'MRCLAM file', 256).trimEnd().split('\n');
  return lines.flatMap((line, i) => {
    const row = line
      .trim()
      .split(/[\s,;]+/)
      .slice(0, columns)
      .map(parseNumber);
    if (row.length === columns && row.every(Number.isFinite)) return [row];
    if (/^\s*(#|$)/.test(line) || i === lines.length - 1) return [];
    throw new InputError(
      `Line ${i + 1} of ${path} is not ${columns} numbers. Correct it, or begin it with #.`,
    );
  });
}

/** The folder that holds the files: this one, or the only one in it. */
export function mrclamFolder(path: string): string {
  const inner = statSync(path, { throwIfNoEntry: false })?.isDirectory()
    ? readdirSync(path).map((name) => join(path, name))
    : [];
  const found = [path, ...inner].filter((folder) => existsSync(join(folder, 'Barcodes.dat')));
  if (found[0] === path || found.length === 1) return found[0];
  throw new InputError(`${path} holds no Barcodes.dat. Give the folder of one MRCLAM dataset.`);
}

/** Of the ground truth only the pose at the start is used. `seesLandmarks` is by the robot's number, from 1. */
export function readMrclam(path: string, seesLandmarks: (robot: number) => boolean): RobotLog[] {
  const folder = mrclamFolder(path);
  const table = (name: string, columns: number): number[][] =>
    readTable(join(folder, `${name}.dat`), columns);
  const subjects = new Map(table('Barcodes', 2).map(([subject, barcode]) => [barcode, subject]));
  const landmarks = new Map<number, Point>(
    table('Landmark_Groundtruth', 3).map(([subject, x, y]) => [subject, { x, y }]),
  );
  let count = 1;
  while (existsSync(join(folder, `Robot${count + 1}_Odometry.dat`))) count++;
  const logs = Array.from({ length: count }, (_, i): RobotLog => {
    const byTime = (name: string, columns: number): number[][] =>
      table(`Robot${i + 1}_${name}`, columns).sort((a, b) => a[0] - b[0]);
    const [odometry, truth] = [byTime('Odometry', 3), byTime('Groundtruth', 4)];
    if (odometry.length === 0 || truth.length === 0)
      throw new InputError(
        `Robot ${i + 1} has no odometry or no first pose in ${folder}. Copy its files again.`,
      );
    const [, x, y, yaw] = truth.findLast(([time]) => time <= odometry[0][0]) ?? truth[0];
    const sightings = byTime('Measurement', 4).flatMap(
      ([time, barcode, depth, bearing]): RobotLog['sightings'] => {
        const subject = subjects.get(barcode) ?? NaN;
        const target =
          subject <= count ? subject - 1 : seesLandmarks(i + 1) ? landmarks.get(subject) : undefined;
        // The camera takes the "range" from a barcode's height in the image, which gives the depth along its axis.
        const range = depth / Math.cos(bearing);
        const sight = {
          range: [range, RANGE_SIGMA.metres + RANGE_SIGMA.share * range],
          bearing: [bearing, BEARING_SIGMA],
        } as const;
        return target === undefined || target === i || subject < 1 || !(range > 0)
          ? []
          : [{ time, target, sight }];
      },
    );
    return {
      start: { x, y, yaw },
      odometry: odometry.map(([time, v, w], k) => ({
        time: time + (k > 0 ? COMMAND_LAG : 0),
        v: k > 0 ? v : 0,
        w: k > 0 ? w : 0,
      })),
      sightings,
    };
  });
  const ends = logs.flatMap(({ odometry }) => [odometry[0].time, odometry[odometry.length - 1].time]);
  if (Math.max(...ends) - Math.min(...ends) > MAX_SECONDS)
    throw new InputError(`The stamps in ${folder} span more than six hours. Remove the stray ones.`);
  return logs;
}
