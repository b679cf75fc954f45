import type { Job } from './job.ts';
import { cholesky3, type Matrix3 } from './matrix3.ts';
import { minimumDegree } from './minimum-degree.ts';
import { lastAtOrBelow } from './polyline.ts';

/** Block products between two yields. */
const WORK_PER_STEP = 40_000;

/**
 * A sparse symmetric positive definite system in 3 × 3 blocks, solved as L · D · Lᵀ. The pattern is analysed once;
 * the values may be filled in and factored any number of times.
 */
export class BlockCholesky {
  /** Nine for each block, by rows. A column's diagonal block comes first, and after factoring holds D⁻¹. */
  readonly values: Float64Array;
  /** Each node's place in the order of elimination. */
  readonly rank: Int32Array;
  readonly #starts: Int32Array;
  readonly #rows: Int32Array;
  /** For each row, the blocks left of its diagonal, each followed by its column. */
  readonly #leftOf: number[][];
  readonly #pivots: Float64Array;
  readonly #blockOfRow: Int32Array;

  private constructor(order: readonly number[], neighbours: readonly (readonly number[])[]) {
    const count = order.length;
    this.rank = new Int32Array(count);
    this.#starts = new Int32Array(count + 1);
    order.forEach((node, column) => {
      this.rank[node] = column;
      this.#starts[column + 1] = this.#starts[column] + 1 + neighbours[node].length;
    });
    this.#rows = new Int32Array(this.#starts[count]);
    this.#leftOf = order.map(() => []);
    order.forEach((node, column) => {
      const start = this.#starts[column];
      const rows = this.#rows.subarray(start, this.#starts[column + 1]);
      rows[0] = column;
      neighbours[node].forEach((other, i) => (rows[i + 1] = this.rank[other]));
      rows.sort();
      for (let i = 1; i < rows.length; i++) this.#leftOf[rows[i]].push(start + i, column);
    });
    this.values = new Float64Array(9 * this.#rows.length);
    this.#pivots = new Float64Array(9 * count);
    this.#blockOfRow = new Int32Array(count);
  }

  static *analyse(count: number, links: readonly (readonly [number, number])[]): Job<BlockCholesky> {
    const { order, neighbours } = yield* minimumDegree(count, links);
    yield;
    return new BlockCholesky(order, neighbours);
  }

  /** Where in `values` the block of two linked nodes starts. Its rows are those of the node of higher rank. */
  offsetOf(a: number, b: number): number {
    const column = Math.min(this.rank[a], this.rank[b]);
    const start = this.#starts[column];
    if (a === b) return 9 * start;
    return (
      9 *
      (start +
        lastAtOrBelow(
          this.#rows.subarray(start, this.#starts[column + 1]),
          Math.max(this.rank[a], this.rank[b]),
        ))
    );
  }

  *factor(): Job<void> {
    for (let column = 0, work = 0; column < this.rank.length; column++) {
      work += this.#gather(column);
      this.#divide(column);
      if (work < WORK_PER_STEP) continue;
      work = 0;
      yield;
    }
  }

  /** Solves with the factors. Vectors hold three numbers for each node. */
  solve(rightSide: Float64Array): Float64Array {
    const { values: m, rank } = this;
    const starts = this.#starts;
    const rows = this.#rows;
    const x = new Float64Array(rightSide.length);
    for (let i = 0; i < x.length; i++) x[3 * rank[(i / 3) | 0] + (i % 3)] = rightSide[i];
    for (let column = 0; column < rank.length; column++) {
      const [a, b, c] = [x[3 * column], x[3 * column + 1], x[3 * column + 2]];
      x.fill(0, 3 * column, 3 * column + 3);
      for (let block = starts[column]; block < starts[column + 1]; block++) {
        const sign = block === starts[column] ? 1 : -1;
        for (let k = 0, at = 9 * block; k < 3; k++, at += 3)
          x[3 * rows[block] + k] += sign * (m[at] * a + m[at + 1] * b + m[at + 2] * c);
      }
    }
    for (let column = rank.length - 1; column >= 0; column--) {
      for (let block = starts[column] + 1; block < starts[column + 1]; block++) {
        const row = 3 * rows[block];
        for (let k = 0, at = 9 * block; k < 3; k++, at++)
          x[3 * column + k] -= m[at] * x[row] + m[at + 3] * x[row + 1] + m[at + 6] * x[row + 2];
      }
    }
    return x.map((_, i) => x[3 * rank[(i / 3) | 0] + (i % 3)]);
  }

  /** Each node's diagonal block of the inverse, from the factors, by Takahashi's recurrence (1973). */
  *inverseDiagonal(): Job<Matrix3[]> {
    const inverse = new Float64Array(this.values.length);
    for (let column = this.rank.length - 1; column >= 0; column--) {
      this.#invertColumn(column, inverse);
      if (column % 4 === 0) yield;
    }
    return Array.from(this.rank, (column) => blockAt(inverse, this.#starts[column]));
  }

  /** Subtracts from a column what the columns before it contribute. Gives the number of block products. */
  #gather(column: number): number {
    const m = this.values;
    const rows = this.#rows;
    const d = this.#pivots;
    const blockOfRow = this.#blockOfRow;
    for (let block = this.#starts[column]; block < this.#starts[column + 1]; block++)
      blockOfRow[rows[block]] = 9 * block;
    const left = this.#leftOf[column];
    let work = 0;
    for (let i = 0; i < left.length; i += 2) {
      const l = 9 * left[i];
      const p = 9 * left[i + 1];
      const end = this.#starts[left[i + 1] + 1];
      // T = D · Lᵀ, held in variables: this loop is nearly all of the solver's time.
      const t0 = d[p] * m[l] + d[p + 1] * m[l + 1] + d[p + 2] * m[l + 2];
      const t1 = d[p] * m[l + 3] + d[p + 1] * m[l + 4] + d[p + 2] * m[l + 5];
      const t2 = d[p] * m[l + 6] + d[p + 1] * m[l + 7] + d[p + 2] * m[l + 8];
      const t3 = d[p + 3] * m[l] + d[p + 4] * m[l + 1] + d[p + 5] * m[l + 2];
      const t4 = d[p + 3] * m[l + 3] + d[p + 4] * m[l + 4] + d[p + 5] * m[l + 5];
      const t5 = d[p + 3] * m[l + 6] + d[p + 4] * m[l + 7] + d[p + 5] * m[l + 8];
      const t6 = d[p + 6] * m[l] + d[p + 7] * m[l + 1] + d[p + 8] * m[l + 2];
      const t7 = d[p + 6] * m[l + 3] + d[p + 7] * m[l + 4] + d[p + 8] * m[l + 5];
      const t8 = d[p + 6] * m[l + 6] + d[p + 7] * m[l + 7] + d[p + 8] * m[l + 8];
      for (let block = left[i]; block < end; block++) {
        for (let from = 9 * block, to = blockOfRow[rows[block]], k = 0; k < 3; k++, from += 3, to += 3) {
          const a = m[from];
          const b = m[from + 1];
          const c = m[from + 2];
          m[to] -= a * t0 + b * t3 + c * t6;
          m[to + 1] -= a * t1 + b * t4 + c * t7;
          m[to + 2] -= a * t2 + b * t5 + c * t8;
        }
      }
      work += end - left[i];
    }
    return work;
  }

  /** Divides by the pivot through its own triangular factor: real graphs have pivots too ill-conditioned to invert first. */
  #divide(column: number): void {
    const m = this.values;
    const start = 9 * this.#starts[column];
    const pivot = blockAt(m, start / 9);
    const [p, , , q, r, , s, t, u] = cholesky3(pivot);
    for (let k = 0; k < 9; k++) {
      // Rounding leaves the block a little lopsided, and `cholesky3` reads only its upper half.
      this.#pivots[9 * column + k] = pivot[Math.min(k, 3 * (k % 3) + ((k / 3) | 0))];
      m[start + k] = k % 4 === 0 ? 1 : 0;
    }
    for (let at = start; at < 9 * this.#starts[column + 1]; at += 3) {
      const a = m[at] / p;
      const b = (m[at + 1] - q * a) / r;
      m[at + 2] = (m[at + 2] - s * a - t * b) / (u * u);
      m[at + 1] = (b - t * m[at + 2]) / r;
      m[at] = (a - q * m[at + 1] - s * m[at + 2]) / p;
    }
  }

  #invertColumn(column: number, inverse: Float64Array): void {
    const m = this.values;
    const rows = this.#rows;
    const [start, end] = [this.#starts[column], this.#starts[column + 1]];
    for (let k = start + 1; k < end; k++) {
      // A column's rows are a subset of those of each column that they name.
      for (let i = k, block = this.#starts[rows[k]]; i < end; i++) {
        while (rows[block] !== rows[i]) block++;
        subtractProduct(inverse, i, inverse, block, false, m, k);
        if (i !== k) subtractProduct(inverse, k, inverse, block, true, m, i);
      }
    }
    inverse.set(blockAt(m, start), 9 * start);
    for (let k = start + 1; k < end; k++) subtractProduct(inverse, start, inverse, k, true, m, k);
  }
}

function blockAt(values: Float64Array, block: number): Matrix3 {
  const at = 9 * block;
  return [
    values[at],
    values[at + 1],
    values[at + 2],
    values[at + 3],
    values[at + 4],
    values[at + 5],
    values[at + 6],
    values[at + 7],
    values[at + 8],
  ];
}

/** target −= A · B, or Aᵀ · B. */
function subtractProduct(
  target: Float64Array,
  to: number,
  a: Float64Array,
  aBlock: number,
  transposed: boolean,
  b: Float64Array,
  bBlock: number,
): void {
  const rowStep = transposed ? 1 : 3;
  const columnStep = transposed ? 3 : 1;
  for (let row = 0; row < 3; row++) {
    for (let k = 0; k < 3; k++) {
      const factor = a[9 * aBlock + row * rowStep + k * columnStep];
      for (let column = 0; column < 3; column++)
        target[9 * to + 3 * row + column] -= factor * b[9 * bBlock + 3 * k + column];
    }
  }
}
