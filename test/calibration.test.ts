import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { readParameterFile } from '../src/formats/parameter-file.ts';
import { between, distance } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { Odometry } from '../src/messages/standard.ts';
import { overridesFor } from '../src/stack/settings.ts';
import {
  ARENA,
  calibrateDrive,
  drive,
  eights,
  HOUSE,
  HOUSE_TOUR,
  misreported,
  toCarmen,
} from './support/drives.ts';
import { scratch, trundle } from './support/files.ts';
import { at, listen, ready, room, setOff } from './support/scenes.ts';

const TOUR = [...drive(HOUSE, HOUSE_TOUR)];

it('recovers wheel errors of 1 to 3 % to a tenth of their size, and within its stated uncertainty', () => {
  const scans = [...drive(ARENA, eights(4))];
  const parts = [1, 2, 3, 4].flatMap((seed) => calibrateDrive(scans, new Random(seed)));
  for (const { error, sigma } of parts) expect(error).toBeLessThan(3 * sigma);
  expect(
    Math.hypot(...parts.map(({ error, injected }) => error / injected)) / Math.sqrt(parts.length),
  ).toBeLessThan(0.1);
});

it('writes a file that the stack applies', () => {
  const path = scratch({ 'a.clf': toCarmen(misreported(TOUR, { left: 1.03, right: 1.03, wheelbase: 1 })) });
  const { status, json } = trundle('calibrate', path('a.clf'), '--out', path('wheels'), '--json');
  expect(status).toBe(0);
  expect(json.leftDiameter.metres).toBeCloseTo(1.03 * 0.066, 3);
  const simulation = ready({
    parameters: { ekf: overridesFor(readParameterFile(path('wheels.yaml')), '/robot', 'ekf') },
  });
  const [raw, fused] = ['odom', 'odometry/filtered'].map((topic) => listen(simulation, Odometry, topic));
  setOff(simulation);
  simulation.graph.run(8);
  expect(fused.at(-1).pose.pose.position.x / raw.at(-1).pose.pose.position.x).toBeCloseTo(1.03, 2);
});

it('says that a straight drive cannot determine the wheelbase, and writes nothing', () => {
  const hall = room(
    14,
    3,
    Array.from({ length: 9 }, (_, i) => ({
      kind: 'box',
      ...at(1.5 * i, 3 * (i % 2)),
      length: 0.5,
      width: 1.2,
    })),
  );
  const path = scratch({
    'a.clf': toCarmen(
      misreported([...drive(hall, [at(1, 1.5), at(13, 1.5)])], { left: 1, right: 1, wheelbase: 1 }),
    ),
  });
  const { status, json } = trundle('calibrate', path('a.clf'), '--out', path('wheels.yaml'), '--json');
  expect([status, json.determined, existsSync(path('wheels.yaml'))]).toEqual([1, false, false]);
  expect(json.message).toMatch(/cannot determine the wheelbase/);
});

it('localizes a recording with no pose given, and gives a pose for every scan', () => {
  const scans = TOUR.slice(0, 300);
  const path = scratch({ 'a.clf': toCarmen(scans) });
  expect(trundle('localize', path('a.clf'), '--map', 'house', '--out', path('found')).status).toBe(0);
  const rows = readFileSync(path('found.tum'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(' ').map(Number));
  expect(rows).toHaveLength(scans.length);
  expect(Math.max(...rows.map(([, x, y], i) => distance(at(x, y), scans[i].truth)))).toBeLessThan(0.05);
  expect(between(scans[299].truth, at(0, 0, 2 * Math.atan2(rows[299][6], rows[299][7]))).yaw).toBeCloseTo(
    0,
    1,
  );
  expect(
    trundle('localize', path('a.clf'), '--map', 'turtlebot3_world', '--out', path('other'), '--json').json
      .localizedShare,
  ).toBe(0);
});
