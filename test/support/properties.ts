import fc from 'fast-check';
import { Random } from '../../src/math/random.ts';

/** Checks a property on cases drawn from seeded generators. A failure names its seed. */
export function forSeeds(count, check) {
  fc.assert(
    fc.property(fc.nat(), (seed) => void check(new Random(seed))),
    { seed: 1, numRuns: count, endOnFailure: true },
  );
}

export const randomPose = (random, reach = 5) => ({
  x: random.uniform(-reach, reach),
  y: random.uniform(-reach, reach),
  yaw: random.uniform(-Math.PI, Math.PI),
});

export function randomGrid(random, width, height, density, resolution = 0.1) {
  const cells = new Int8Array(width * height).map(() => (random.uniform() < density ? 100 : 0));
  return { width, height, resolution, origin: { x: 0, y: 0, yaw: 0 }, cells };
}
