import { expect, it } from 'vitest';
import { SurfaceMap } from '../../../src/localization/models/surface-map.ts';
import { toView } from '../../../src/localization/models/view.ts';
import { disambiguationHeading } from '../../../src/localization/relocalization/active-localization.ts';
import { searchPointsOf } from '../../../src/localization/relocalization/candidates.ts';
import { densityTree } from '../../../src/localization/relocalization/density-tree.ts';
import { GlobalSearch } from '../../../src/localization/relocalization/global-search.ts';
import { finish } from '../../../src/math/job.ts';
import { Random } from '../../../src/math/random.ts';
import { Places } from '../../../src/sim/places.ts';
import { box } from '../../../src/sim/shapes.ts';
import { World } from '../../../src/sim/world.ts';
import { sweepAt } from '../../support/drives.ts';
import { searchExhaustively } from '../../support/exhaustive.ts';
import { forSeeds } from '../../support/properties.ts';
import { at, room, ROOM } from '../../support/rooms.ts';

it('turns samples into the density that they were drawn from', () => {
  const random = new Random(1);
  const density = densityTree(
    Array.from({ length: 4000 }, () => at(random.uniform(0, 2), random.uniform(0, 1))),
  );
  const values = Array.from({ length: 200 }, () =>
    density(at(random.uniform(0.2, 1.8), random.uniform(0.2, 0.8))),
  );
  expect(values.reduce((a, b) => a + b) / 200).toBeCloseTo(0.5, 0.8);
  expect(density(at(5, 5))).toBe(0);
});

it('finds by branch and bound the score that trying every pose finds', () => {
  const search = finish(GlobalSearch.build(finish(SurfaceMap.build(ROOM))));
  const places = new Places(ROOM, 0.1);
  forSeeds(10, (random) => {
    const points = searchPointsOf(toView(sweepAt(new World(ROOM), places.random(random), random)).returns);
    const matches = finish(search.find(points, { least: 0.3, shareOfBest: 0.9, maxPlaces: 3 }));
    expect(matches[0].score).toBe(searchExhaustively(search, points).score);
  });
});

it('drives the way that tells two poses apart', () => {
  const surfaces = finish(SurfaceMap.build(room(40, 2, [box(15, 0.25, 0.6, 0.5)])));
  const facing = (yaw) => [10, 25].map((x) => ({ pose: { x, y: 1.4, yaw }, weight: 0.5 }));
  expect(finish(disambiguationHeading(surfaces, facing(0), 3))).toBe(0);
  expect(finish(disambiguationHeading(surfaces, facing(Math.PI / 2), 3))).toBe(-Math.PI / 2);
});
