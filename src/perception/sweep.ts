import { distance, IDENTITY, type Point, type Pose } from '../math/pose.ts';
import { Beams, Meaning, type Mount, type RawScan } from './beams.ts';
import type { RangeImage } from './range-image.ts';

/** No TurtleBot3 lidar measures nearer than this, in metres (LDS-02), whatever its messages claim. */
export const BLIND_RANGE = 0.16;
/** A beam without a return is taken as empty only this far, in metres: no lidar's stated limit is trusted. */
export const SILENT_BEAM_RANGE = 2.5;
/** Neighbouring returns within this many metres are averaged into one outline point. */
const OUTLINE_SPACING = 0.025;
/** A larger step in range, in metres, is an edge rather than noise. */
const EDGE_STEP = 0.05;
/** A beam that ends on the robot proves nothing about the last metres before that. */
const BESIDE_BODY = 0.05;

/** A scan cleaned of non-returns and corrected for motion, in the base frame at the time of its stamp. */
export class Sweep {
  readonly lidarInBase: Point;
  /** Every hit, in the scan's order. */
  readonly points: Point[] = [];
  readonly #image: RangeImage;
  #outline: Point[] | undefined;

  /**
   * `poseAt` gives the robot's pose in any fixed frame, by seconds from the stamp. Unless `interpret` says otherwise,
   * every return is a hit, and every other beam clear.
   */
  constructor(
    scan: RawScan,
    mount: Mount,
    poseAt: (offset: number) => Pose = () => IDENTITY,
    interpret?: (beams: Beams) => void,
  ) {
    const beams = new Beams(scan, mount, poseAt);
    interpret?.(beams);
    const { meanings, distances, directions, width } = beams;
    this.lidarInBase = beams.lidar;
    this.#image = interpret ? beams.image.copy() : beams.image;
    for (let i = 0; i < beams.count; i++) {
      if (meanings[i] === Meaning.hit) this.points.push({ x: beams.x[i], y: beams.y[i] });
      else if (meanings[i] === Meaning.unknown) this.#image.withdraw(directions[i], width);
      else if (meanings[i] === Meaning.ownBody)
        this.#image.add(directions[i], distances[i] - BESIDE_BODY, width);
    }
  }

  /** The returns thinned to a few centimetres apart. Averaging removes most noise where it matters: up close. */
  get outline(): readonly Point[] {
    return (this.#outline ??= thin(this.points, this.lidarInBase));
  }

  /**
   * The nearest return in the two degrees around a base-frame direction from the lidar.
   * Infinity if the beams there had no return, NaN if none that can be believed went that way.
   */
  rangeTowards(direction: number): number {
    return this.#image.rangeTowards(direction);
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
