import type { Job } from '../math/job.ts';
import type { Grid } from './grid.ts';

/** Stands for "nothing solid anywhere", in cells: large, yet safe to square and interpolate. */
const FAR = 1e6;
const LINES_PER_STEP = 8;

/**
 * The exact distance in metres from each cell's centre to the nearest point of a solid cell; 0 in solid cells.
 *
 * Felzenszwalb and Huttenlocher's linear-time transform (2012), with the parabolas rooted at cell edges
 * rather than centres. Measuring to centres would overstate the room in a doorway by a whole cell.
 */
export function* distanceField(grid: Grid, isSolid: (value: number) => boolean): Job<Float32Array> {
  const { width, height, cells } = grid;
  const solid = Uint8Array.from({ length: 256 }, (_, byte) => Number(isSolid((byte << 24) >> 24)));
  const field = new Float32Array(width * height);
  for (let row = 0; row < height; row++) {
    sweepUp(field, cells, solid, row * width, width);
    if (row % LINES_PER_STEP === 0) yield;
  }
  const envelope = new Envelope(width);
  const fromAbove = new Float32Array(width).fill(FAR);
  for (let row = height - 1; row >= 0; row--) {
    const line = field.subarray(row * width, (row + 1) * width);
    sweepDown(line, fromAbove);
    envelope.transform(line, grid.resolution);
    if (row % LINES_PER_STEP === 0) yield;
  }
  return field;
}

/** Whole cells to the nearest solid one below. */
function sweepUp(
  field: Float32Array,
  cells: Int8Array,
  solid: Uint8Array,
  start: number,
  width: number,
): void {
  for (let i = start; i < start + width; i++) {
    field[i] = solid[cells[i] & 255] ? 0 : start === 0 ? FAR : field[i - width] + 1;
  }
}

function sweepDown(line: Float32Array, fromAbove: Float32Array): void {
  for (let i = 0; i < line.length; i++) {
    fromAbove[i] = Math.min(line[i], fromAbove[i] + 1);
    line[i] = Math.max(0, fromAbove[i] - 0.5);
  }
}

/** The lower envelope of one row's parabolas. */
class Envelope {
  readonly #roots: Int32Array;
  readonly #heights: Float64Array;
  readonly #starts: Float64Array;

  constructor(width: number) {
    this.#roots = new Int32Array(width + 1);
    this.#heights = new Float64Array(width + 1);
    this.#starts = new Float64Array(width + 1);
  }

  /** Turns vertical distances in cells into plane distances in metres. */
  transform(line: Float32Array, resolution: number): void {
    const roots = this.#roots;
    const heights = this.#heights;
    const starts = this.#starts;
    let top = -1;
    for (let edge = 0; edge <= line.length; edge++) {
      const vertical = Math.min(line[Math.max(0, edge - 1)], line[Math.min(line.length - 1, edge)]);
      const height = vertical * vertical;
      let start = -Infinity;
      for (; top >= 0; top--) {
        const root = roots[top];
        start = (height - heights[top] + edge * edge - root * root) / (2 * (edge - root));
        if (start > starts[top]) break;
      }
      top++;
      roots[top] = edge;
      heights[top] = height;
      starts[top] = start;
    }
    for (let i = 0, k = 0; i < line.length; i++) {
      while (k < top && starts[k + 1] < i + 0.5) k++;
      const across = i + 0.5 - roots[k];
      line[i] = Math.min(line[i], Math.sqrt(across * across + heights[k])) * resolution;
    }
  }
}

/** The cells that are neither solid nor on the grid's rim, from the least clear to the most, to an eighth of a cell. */
export function* byClearance({ width, height, resolution }: Grid, field: Float32Array): Job<Int32Array> {
  const levels = 8 * Math.max(width, height);
  const starts = new Int32Array(levels + 2);
  const levelOf = (cell: number): number => Math.min(levels, Math.floor((8 * field[cell]) / resolution));
  function* forEachCell(visit: (cell: number) => void): Job<void> {
    for (let row = 1; row < height - 1; row++) {
      for (let cell = row * width + 1; cell < (row + 1) * width - 1; cell++) if (field[cell] > 0) visit(cell);
      if (row % LINES_PER_STEP === 0) yield;
    }
  }
  yield* forEachCell((cell) => starts[levelOf(cell) + 1]++);
  for (let level = 1; level < starts.length; level++) starts[level] += starts[level - 1];
  const order = new Int32Array(starts[levels + 1]);
  yield* forEachCell((cell) => (order[starts[levelOf(cell)]++] = cell));
  return order;
}
