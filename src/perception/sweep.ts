import {
  between,
  clamp,
  compose,
  distance,
  IDENTITY,
  norm,
  wrapAngle,
  type Point,
  type Pose,
} from '../math/pose.ts';

/** No TurtleBot3 lidar measures nearer than this, in metres (LDS-02), whatever its messages claim. */
export const BLIND_RANGE = 0.16;
/** A beam without a return is taken as empty only this far, in metres: no lidar's stated limit is trusted. */
export const SILENT_BEAM_RANGE = 2.5;
/** Nearer returns come from the lidar's own housing. */
const MIN_RANGE = 0.05;
/** Neighbouring returns within this many metres are averaged into one outline point. */
const OUTLINE_SPACING = 0.025;
/** A larger step in range, in metres, is an edge rather than noise. */
const EDGE_STEP = 0.05;
const BINS = 360;
const BINS_PER_RADIAN = BINS / (2 * Math.PI);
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

/** A scan cleaned of non-returns and corrected for motion, in the base frame at the time of its stamp. */
export class Sweep {
  readonly lidarInBase: Point;
  /** Every valid return, in the scan's order. */
  readonly points: Point[] = [];
  /** The nearest return in each degree around the lidar; Infinity for none, NaN where no beam went. */
  readonly #nearest = new Float32Array(BINS).fill(NaN);
  #outline: Point[] | undefined;

  /** `poseAt` gives the robot's pose in any fixed frame, by seconds from the stamp. */
  constructor(scan: RawScan, mount: Mount, poseAt: (offset: number) => Pose = () => IDENTITY) {
    this.lidarInBase = { x: mount.x, y: mount.y };
    const atStamp = poseAt(0);
    const lidar = poseOfMount(mount);
    const lidarAt = (beam: number): Pose =>
      compose(between(atStamp, poseAt(beam * scan.timeIncrement)), lidar);
    const handedness = Math.sign(mount.xAxis.x * mount.yAxis.y - mount.xAxis.y * mount.yAxis.x);
    const count = scan.ranges.length;
    const stretch = Math.ceil(count / STRETCHES);
    for (let first = 0, from = lidarAt(0); first < count; first += stretch) {
      const end = Math.min(count, first + stretch);
      const to = lidarAt(end);
      this.#addBeams(scan, handedness, first, end, from, to);
      from = to;
    }
  }

  /** The returns thinned to a few centimetres apart. Averaging removes most noise where it matters: up close. */
  get outline(): readonly Point[] {
    return (this.#outline ??= thin(this.points, this.lidarInBase));
  }

  /**
   * The nearest return in the two degrees around a base-frame direction from the lidar.
   * Infinity if the beams there had no return, NaN if none went that way.
   */
  rangeTowards(direction: number): number {
    const bin = Math.floor(direction * BINS_PER_RADIAN) + 2 * BINS;
    const before = this.#nearest[bin % BINS];
    const after = this.#nearest[(bin + 1) % BINS];
    return Number.isNaN(before) || after < before ? after : before;
  }

  /** Whether the beams passed a base-frame point, `width` metres to both sides of it, and went on for `depth` more. */
  seesThrough(point: Point, width: number, depth: number): boolean {
    const range = distance(point, this.lidarInBase);
    const direction = Math.atan2(point.y - this.lidarInBase.y, point.x - this.lidarInBase.x);
    const aside = 0.015 + width / range;
    const ahead = this.rangeTowards(direction);
    if (!(ahead > 1.05 * range + depth)) return false;
    const seen = Math.min(
      ahead,
      this.rangeTowards(direction - Math.min(1, aside)),
      this.rangeTowards(direction + Math.min(1, aside)),
    );
    return seen === Infinity ? range > 0.3 && range < SILENT_BEAM_RANGE : seen > 1.05 * range + depth;
  }

  /** Adds the beams from `first` up to `end`, over which the lidar moved evenly between two base-frame poses. */
  #addBeams(scan: RawScan, handedness: number, first: number, end: number, from: Pose, to: Pose): void {
    const least = Math.max(MIN_RANGE, scan.rangeMin || 0);
    const most = scan.rangeMax > least ? scan.rangeMax : Infinity;
    const increment = handedness * scan.angleIncrement + wrapAngle(to.yaw - from.yaw) / (end - first);
    const binsPerBeam = clamp(Math.ceil(Math.abs(increment) * BINS_PER_RADIAN - 0.05), 1, 10);
    const stepCos = Math.cos(increment);
    const stepSin = Math.sin(increment);
    let angle = wrapAngle(from.yaw + handedness * (scan.angleMin + first * scan.angleIncrement));
    let cos = Math.cos(angle);
    let sin = Math.sin(angle);
    for (let i = first; i < end; i++, angle += increment) {
      const range = scan.ranges[i];
      if (range >= least && range < most) {
        const share = (i - first) / (end - first);
        const x = from.x + (to.x - from.x) * share + range * cos;
        const y = from.y + (to.y - from.y) * share + range * sin;
        this.points.push({ x, y });
        // The lidar has moved since, so the return lies a little beside the beam's own direction.
        const along = (x - this.lidarInBase.x) * cos + (y - this.lidarInBase.y) * sin;
        const across = (y - this.lidarInBase.y) * cos - (x - this.lidarInBase.x) * sin;
        const aside = Math.abs(across) < 0.2 * along ? across / along : Math.atan2(across, along);
        this.#bin(angle + aside, norm(along, across), binsPerBeam);
      } else {
        this.#bin(angle, Infinity, binsPerBeam);
      }
      const turned = cos * stepCos - sin * stepSin;
      sin = sin * stepCos + cos * stepSin;
      cos = turned;
    }
  }

  #bin(direction: number, range: number, count: number): void {
    const first = Math.floor(direction * BINS_PER_RADIAN + 1 - count / 2) + 4 * BINS;
    for (let bin = first; bin < first + count; bin++) {
      if (!(this.#nearest[bin % BINS] <= range)) this.#nearest[bin % BINS] = range;
    }
  }
}

function thin(points: readonly Point[], lidar: Point): Point[] {
  const outline: Point[] = [];
  for (let first = 0, next = 1; first < points.length; first = next++) {
    const range = distance(points[first], lidar);
    const alongX = (points[first].x - lidar.x) / range;
    const alongY = (points[first].y - lidar.y) / range;
    let { x: sumX, y: sumY } = points[first];
    for (; next < points.length; next++) {
      const dx = points[next].x - points[first].x;
      const dy = points[next].y - points[first].y;
      // Range noise lies along the beam, so only the distance across it tells neighbours apart.
      if (Math.abs(dx * alongY - dy * alongX) > OUTLINE_SPACING) break;
      if (Math.abs(dx * alongX + dy * alongY) > EDGE_STEP) break;
      sumX += points[next].x;
      sumY += points[next].y;
    }
    outline.push({ x: sumX / (next - first), y: sumY / (next - first) });
  }
  return outline;
}
