import { expect, it } from 'vitest';
import { distanceField } from '../../src/maps/distance-field.ts';
import { cellCentre, isOccupied } from '../../src/maps/grid.ts';
import { PointField } from '../../src/maps/point-field.ts';
import { finish } from '../../src/math/job.ts';
import { distance } from '../../src/math/pose.ts';
import { World } from '../../src/sim/world.ts';
import { forSeeds, randomGrid, randomPose } from '../support/properties.ts';

it('measures the distance to the edges of solid cells as brute force does', () =>
  forSeeds(60, (random) => {
    const grid = randomGrid(random, 1 + random.index(25), 1 + random.index(25), random.uniform(0, 0.2));
    const world = new World(grid);
    finish(distanceField(grid, isOccupied)).forEach((value, cell) =>
      expect(Math.min(value, 9)).toBeCloseTo(world.clearance(cellCentre(grid, cell), 9), 5),
    );
  }));

it('measures the distance to the nearest point to 3 mm', () =>
  forSeeds(30, (random) => {
    const points = Array.from({ length: 40 }, () => randomPose(random, 1.2));
    const field = new PointField();
    field.rebuild({ x: 0, y: 0 }, 1, 0.3, points);
    for (let i = 0; i < 100; i++) {
      const place = randomPose(random, 0.9);
      const truth = Math.min(0.3, ...points.map((point) => distance(point, place)));
      expect(Math.abs(field.distanceAt(place.x, place.y) - truth)).toBeLessThan(0.003);
    }
  }));
