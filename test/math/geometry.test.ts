import { describe, expect, it } from 'vitest';
import { Footprint } from '../../src/math/footprint.ts';
import { toEastNorth } from '../../src/math/geodesy.ts';
import { Polyline } from '../../src/math/polyline.ts';
import { distance } from '../../src/math/pose.ts';
import { box, signedDistanceToShape } from '../../src/sim/shapes.ts';
import { forSeeds, randomPose } from '../support/properties.ts';

describe('a footprint', () => {
  it.each(['[[0, 0]]', '[[1, 1], [2, 1], [2, 2]]', '[[a, 1], [0, -1], [-1, 1]]', '0.2'])(
    'is not %s',
    (text) => {
      expect(Footprint.parse(text)).toBeUndefined();
    },
  );
});

it('has the published lengths of a degree at 45°', () => {
  const { x, y } = toEastNorth(
    { latitude: 45, longitude: 179.9995 },
    { latitude: 45.001, longitude: -179.9995 },
  );
  expect([x, y]).toEqual([expect.closeTo(78.846, 2), expect.closeTo(111.132, 2)]);
});

it('projects onto a polyline as dense sampling does', () =>
  forSeeds(50, (random) => {
    const line = new Polyline(Array.from({ length: 6 }, () => randomPose(random)));
    const point = randomPose(random);
    const nearest = Math.min(...line.resample(0.002).map((sample) => distance(sample, point)));
    expect(distance(line.at(line.project(point)), point)).toBeCloseTo(nearest, 2);
  }));

it("measures the signed distance to a rectangular footprint as a box's closed form does", () => {
  const footprint = Footprint.parse('[[0.1, 0.1], [-0.3, 0.1], [-0.3, -0.1], [0.1, -0.1]]');
  expect(footprint).toMatchObject({
    innerRadius: expect.closeTo(0.1, 9),
    outerRadius: expect.closeTo(Math.sqrt(0.1), 9),
    halfWidth: 0.1,
  });
  forSeeds(200, (random) => {
    const point = randomPose(random, 0.4);
    expect(footprint.distanceTo(point.x, point.y)).toBeCloseTo(
      signedDistanceToShape(box(-0.1, 0, 0.4, 0.2), point),
      9,
    );
  });
});
