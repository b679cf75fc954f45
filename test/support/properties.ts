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

/** Some bytes cut short, or with a few changed: mostly near the start, where the headers are. */
export function damaged(whole, random) {
  const bytes = Buffer.from(whole);
  const place = () => Math.floor(random.uniform() ** 3 * bytes.length);
  if (random.index(4) === 0) return bytes.subarray(0, place());
  for (let left = 1 + random.index(6); left > 0; left--)
    bytes[place()] = [0, 255, 0x39, random.index(256)][random.index(4)];
  return bytes;
}
