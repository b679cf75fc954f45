import { advance, wrapAngle, type Pose } from '../math/pose.ts';
import type { Random } from '../math/random.ts';
import { normalOf, signedDistanceToShape, type Shape } from './shapes.ts';
import type { World } from './world.ts';

// These three are estimates: the real recording does not say what its surfaces are made of.

/** A dark surface, met head on, answers half of the beams at this range, in metres. */
const DARK_RANGE = 0.8;
/** Glossy paint answers half of the beams at this angle from its normal, in radians. Glass and mirrors answer only within the next. */
const GLOSS_ANGLE = 0.6;
const GLINT_ANGLE = 0.04;

const MAX_SURFACES = 4;

/** The length of a beam's way to the surface that answers it, through glass and by way of mirrors; Infinity if none does. */
export function traceBeam(
  world: World,
  beam: Pose,
  maxRange: number,
  shapes: Shape[],
  random: Random,
): number {
  let [ray, among, travelled] = [beam, shapes, 0];
  for (let surfaces = 0; surfaces < MAX_SURFACES; surfaces++) {
    const range = world.cast(ray, maxRange - travelled, among);
    travelled += range;
    if (range === Infinity || !among.some(({ material }) => material)) return travelled;
    const spot = advance(ray, { v: 1, w: 0 }, range);
    const shape = among.find((one) => one.material && Math.abs(signedDistanceToShape(one, spot)) < 1e-6);
    if (!shape || shape.material === 'matte') return travelled;

    const normal = normalOf(shape, spot);
    const incidence = Math.abs(wrapAngle(ray.yaw + Math.PI - normal));
    const answers = (weakness: number): boolean => random.uniform() < 1 / (1 + weakness ** 8);
    if (shape.material === 'dark')
      return answers(travelled / (DARK_RANGE * Math.sqrt(Math.cos(incidence)))) ? travelled : Infinity;
    if (shape.material === 'glossy') return answers(incidence / GLOSS_ANGLE) ? travelled : Infinity;
    if (incidence < GLINT_ANGLE) return travelled;
    ray = shape.material === 'glass' ? spot : { ...spot, yaw: 2 * normal - ray.yaw + Math.PI };
    among = shapes.filter((one) => one !== shape);
  }
  return Infinity;
}
