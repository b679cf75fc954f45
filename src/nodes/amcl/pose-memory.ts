import { InputError } from '../../formats/input-error.ts';
import { fingerprintOf, readLastPose, writeLastPose } from '../../formats/pose-file.ts';
import type { Grid } from '../../maps/grid.ts';
import { finish, type AsyncJob } from '../../math/job.ts';
import { between, norm, type Pose } from '../../math/pose.ts';
import type { RosNode } from '../../ros/node.ts';
import { JobQueue } from '../../ros/job-queue.ts';

/** Seconds between saves of a pose that has changed. */
const PERIOD = 5;

/** Keeps the robot's pose in a file, for the next start on the same map. With no path it keeps nothing. */
export class PoseMemory {
  /** The latest pose that is sure. */
  pose: Pose | undefined;
  readonly #node: RosNode;
  #path: string;
  #map = '';
  #saved: Pose | undefined;

  constructor(node: RosNode, path: string) {
    this.#node = node;
    this.#path = path;
    const jobs = new JobQueue(node);
    node.every(PERIOD, () => this.#path && jobs.isIdle && jobs.add(this.#save()));
    node.onShutdown(() => finish(this.#save()));
  }

  /** Gives the pose that was kept for this map. */
  open(map: Grid): Pose | undefined {
    if (!this.#path) return undefined;
    [this.#map, this.pose, this.#saved] = [fingerprintOf(map), undefined, undefined];
    return readLastPose(this.#path, this.#map, this.#node.log.warn);
  }

  *#save(): AsyncJob<void> {
    const { pose } = this;
    const moved = pose && this.#saved && between(this.#saved, pose);
    if (!this.#path || !pose || (moved && norm(moved.x, moved.y) + Math.abs(moved.yaw) < 0.05)) return;
    try {
      yield* writeLastPose(this.#path, this.#map, pose);
      this.#saved = pose;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.#node.log.warn(`The pose will not be kept for the next start. ${error.message}`);
      this.#path = '';
    }
  }
}
