import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { between, distance } from '../../src/math/pose.ts';
import { drive, HOUSE, HOUSE_TOUR, misreported, toCarmen } from '../support/drives.ts';
import { scratch, trundle } from '../support/files.ts';
import { at, room } from '../support/rooms.ts';

const TOUR = [...drive(HOUSE, HOUSE_TOUR)];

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
