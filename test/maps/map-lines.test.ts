import { describe, expect, it } from 'vitest';
import { LINE_METHODS, mapLines } from '../../src/maps/map-lines.ts';
import { finish } from '../../src/math/job.ts';
import { fitLine } from '../../src/math/line-fit.ts';
import { distance, IDENTITY, transformPoint, wrapAngle } from '../../src/math/pose.ts';
import { Random } from '../../src/math/random.ts';
import { box } from '../../src/sim/shapes.ts';
import { toKeyScan } from '../../src/perception/key-scan.ts';
import { MapDrawer } from '../../src/slam/map-drawer.ts';
import { drive } from '../support/drives.ts';
import { forSeeds } from '../support/properties.ts';
import { at, room } from '../support/rooms.ts';

const points = (...pairs) => pairs.map(([x, y]) => ({ x, y }));

describe('lines', () => {
  it('are fitted alike at any angle, upright too', () =>
    forSeeds(20, (random) => {
      const frame = at(1, 2, (random.index(8) * Math.PI) / 4);
      const line = fitLine(
        points([-2, 0.1], [-1, -0.1], [1, -0.1], [2, 0.1]).map((point) => transformPoint(frame, point)),
      );
      expect([
        line.x,
        line.y,
        line.thickness,
        Math.abs(wrapAngle(2 * (Math.atan2(-line.normalX, line.normalY) - frame.yaw))),
      ]).toEqual([1, 2, 0.1, 0].map((value) => expect.closeTo(value, 9)));
    }));

  it.each(LINE_METHODS)('of a room with a slanted box are its eight walls, by %s', (method) => {
    const lengths = mapLines(room(5, 3, [box(2.5, 1.5, 1.4, 0.8, 0.5)]), method, new Random(1)).map(
      ({ from, to }) => distance(from, to),
    );
    expect(lengths.sort()).toEqual(
      [0.8, 0.8, 1.4, 1.4, 3, 3, 5, 5].map((length) => expect.closeTo(length - 0.05, 0.5)),
    );
  });

  it('leave out the edge of what is only unexplored', () => {
    const map = finish(
      new MapDrawer(0.05).draw([
        { pose: IDENTITY, scan: toKeyScan([...drive(room(20, 2), points([10, 1], [11, 1]))][0].sweep) },
      ]),
    );
    const lines = mapLines(map, 'split', new Random(1));
    expect(lines.length).toBeGreaterThan(1);
    for (const { from, to } of lines)
      expect([from.y, to.y].map(Math.abs)).toEqual([expect.closeTo(1, 0.7), expect.closeTo(1, 0.7)]);
  });
});
