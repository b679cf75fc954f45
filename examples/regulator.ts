// A plugin: a speed regulator that makes the robot creep near one place in the house.
//   trundle sim --map house --goal kitchen --plugin examples/regulator.ts
import { distance, type Plugin, type Regulator } from 'trundle-nav';

/** In the map frame, in metres. */
const STOVE = { x: 0.8, y: 3 };
const RADIUS = 1;

const nearStove: Regulator = (_motion, { poseInMap }) =>
  poseInMap && distance(poseInMap, STOVE) < RADIUS ? { limit: 0.08, reason: 'near_stove' } : undefined;

export default { regulators: { nearStove } } satisfies Plugin;
