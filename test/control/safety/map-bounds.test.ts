import { describe, expect, it } from 'vitest';
import { mappedRanges } from '../../../src/control/safety/map-bounds.ts';
import { IDENTITY } from '../../../src/math/pose.ts';
import { World } from '../../../src/sim/world.ts';
import { forSeeds } from '../../support/properties.ts';
import { at, ROOM } from '../../support/scenes.ts';

describe('the perception stage', () => {
  it("expects from a map the ranges that the simulator's own ray casting gives", () =>
    forSeeds(20, (random) => {
      const pose = at(random.uniform(0.6, 4), random.uniform(0.6, 2.2), random.uniform(-3, 3));
      const [ranges, world] = [mappedRanges(ROOM, pose, IDENTITY, 9), new World(ROOM)];
      for (let degrees = 0; degrees < 360; degrees += 2)
        expect(ranges[degrees]).toBeCloseTo(
          world.cast({ ...pose, yaw: pose.yaw + (degrees * Math.PI) / 180 }, 9),
          4,
        );
    }));
});
