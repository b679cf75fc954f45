import {
  invert,
  norm,
  transformPoint,
  transformPoints,
  wrapAngle,
  type Point,
  type Pose,
} from '../math/pose.ts';
import type { Observation } from './perception.ts';
import { distanceToBody, type BodyShape } from './self-filter.ts';
import { BLIND_RANGE, SILENT_BEAM_RANGE, type Sweep } from './sweep.ts';

/** Dark or shiny things drop out now and then, so it takes this many silent sweeps to forget one. */
const SILENT_SWEEPS = 3;
/** A return this little nearer than a mark, in metres, is the same surface measured again. */
const SAME_SURFACE = 0.04;
/** Marks share a slot within this many metres. */
const SLOT = 0.02;
export const MAX_LIDARS = 5;

/** Nothing can be this many metres deep in the robot's body. */
const WITHIN_BODY = 0.015;

/** After a stall, marks within this many metres of the body are misplaced. */
export const SLIPPED = 0.04;

interface Mark extends Point {
  /** Where it lay from the robot when it was seen. */
  readonly inBase: Point;
  /** Lidars look at different heights, so only the one that saw it can tell that it has gone. */
  readonly lidar: number;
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
  #marks: readonly Mark[] = [];
  #thinAt = 0;

  constructor(options: MemoryOptions) {
    this.options = options;
  }

  get points(): readonly Point[] {
    return this.#marks;
  }

  clear(): void {
    this.#marks = [];
  }

  forget(isForgotten: (mark: Point) => boolean): void {
    this.#marks = this.#marks.filter((mark) => !isForgotten(mark));
  }

  /**
   * After the clock or the odometry has jumped. Only a restarted simulation, in which both do, moves the robot. Otherwise
   * what lies in the blind zone is still there, and the marks are carried over into the new frame.
   */
  followReset({ time, pose, newFromOld }: { time: boolean; pose: boolean; newFromOld: Pose }): void {
    if (time && pose) this.clear();
    else this.#marks = this.#marks.map((mark) => ({ ...mark, ...transformPoint(newFromOld, mark) }));
  }

  /** Forgets the marks that have turned out to be the robot's own, by where they lay from it. */
  retract(isOwn: ((inBase: Point) => boolean) | undefined, lidar = 0): void {
    if (isOwn) this.#marks = this.#marks.filter((mark) => mark.lidar !== lidar || !isOwn(mark.inBase));
  }

  /** Takes in all that an observation tells, for a memory in the odometry frame. */
  observe({ sweep, odomFromBase, retraction, lidar }: Observation, body: BodyShape, time: number): void {
    this.retract(retraction, lidar);
    this.update(sweep, odomFromBase, time, undefined, lidar);
    this.forgetNear(body, odomFromBase, -WITHIN_BODY);
  }

  /** Forgets the marks within some metres of the body. Wheels that spin carry it, by odometry, over those that it cannot see. */
  forgetNear(body: BodyShape, fixedFromBase: Pose, metres: number): void {
    const baseFromFixed = invert(fixedFromBase);
    this.#marks = this.#marks.filter((mark) => {
      if (norm(mark.x - fixedFromBase.x, mark.y - fixedFromBase.y) > body.radius + metres) return true;
      const { x, y } = transformPoint(baseFromFixed, mark);
      return distanceToBody(body, x, y) > metres;
    });
  }

  /** Takes in a sweep, and gives the points that it marked. `isNew` leaves out what a map already holds. */
  update(
    sweep: Sweep,
    fixedFromBase: Pose,
    time: number,
    isNew: (point: Point) => boolean = () => true,
    lidar = 0,
  ): Point[] {
    const { range, lifetime, rolling } = this.options;
    const eye = transformPoint(fixedFromBase, sweep.lidarInBase);
    const marks = this.#marks.filter((mark) => {
      if (mark.lidar !== lidar) return true;
      const markRange = norm(mark.x - eye.x, mark.y - eye.y);
      // What lies in the blind zone cannot be seen again, so it must not time out under the robot's nose.
      if (time - mark.seenAt > lifetime && markRange > BLIND_RANGE) return false;
      if (markRange > range + 0.2) return !rolling;
      const direction = wrapAngle(Math.atan2(mark.y - eye.y, mark.x - eye.x) - fixedFromBase.yaw);
      // At the edge of the range, the same surface measured again would not be marked again.
      const depth = !rolling && markRange > range - 0.3 ? 0.2 : -SAME_SURFACE;
      return !isRefuted(mark, markRange, sweep.rangeTowards(direction), depth);
    });
    const near = sweep.outline.filter(({ x, y }) => norm(x, y) <= range);
    const marked = transformPoints(fixedFromBase, near)
      .map(({ x, y }, i) => ({ x, y, inBase: near[i], lidar, seenAt: time, silentSweeps: 0 }))
      .filter(isNew);
    marks.push(...marked);
    this.#marks = marks.length > this.#thinAt ? this.#thin(marks) : marks;
    return marked;
  }

  /** Marks pile up along the edges of things, where no beam ever passes them. The newest in each slot stays. */
  #thin(marks: readonly Mark[]): Mark[] {
    const slots = new Map(
      marks.map((mark) => [
        (Math.round(mark.x / SLOT) * 2 ** 16 + Math.round(mark.y / SLOT)) * MAX_LIDARS + mark.lidar,
        mark,
      ]),
    );
    this.#thinAt = 1.25 * slots.size + 20;
    return [...slots.values()];
  }
}

/** A return refutes a mark if it lies more than `depth` metres beyond it. */
function isRefuted(mark: Mark, range: number, seen: number, depth: number): boolean {
  if (Number.isFinite(seen)) return seen > range + depth;
  // No return is also what a lidar reports for something too near, so it proves nothing in the blind zone.
  const silent = seen === Infinity && range > BLIND_RANGE + 0.02 && range < SILENT_BEAM_RANGE;
  return silent && ++mark.silentSweeps >= SILENT_SWEEPS;
}
