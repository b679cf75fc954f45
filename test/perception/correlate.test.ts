import { expect, it } from 'vitest';
import { finish } from '../../src/math/job.ts';
import { compose, distance } from '../../src/math/pose.ts';
import { align } from '../../src/perception/align.ts';
import { SurfelMap } from '../../src/perception/surfel-map.ts';
import { Correlator, searchPoints } from '../../src/perception/correlate.ts';
import { toKeyScan } from '../../src/perception/key-scan.ts';
import { WEAK_PRIOR } from '../../src/slam/loop-search.ts';
import { drive, HOUSE, HOUSE_TOUR } from '../support/drives.ts';
import { forSeeds } from '../support/properties.ts';
import { at } from '../support/rooms.ts';

const tour = [...drive(HOUSE, HOUSE_TOUR)];

it('finds a scan by correlation from a metre away, and refines it to a centimetre', () =>
  forSeeds(15, (random) => {
    const i = 180 + random.index(100);
    const map = new SurfelMap(
      [-12, -6, 6, 12].map((k) => ({ pose: tour[i + k].truth, scan: toKeyScan(tour[i + k].sweep) })),
    );
    const { surfels } = toKeyScan(tour[i].sweep);
    const centre = compose(
      tour[i].truth,
      at(random.uniform(-0.8, 0.8), random.uniform(-0.8, 0.8), random.uniform(-0.5, 0.5)),
    );
    const found = finish(
      new Correlator(map, searchPoints(surfels, 100), { centre, reach: 1.5, turn: 0.6 }).best(0.3),
    );
    expect(distance(align(map, surfels, found.pose, WEAK_PRIOR).pose, tour[i].truth)).toBeLessThan(0.015);
  }));

it('finds by branch and bound the score that trying every shift finds', () => {
  const map = new SurfelMap([{ pose: tour[200].truth, scan: toKeyScan(tour[200].sweep) }]);
  const sought = searchPoints(toKeyScan(tour[225].sweep).surfels, 40);
  const centre = compose(tour[225].truth, at(0.33, -0.2, 0.1));
  const best = (x, y, reach) =>
    finish(
      new Correlator(map, sought, {
        centre: at(centre.x + x, centre.y + y, centre.yaw),
        reach,
        turn: 0,
      }).best(0),
    )?.score ?? 0;
  const shifts = Array.from({ length: 15 }, (_, i) => (i - 7) / 10);
  expect(best(0, 0, 0.69)).toBeCloseTo(
    Math.max(...shifts.flatMap((x) => shifts.map((y) => best(x, y, 0)))),
    3,
  );
});
