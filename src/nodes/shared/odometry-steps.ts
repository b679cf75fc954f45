import { between, IDENTITY, norm, type Pose } from '../../math/pose.ts';
import type { RosNode } from '../../ros/node.ts';
import { Odometer } from './odometer.ts';
import type { Observation } from './senses.ts';

/** The fused odometry may trail a scan by this many seconds and still be used. */
const MAX_LAG = 0.08;

/** How the robot moved from one scan to the next: by the ekf where it has an answer, or else by the base. */
export class OdometrySteps {
  readonly #fused: Odometer;
  #last: { base: Pose; fused: Pose | undefined } | undefined;

  constructor(node: RosNode, base: Odometer) {
    this.#fused = new Odometer(node, 'odometry/filtered');
    base.onReset(({ pose }) => {
      if (pose) this.#last = undefined;
    });
  }

  next({ stamp, odomFromBase }: Observation): Pose {
    const { trail } = this.#fused;
    const last = this.#last;
    const fused =
      stamp >= trail.oldestTime && stamp <= trail.latestTime + MAX_LAG ? trail.at(stamp) : undefined;
    this.#last = { base: odomFromBase, fused };
    if (!last) return IDENTITY;
    const byBase = between(last.base, odomFromBase);
    if (!fused || !last.fused) return byBase;
    // The two differ by more than slip only when the ekf has restarted.
    const byFusion = between(last.fused, fused);
    const { x, y, yaw } = between(byBase, byFusion);
    return norm(x, y) < 0.05 && Math.abs(yaw) < 0.1 ? byFusion : byBase;
  }
}
