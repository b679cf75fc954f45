// A DWA cycle of 20 × 40 samples over 3.5 s, against a bare loop with one look-up for each 5 cm of each arc.
// npx tsx bench/dwa.ts
import { chooseVelocity } from '../src/control/controllers/dwa.ts';
import { PointField } from '../src/maps/point-field.ts';
import { Polyline } from '../src/math/polyline.ts';
import { IDENTITY } from '../src/math/pose.ts';
import { Random } from '../src/math/random.ts';
import { DRIVE_PARAMETERS, limitsOf } from '../src/nodes/parameters/robot.ts';
import { resolveParameters } from '../src/ros/parameters.ts';
import { machine, quantile, race } from './support.ts';

const limits = limitsOf(resolveParameters(DRIVE_PARAMETERS, {}));
const [HORIZON, CELL] = [3.5, 0.05];
const table = new Uint8Array(80 * 80).fill(1);
function bareLoop(): number {
  let sum = 0;
  for (let j = 0; j < 40; j++) {
    for (let i = 0; i < 20; i++) {
      const steps = Math.ceil(((0.11 + (0.1 * i) / 19) * HORIZON) / CELL);
      const turn = (0.32 * (j / 19.5 - 1) * HORIZON) / steps;
      for (let k = 0, u = 40, v = 40, du = 1, dv = 0; k < steps; k++, du -= turn * dv, dv += turn * du)
        sum += table[((v += dv) | 0) * 80 + ((u += du) | 0)];
    }
  }
  return sum;
}

console.log(machine());
const random = new Random(1);
const ratios = Array.from({ length: 50 }, () => {
  const posts = Array.from({ length: 6 }, () => ({
    x: random.uniform(0.3, 1.5),
    y: random.uniform(0.14, 0.8) * (random.uniform() < 0.5 ? 1 : -1),
  }));
  const points = posts.flatMap(({ x, y }) => Array.from({ length: 15 }, (_, i) => ({ x: x + 0.025 * i, y })));
  const obstacles = new PointField();
  obstacles.rebuild(IDENTITY, 1.6, 0.26, points);
  const referencePath = new Polyline([IDENTITY, { x: 0.5, y: 0 }, { x: 1.5, y: random.uniform(-0.3, 0.3) }]);
  const problem = {
    pose: IDENTITY,
    velocity: { v: 0.2, w: 0 },
    referencePath,
    cruise: 0.22,
    obstacles,
    limits,
    period: 0.1,
    horizon: HORIZON,
    speedSamples: 20,
    turnSamples: 40,
  };
  const [cycle, bare] = race(300, () => chooseVelocity(problem), bareLoop);
  return cycle / bare;
});
console.log(
  `over ${ratios.length} cluttered scenes, the cycle costs ${quantile(ratios, 0.5).toFixed(2)} times the bare loop at the median, and ${quantile(ratios, 1).toFixed(2)} at worst`,
);
