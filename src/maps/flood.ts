import type { GridShape } from './grid.ts';

/** A straight step and a diagonal one, in whole units. Their ratio is just over √2, so no way is underrated. */
const STRAIGHT = 12;
const DIAGONAL = 17;
const UNREACHED = 2 ** 31 - 1;

/** Distances through open cells, by Dial's bucket queue (1969). Its memory is used again by each `spread`. */
export class Flood {
  /** Cells in the order reached. */
  readonly order: Int32Array;
  count = 0;
  /** By cell: the source that reached it. */
  readonly sources: Int32Array;
  readonly #shape: GridShape;
  readonly #open: Uint8Array;
  readonly #units: Int32Array;

  /** `open` is 1 for the cells that can be crossed. The grid's rim never is. */
  constructor(shape: GridShape, open: Uint8Array) {
    const { width } = shape;
    this.#shape = shape;
    this.#open = open.slice().fill(0, 0, width).fill(0, -width);
    for (let cell = 0; cell < open.length; cell += width) this.#open[cell] = this.#open[cell + width - 1] = 0;
    this.#units = new Int32Array(open.length);
    this.sources = new Int32Array(open.length);
    this.order = new Int32Array(open.length);
  }

  /** Infinity for a cell that was not reached. */
  metresTo(cell: number): number {
    return this.#units[cell] < UNREACHED ? (this.#units[cell] * this.#shape.resolution) / STRAIGHT : Infinity;
  }

  get reached(): Int32Array {
    return this.order.subarray(0, this.count);
  }

  /** From the open ones among some cells, up to `limit` metres. It cuts no corners. */
  spread(from: Iterable<number>, limit = Infinity): this {
    const { width, resolution } = this.#shape;
    const [open, units, sources] = [this.#open, this.#units.fill(UNREACHED), this.sources];
    const steps = Int32Array.of(1, width, -1, -width, 1);
    const buckets = Array.from({ length: DIAGONAL + 1 }, (): number[] => []);
    let waiting = 0;
    const offer = (cell: number, distance: number, source: number): void => {
      if (!open[cell] || units[cell] <= distance) return;
      units[cell] = distance;
      sources[cell] = source;
      buckets[distance % buckets.length].push(cell);
      waiting++;
    };
    for (const cell of from) offer(cell, 0, cell);
    this.count = 0;
    for (let distance = 0; waiting > 0 && distance * resolution <= limit * STRAIGHT; distance++) {
      const bucket = buckets[distance % buckets.length];
      for (const cell of bucket) {
        if (units[cell] !== distance) continue;
        this.order[this.count++] = cell;
        for (let k = 0; k < 4; k++) {
          if (!open[cell + steps[k]]) continue;
          offer(cell + steps[k], distance + STRAIGHT, sources[cell]);
          if (open[cell + steps[k + 1]])
            offer(cell + steps[k] + steps[k + 1], distance + DIAGONAL, sources[cell]);
        }
      }
      waiting -= bucket.length;
      bucket.length = 0;
    }
    return this;
  }
}
