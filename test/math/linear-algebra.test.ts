import { determinant, inverse, Matrix } from 'ml-matrix';
import { expect, it } from 'vitest';
import { BlockCholesky } from '../../src/math/block-cholesky.ts';
import { finish } from '../../src/math/job.ts';
import {
  add3,
  cholesky3,
  determinant3,
  diagonal,
  invert3,
  rowsOf,
  sandwich,
} from '../../src/math/matrix3.ts';
import { forSeeds } from '../support/properties.ts';

it('solves and inverts a sparse system as dense algebra does', () =>
  forSeeds(30, (random) => {
    const count = 2 + random.index(14);
    const links = Array.from({ length: 2 * count }, () => [random.index(count), random.index(count)]).filter(
      ([a, b]) => a !== b,
    );
    const dense = Matrix.eye(3 * count).mul(40);
    for (const [a, b] of [...links, ...Array.from({ length: count }, (_, i) => [i, i])]) {
      for (let k = 0; k < 9; k++) {
        const [row, column, value] = [3 * a + Math.floor(k / 3), 3 * b + (k % 3), random.uniform(-1, 1)];
        if (row !== column) dense.set(row, column, value).set(column, row, value);
      }
    }
    const system = finish(BlockCholesky.analyse(count, links));
    const block = (matrix, a, b) => matrix.subMatrix(3 * a, 3 * a + 2, 3 * b, 3 * b + 2).to1DArray();
    for (const [a, b] of links)
      system.values.set(
        system.rank[a] > system.rank[b] ? block(dense, a, b) : block(dense, b, a),
        system.offsetOf(a, b),
      );
    for (let i = 0; i < count; i++) system.values.set(block(dense, i, i), system.offsetOf(i, i));
    finish(system.factor());

    const rightSide = Float64Array.from({ length: 3 * count }, () => random.uniform(-9, 9));
    const close = (values) => values.map((value) => expect.closeTo(value, 10));
    expect([...system.solve(rightSide)]).toEqual(
      close(inverse(dense).mmul(Matrix.columnVector(rightSide)).to1DArray()),
    );
    finish(system.inverseDiagonal()).forEach((found, i) =>
      expect(found).toEqual(close(block(inverse(dense), i, i))),
    );
  }));

it('inverts and factors a covariance as a general matrix library does', () =>
  forSeeds(30, (random) => {
    const covariance = sandwich(
      Array.from({ length: 9 }, () => random.uniform(-1, 1)),
      diagonal(1, 2, 3),
    );
    const [padded, near] = [
      add3(covariance, diagonal(0.1, 0.1, 0.1)),
      (matrix) => matrix.to1DArray().map((value) => expect.closeTo(value, 9)),
    ];
    const dense = new Matrix(rowsOf(padded));
    const factor = new Matrix(rowsOf(cholesky3(padded)));
    expect(invert3(padded)).toEqual(near(inverse(dense)));
    expect(padded).toEqual(near(factor.mmul(factor.transpose())));
    expect(determinant3(padded)).toBeCloseTo(determinant(dense), 9);
  }));
