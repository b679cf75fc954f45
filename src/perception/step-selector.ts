import { advance, between, distance, IDENTITY, wrapAngle, type Pose } from '../math/pose.ts';
import type { Observation } from './perception.ts';
import type { PoseTrail } from './pose-trail.ts';

/** The fused odometry may trail a scan by this many seconds and still be used. */
const MAX_LAG = 0.08;
/** Slip explains this much of a difference between two accounts of a step, in metres and radians. */
const SLIP = 0.05;
const YAW_SLIP = 0.1;

/** How the robot moved from one scan to the next: by the ekf where it has an answer, or else by the base. */
export class StepSelector {
  readonly #fused: PoseTrail;
  #last: { stamp: number; base: Pose; fused: Pose | undefined } | undefined;

  constructor(fused: PoseTrail) {
    this.#fused = fused;
  }

  /** After the base's odometry has jumped, the next step is no motion. */
  reset(): void {
    this.#last = undefined;
  }

  next({ stamp, odomFromBase }: Pick<Observation, 'stamp' | 'odomFromBase'>): Pose {
    const trail = this.#fused;
    const last = this.#last;
    const fused =
      stamp >= trail.oldestTime && stamp <= trail.latestTime + MAX_LAG ? trail.at(stamp) : undefined;
    this.#last = { stamp, base: odomFromBase, fused };
    if (!last) return IDENTITY;
    const byBase = between(last.base, odomFromBase);
    if (!fused || !last.fused) return byBase;
    // A restart of the ekf makes its pose jump, which neither the base nor its own speed bears out. The base alone
    // cannot tell: a TurtleBot3's pose steps backwards each time that its heading wraps, so often when it drives that way.
    const byFusion = between(last.fused, fused);
    const bySpeed = advance(IDENTITY, trail.velocity, stamp - last.stamp);
    const isBorneOut = [byBase, bySpeed].some((step) => distance(step, byFusion) < SLIP);
    return isBorneOut && Math.abs(wrapAngle(byFusion.yaw - byBase.yaw)) < YAW_SLIP ? byFusion : byBase;
  }
}
