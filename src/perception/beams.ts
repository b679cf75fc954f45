import { between, clamp, compose, norm, wrapAngle, type Point, type Pose } from '../math/pose.ts';
import { RangeImage, sectorOf, SECTORS_PER_RADIAN } from './range-image.ts';

/** Nearer returns come from the lidar's own housing. */
const MIN_RANGE = 0.05;
/** Motion is taken as even within each of this many parts of a sweep. */
const STRETCHES = 12;

/** When beam i was measured: i time increments before the stamp, after it, or at it. */
export const SCAN_TIMINGS = ['turtlebot3', 'standard', 'instant'] as const;
export type ScanTiming = (typeof SCAN_TIMINGS)[number];

/** One revolution as the driver gives it. */
export interface RawScan {
  readonly angleMin: number;
  readonly angleIncrement: number;
  readonly rangeMin: number;
  readonly rangeMax: number;
  readonly ranges: ArrayLike<number>;
  /** Seconds from one array entry to the next: negative where the array reverses the order of measuring. */
  readonly timeIncrement: number;
}

/** The scan plane in the base frame. Its axes are mirrored when the lidar hangs upside down. */
export interface Mount extends Point {
  readonly xAxis: Point;
  readonly yAxis: Point;
}

export function levelMount({ x, y, yaw }: Pose): Mount {
  const cos = Math.cos(yaw);
  const sin = Math.sin(yaw);
  return { x, y, xAxis: { x: cos, y: sin }, yAxis: { x: -sin, y: cos } };
}

export function poseOfMount({ x, y, xAxis }: Mount): Pose {
  return { x, y, yaw: Math.atan2(xAxis.y, xAxis.x) };
}

/** How much of a mounted sensor's z axis points up: −1 when it is upside down. */
export function upwardShareOf({ xAxis, yAxis }: Mount): number {
  return xAxis.x * yAxis.y - xAxis.y * yAxis.x;
}

/** What a beam says about the room. */
export const Meaning = {
  /** It ended on something in the room. */
  hit: 0,
  /** It ended on something that goes along with the robot: a part of it, dirt, or the floor under a tilted lidar. */
  ownBody: 1,
  /** It returned, but nothing bears that out yet. */
  speckle: 2,
  /** It did not return, and nothing suggests that it should have. */
  clear: 3,
  /** It did not return, and the lidar may be blind that way. */
  unknown: 4,
} as const;

/** The beams of one scan, each placed in the base frame at the time of the stamp. */
export class Beams {
  readonly count: number;
  readonly lidar: Point;
  /** Radians from one beam to the next, and how many sectors that covers. */
  readonly spacing: number;
  readonly width: number;
  readonly meanings: Uint8Array;
  /** As measured, which is how the robot's own parts stay put: the range or Infinity, and its direction on the robot. */
  readonly ranges: Float64Array;
  readonly sectors: Uint16Array;
  readonly #firstDirection: number;
  readonly #step: number;
  /** Corrected for the motion during the sweep, which is how the room stays put. Directions and distances are from the lidar. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly directions: Float64Array;
  readonly distances: Float64Array;
  readonly image = new RangeImage();
  /** The fixed frame's pose of the base at the stamp. */
  readonly pose: Pose;

  /** `poseAt` gives the robot's pose in any fixed frame, by seconds from the stamp. */
  constructor(scan: RawScan, mount: Mount, poseAt: (offset: number) => Pose) {
    const count = (this.count = scan.ranges.length);
    const store = new Float64Array(5 * count);
    this.ranges = store.subarray(0, count);
    this.x = store.subarray(count, 2 * count);
    this.y = store.subarray(2 * count, 3 * count);
    this.directions = store.subarray(3 * count, 4 * count);
    this.distances = store.subarray(4 * count);
    this.meanings = new Uint8Array(count);
    this.sectors = new Uint16Array(count);
    this.lidar = { x: mount.x, y: mount.y };
    this.pose = poseAt(0);
    const lidar = poseOfMount(mount);
    const handedness = Math.sign(upwardShareOf(mount));
    this.#firstDirection = lidar.yaw + handedness * scan.angleMin;
    this.#step = handedness * scan.angleIncrement;
    this.spacing = Math.abs(scan.angleIncrement);
    this.width = widthOf(this.spacing);
    const lidarAt = (beam: number): Pose =>
      compose(between(this.pose, poseAt(beam * scan.timeIncrement)), lidar);
    const stretch = Math.ceil(count / STRETCHES);
    for (let first = 0, from = lidarAt(0); first < count; first += stretch) {
      const end = Math.min(count, first + stretch);
      const to = lidarAt(end);
      this.#place(scan, handedness, first, end, from, to);
      from = to;
    }
  }

  /** The direction on the robot in which a beam left. */
  headingOf(beam: number): number {
    return this.#firstDirection + beam * this.#step;
  }

  /** Places the beams from `first` up to `end`, over which the lidar moved evenly between two base-frame poses. */
  #place(scan: RawScan, handedness: number, first: number, end: number, from: Pose, to: Pose): void {
    const least = Math.max(MIN_RANGE, scan.rangeMin || 0);
    const most = scan.rangeMax > least ? scan.rangeMax : Infinity;
    const increment = this.#step + wrapAngle(to.yaw - from.yaw) / (end - first);
    const width = widthOf(Math.abs(increment));
    const stepCos = Math.cos(increment);
    const stepSin = Math.sin(increment);
    let angle = wrapAngle(from.yaw + handedness * (scan.angleMin + first * scan.angleIncrement));
    let cos = Math.cos(angle);
    let sin = Math.sin(angle);
    for (let i = first; i < end; i++, angle += increment) {
      const range = scan.ranges[i];
      this.sectors[i] = sectorOf(this.headingOf(i));
      if (range >= least && range < most) {
        const share = (i - first) / (end - first);
        const x = (this.x[i] = from.x + (to.x - from.x) * share + range * cos);
        const y = (this.y[i] = from.y + (to.y - from.y) * share + range * sin);
        // The lidar has moved since, so the return lies a little beside the beam's own direction.
        const along = (x - this.lidar.x) * cos + (y - this.lidar.y) * sin;
        const across = (y - this.lidar.y) * cos - (x - this.lidar.x) * sin;
        const aside = Math.abs(across) < 0.2 * along ? across / along : Math.atan2(across, along);
        this.ranges[i] = range;
        this.directions[i] = angle + aside;
        this.distances[i] = norm(along, across);
      } else {
        this.meanings[i] = Meaning.clear;
        this.ranges[i] = this.distances[i] = Infinity;
        this.directions[i] = angle;
      }
      this.image.add(this.directions[i], this.distances[i], width);
      const turned = cos * stepCos - sin * stepSin;
      sin = sin * stepCos + cos * stepSin;
      cos = turned;
    }
  }
}

function widthOf(spacing: number): number {
  return clamp(Math.ceil(spacing * SECTORS_PER_RADIAN - 0.05), 1, 10);
}
