import { diagonal, type Matrix3 } from '../math/matrix3.ts';
import { distance, norm, type Pose } from '../math/pose.ts';
import { smallThings } from '../perception/movers.ts';
import type { Observation } from '../perception/perception.ts';
import { Recognition, type Detections } from './recognition.ts';

const MAX_THINGS = 8;
/** Seconds between sightings of one teammate. Closer together, their errors would not be independent. */
const PERIOD = 1;

/** A teammate in the base frame, at a stamp on this robot's clock. */
export interface Sighting {
  readonly stamp: number;
  readonly pose: Pose;
  readonly covariance: Matrix3;
}

/** Finds teammates in the lidar's scans, by comparing what this robot detects with what they do. */
export class TeammateDetector {
  readonly #recognition = new Recognition();
  readonly #sightedAt = new Map<string, number>();
  #recent: (Detections & { stamp: number })[] = [];

  /** Gives the things in a scan that may be teammates: those up to `width` metres across. `time` is the fleet's. */
  detect({ stamp, sweep, odomFromBase: pose }: Observation, time: number, width: number): Detections {
    const things = smallThings(sweep, pose, width)
      .sort((a, b) => distance(a, pose) - distance(b, pose))
      .slice(0, MAX_THINGS);
    this.#recent = [...this.#recent.slice(-20), { time, pose, things, stamp }];
    return { time, pose, things };
  }

  /** Takes a teammate's detections, and gives where it is if that is beyond doubt. */
  match(name: string, theirs: Detections): Sighting | undefined {
    const ours = this.#recent
      .toSorted((a, b) => Math.abs(a.time - theirs.time) - Math.abs(b.time - theirs.time))
      .at(0);
    const pose = ours && this.#recognition.compare(ours, name, theirs);
    if (!pose || Math.abs(ours.time - (this.#sightedAt.get(name) ?? -Infinity)) < PERIOD) return undefined;
    this.#sightedAt.set(name, ours.time);
    // Both robots report the same meeting, and their scans are a moment apart.
    const [position, yaw] = [0.06 ** 2, 0.03 ** 2 + (0.08 / norm(pose.x, pose.y)) ** 2];
    return { stamp: ours.stamp, pose, covariance: diagonal(position, position, yaw) };
  }
}
