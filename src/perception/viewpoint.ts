import { between, norm, type Pose } from '../math/pose.ts';
import type { Beams } from './beams.ts';
import { sectorOf, SECTORS_PER_RADIAN } from './range-image.ts';

/** Two measurements of one surface differ by less than this, in metres, at a range. */
export function rangeTolerance(range: number): number {
  return 0.02 + 0.03 * range;
}

/** Asks what one scan saw at places that are given in another frame. The fields tell of the place looked at last. */
export class Viewpoint {
  sector = 0;
  range = 0;
  readonly #beams: Beams;
  readonly #x: number;
  readonly #y: number;
  readonly #cos: number;
  readonly #sin: number;

  /** `fixedFromOther` is the pose of that other frame, in the frame of the scan's own pose. */
  constructor(beams: Beams, fixedFromOther: Pose) {
    const { x, y, yaw } = between(beams.pose, fixedFromOther);
    this.#beams = beams;
    this.#x = x - beams.lidar.x;
    this.#y = y - beams.lidar.y;
    this.#cos = Math.cos(yaw);
    this.#sin = Math.sin(yaw);
  }

  lookAt(x: number, y: number): this {
    const ahead = this.#x + this.#cos * x - this.#sin * y;
    const left = this.#y + this.#sin * x + this.#cos * y;
    this.sector = sectorOf(Math.atan2(left, ahead));
    this.range = norm(ahead, left);
    return this;
  }

  /** Whether a beam ended at the place. */
  get isSeen(): boolean {
    return this.#beams.image.holds(this.sector, this.#spread, this.range, rangeTolerance(this.range));
  }

  /** Whether all beams that went by the place went on beyond it. */
  get isSeenThrough(): boolean {
    return this.#nearest > this.range + rangeTolerance(this.range);
  }

  /** Whether none of them returned. */
  get isSilent(): boolean {
    return this.#nearest === Infinity;
  }

  get #nearest(): number {
    return this.#beams.image.nearestAround(this.sector, this.#spread);
  }

  /** Odometry and timing misplace things by about a degree and a centimetre. */
  get #spread(): number {
    return Math.min(10, 1 + Math.round((0.012 / this.range) * SECTORS_PER_RADIAN));
  }
}
