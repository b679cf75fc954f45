import { finish } from '../math/job.ts';
import { between, compose, distance, invert, wrapAngle, type Pose } from '../math/pose.ts';
import type { Sweep } from '../perception/sweep.ts';
import { LaserOdometry } from '../perception/laser-odometry.ts';
import type { Amcl } from './amcl.ts';

/** A scan at which the pose was not sure: the motion that led to it, and where the robot may have been. */
interface Doubt {
  readonly step: Pose;
  readonly places: readonly Pose[];
}

/** Localizes a recording. Poses from while the robot was being sought are filled in with hindsight. */
export class RecordedTrack {
  readonly #amcl: Amcl;
  readonly #poses: Pose[] = [];
  #gap: { odometry: LaserOdometry; doubts: Doubt[] } | undefined;
  #sure = 0;

  constructor(amcl: Amcl, start?: Pose) {
    this.#amcl = amcl;
    if (start) amcl.setPose(start, 0.25, 0.15);
    else amcl.forgetPose();
  }

  get sureShare(): number {
    return this.#sure / (this.#poses.length + (this.#gap?.doubts.length ?? 0));
  }

  /** Tells whether the pose is sure. */
  add(step: Pose, sweep: Sweep): boolean {
    const amcl = this.#amcl;
    amcl.update(step, sweep);
    if (amcl.hasWork) finish(amcl.work());
    const { estimate } = amcl;
    if (!estimate?.settled) this.#gap ??= { odometry: new LaserOdometry(), doubts: [] };
    if (this.#gap) {
      const { odometry, doubts } = this.#gap;
      const before = odometry.pose;
      odometry.add(step, sweep);
      doubts.push({
        step: between(before, odometry.pose),
        places: amcl.hypotheses.slice(0, 5).map(({ pose }) => pose),
      });
    }
    if (!estimate?.settled) return false;
    for (const pose of this.#gap ? backwardsFrom(estimate.pose, this.#gap.doubts) : [estimate.pose])
      this.#poses.push(pose);
    this.#gap = undefined;
    this.#sure++;
    return true;
  }

  /** One for each scan. If the recording ends in doubt, the last ones are the best guess; with no guess there are none. */
  poses(): Pose[] {
    const last = this.#amcl.estimate?.pose ?? this.#poses.at(-1);
    return last && this.#gap ? [...this.#poses, ...backwardsFrom(last, this.#gap.doubts)] : this.#poses;
  }
}

/** Goes back by the motion, and keeps to the hypothesis that lies on the way. */
function backwardsFrom(last: Pose, doubts: readonly Doubt[]): Pose[] {
  const poses = [last];
  for (let i = doubts.length - 1; i > 0; i--) {
    const pose = compose(poses[poses.length - 1], invert(doubts[i].step));
    const isNear = (place: Pose): boolean =>
      distance(place, pose) < 0.5 && Math.abs(wrapAngle(place.yaw - pose.yaw)) < 0.1;
    poses.push(doubts[i - 1].places.find(isNear) ?? pose);
  }
  return poses.reverse();
}
