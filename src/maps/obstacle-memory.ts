import {
  compose,
  invert,
  norm,
  transformPoint,
  transformPoints,
  type Point,
  type Pose,
} from '../math/pose.ts';
import { BLIND_RANGE, type Sweep } from '../sensing/sweep.ts';

/** A beam without a return is taken as empty only this far, in metres: no lidar's stated limit is trusted. */
const SILENT_BEAM_RANGE = 2.5;
/** Dark or shiny things drop out now and then, so it takes this many silent sweeps to forget one. */
const SILENT_SWEEPS = 3;
/** A return this little nearer than a mark, in metres, is the same surface measured again. */
const SAME_SURFACE = 0.04;
/** Marks share a slot within this many metres. */
const SLOT = 0.02;

interface Mark extends Point {
  readonly seenAt: number;
  silentSweeps: number;
}

export interface MemoryOptions {
  /** Returns further than this from the robot are not marked, in metres. */
  readonly range: number;
  /** Seconds for which a mark lasts out of sight. */
  readonly lifetime: number;
  /** Whether marks beyond `range` are dropped. */
  readonly rolling: boolean;
}

/**
 * What the lidar has seen, in a fixed frame. A mark goes when the lidar looks through its place, so the robot
 * remembers what is hidden, behind it, or too near to measure.
 */
export class ObstacleMemory {
  options: MemoryOptions;
  readonly #marks = new Map<number, Mark>();
  #points: readonly Point[] = [];

  constructor(options: MemoryOptions) {
    this.options = options;
  }

  get points(): readonly Point[] {
    return this.#points;
  }

  clear(): void {
    this.#marks.clear();
    this.#points = [];
  }

  /** Takes in a sweep, and gives the points that it marked. `isNew` leaves out what a map already holds. */
  update(
    sweep: Sweep,
    fixedFromBase: Pose,
    time: number,
    isNew: (point: Point) => boolean = () => true,
  ): Point[] {
    this.#forget(sweep, fixedFromBase, time);
    const near = sweep.outline.filter(({ x, y }) => norm(x, y) <= this.options.range);
    const marked = transformPoints(fixedFromBase, near).filter(isNew);
    for (const { x, y } of marked) {
      const slot = Math.round(x / SLOT) * 2 ** 20 + Math.round(y / SLOT);
      this.#marks.set(slot, { x, y, seenAt: time, silentSweeps: 0 });
    }
    this.#points = [...this.#marks.values()];
    return marked;
  }

  #forget(sweep: Sweep, fixedFromBase: Pose, time: number): void {
    const { range, lifetime, rolling } = this.options;
    const lidarInFixed = compose(fixedFromBase, { ...sweep.lidarInBase, yaw: 0 });
    const lidarFromFixed = invert(lidarInFixed);
    for (const [slot, mark] of this.#marks) {
      const markRange = norm(mark.x - lidarInFixed.x, mark.y - lidarInFixed.y);
      // What lies in the blind zone cannot be seen again, so it must not time out under the robot's nose.
      const expired = time - mark.seenAt > lifetime && markRange > BLIND_RANGE;
      if (expired || (rolling && markRange > range + 0.2)) this.#marks.delete(slot);
      else if (markRange <= range + 1 && isRefuted(mark, transformPoint(lidarFromFixed, mark), sweep)) {
        this.#marks.delete(slot);
      }
    }
  }
}

function isRefuted(mark: Mark, fromLidar: Point, sweep: Sweep): boolean {
  const range = norm(fromLidar.x, fromLidar.y);
  const seen = sweep.rangeTowards(Math.atan2(fromLidar.y, fromLidar.x));
  if (Number.isFinite(seen)) return seen > range - SAME_SURFACE;
  // No return is also what a lidar reports for something too near, so it proves nothing in the blind zone.
  const silent = seen === Infinity && range > BLIND_RANGE + 0.02 && range < SILENT_BEAM_RANGE;
  return silent && ++mark.silentSweeps >= SILENT_SWEEPS;
}
