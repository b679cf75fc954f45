import { describe, expect, it } from 'vitest';
import { alignMaps, mergeMaps } from '../../src/fleet/merge.ts';
import { cellCentreInMap, countCells } from '../../src/maps/grid.ts';
import { finish } from '../../src/math/job.ts';
import { between, compose, distance } from '../../src/math/pose.ts';
import { ARENA, HOUSE } from '../support/drives.ts';
import { scratch, trundle } from '../support/files.ts';
import { at } from '../support/rooms.ts';

describe('merging maps', () => {
  const part = (isKept, frame = at(0, 0)) => ({
    ...HOUSE,
    origin: between(frame, HOUSE.origin),
    cells: HOUSE.cells.map((value, cell) => (isKept(cellCentreInMap(HOUSE, cell)) ? value : -1)),
  });

  it('finds how two overlapping parts lie, and joins them', () => {
    const frame = at(7, -3, 2.2);
    const [west, east] = [part(({ x }) => x < 1.5), part(({ x }) => x > -1.5, frame)];
    const { firstFromSecond } = finish(alignMaps(west, east));
    expect(distance(compose(firstFromSecond, east.origin), HOUSE.origin)).toBeLessThan(0.05);
    expect(Math.abs(firstFromSecond.yaw - 2.2)).toBeLessThan(Math.PI / 360);
    expect(countCells(mergeMaps(west, east, firstFromSecond)).free / countCells(HOUSE).free).toBeCloseTo(
      1,
      1,
    );
  });

  it('refuses parts that do not overlap, and different places', () => {
    expect(
      finish(
        alignMaps(
          part(({ x }) => x < -1),
          part(({ x }) => x > 1),
        ),
      ).problem,
    ).toMatch(/do not overlap enough/);
    expect(finish(alignMaps(HOUSE, ARENA)).problem).toMatch(/do not overlap enough/);
    expect(trundle('map', 'merge', 'house', 'turtlebot3_world', '--out', scratch()('m')).status).toBe(1);
  });
});
