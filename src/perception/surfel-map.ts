import type { Pose } from '../math/pose.ts';

export interface PlacedSurfels {
  readonly pose: Pose;
  readonly scan: { readonly surfels: Float32Array };
}

/** The side of a bucket, which is also how far a search reaches, in metres. */
export const SEARCH_RADIUS = 0.3;
/** A surfel this near one that faces the same way is averaged into it, in metres. */
const MERGE_DISTANCE = 0.045;

/** Several scans' surfels in one frame, hashed for finding the nearest. */
export class SurfelMap {
  /** x, y and the normal of each in turn. */
  readonly surfels: Float64Array;
  count = 0;
  readonly #heads: Int32Array;
  readonly #next: Int32Array;
  readonly #weights: Float32Array;

  /** `spare` is room for so many more surfels. */
  constructor(scans: readonly PlacedSurfels[], spare = 0) {
    const capacity = scans.reduce((sum, { scan }) => sum + scan.surfels.length / 4, spare);
    this.surfels = new Float64Array(4 * capacity);
    this.#next = new Int32Array(capacity);
    this.#weights = new Float32Array(capacity);
    this.#heads = new Int32Array(4096).fill(-1);
    for (const scan of scans) this.add(scan);
  }

  /** Where in `surfels` the nearest one starts that does not face away from the given normal; −1 if none is in reach. */
  nearest(x: number, y: number, normalX: number, normalY: number, reach: number): number {
    const { surfels } = this;
    const heads = this.#heads;
    const next = this.#next;
    const lastColumn = Math.floor((x + reach) / SEARCH_RADIUS);
    const lastRow = Math.floor((y + reach) / SEARCH_RADIUS);
    let best = -1;
    let bestSquare = reach * reach;
    for (let row = Math.floor((y - reach) / SEARCH_RADIUS); row <= lastRow; row++) {
      for (let column = Math.floor((x - reach) / SEARCH_RADIUS); column <= lastColumn; column++) {
        for (let i = heads[bucketOf(column, row)]; i >= 0; i = next[i]) {
          const dx = surfels[4 * i] - x;
          const dy = surfels[4 * i + 1] - y;
          const square = dx * dx + dy * dy;
          if (square >= bestSquare) continue;
          const agreement = surfels[4 * i + 2] * normalX + surfels[4 * i + 3] * normalY;
          // Exactly zero means that one of the two has no normal.
          if (agreement < 0.6 && agreement !== 0) continue;
          best = 4 * i;
          bestSquare = square;
        }
      }
    }
    return best;
  }

  /** Tells whether there was room. */
  add({ pose, scan: { surfels: given } }: PlacedSurfels): boolean {
    if (this.count + given.length / 4 > this.#next.length) return false;
    const { surfels } = this;
    const cos = Math.cos(pose.yaw);
    const sin = Math.sin(pose.yaw);
    for (let i = 0; i < given.length; i += 4) {
      const x = pose.x + cos * given[i] - sin * given[i + 1];
      const y = pose.y + sin * given[i] + cos * given[i + 1];
      const normalX = cos * given[i + 2] - sin * given[i + 3];
      const normalY = sin * given[i + 2] + cos * given[i + 3];
      let at = this.nearest(x, y, normalX, normalY, MERGE_DISTANCE);
      if (at < 0) {
        const bucket = bucketOf(Math.floor(x / SEARCH_RADIUS), Math.floor(y / SEARCH_RADIUS));
        this.#next[this.count] = this.#heads[bucket];
        this.#heads[bucket] = this.count;
        at = 4 * this.count++;
      }
      const weight = ++this.#weights[at / 4];
      surfels[at] += (x - surfels[at]) / weight;
      surfels[at + 1] += (y - surfels[at + 1]) / weight;
      const sumX = surfels[at + 2] * (weight - 1) + normalX;
      const sumY = surfels[at + 3] * (weight - 1) + normalY;
      const length = Math.sqrt(sumX * sumX + sumY * sumY) || 1;
      surfels[at + 2] = sumX / length;
      surfels[at + 3] = sumY / length;
    }
    return true;
  }
}

function bucketOf(column: number, row: number): number {
  return (column & 63) | ((row & 63) << 6);
}
