import { between, distance, IDENTITY, norm, transformPoint, type Point, type Pose } from '../math/pose.ts';

/** No TurtleBot3 lidar measures nearer than this, in metres (LDS-02), whatever its messages claim. */
export const BLIND_RANGE = 0.16;
/** Nearer returns come from the lidar's own housing. */
const MIN_RANGE = 0.05;
/** Neighbouring returns within this many metres are averaged into one outline point. */
const OUTLINE_SPACING = 0.025;
/** A larger step in range, in metres, is an edge rather than noise. */
const EDGE_STEP = 0.05;
const BINS = 360;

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
    const least = Math.max(MIN_RANGE, scan.rangeMin || 0);
    const most = scan.rangeMax > least ? scan.rangeMax : Infinity;
    const binsPerBeam = Math.min(
      10,
      Math.ceil((Math.abs(scan.angleIncrement) * BINS) / (2 * Math.PI) - 0.05),
    );
    for (let i = 0; i < scan.ranges.length; i++) {
      const angle = scan.angleMin + i * scan.angleIncrement;
      const cos = Math.cos(angle);
      const sin = Math.sin(angle);
      const valid = scan.ranges[i] >= least && scan.ranges[i] < most;
      const range = valid ? scan.ranges[i] : 1;
      const measured = {
        x: mount.x + range * (cos * mount.xAxis.x + sin * mount.yAxis.x),
        y: mount.y + range * (cos * mount.xAxis.y + sin * mount.yAxis.y),
      };
      const point = scan.timeIncrement
        ? transformPoint(between(atStamp, poseAt(i * scan.timeIncrement)), measured)
        : measured;
      if (valid) this.points.push(point);
      this.#bin(point, valid, binsPerBeam);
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
    const bin = Math.floor((direction * BINS) / (2 * Math.PI)) + BINS;
    const before = this.#nearest[bin % BINS];
    const after = this.#nearest[(bin + 1) % BINS];
    return Number.isNaN(before) || after < before ? after : before;
  }

  #bin(point: Point, valid: boolean, count: number): void {
    const dx = point.x - this.lidarInBase.x;
    const dy = point.y - this.lidarInBase.y;
    const range = valid ? norm(dx, dy) : Infinity;
    const first = Math.round((Math.atan2(dy, dx) * BINS) / (2 * Math.PI) - (count - 1) / 2) + BINS;
    for (let bin = first; bin < first + Math.max(1, count); bin++) {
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
