import type { Pose } from './pose.ts';

/** A 3 × 3 matrix by rows, over x, y and yaw. */
export type Matrix3 = readonly number[];

export function diagonal(a: number, b: number, c: number): Matrix3 {
  return [a, 0, 0, 0, b, 0, 0, 0, c];
}

export function rowsOf(m: Matrix3): number[][] {
  return [0, 3, 6].map((start) => m.slice(start, start + 3));
}

export function add3(a: Matrix3, b: Matrix3): Matrix3 {
  return a.map((value, i) => value + b[i]);
}

function multiply3(a: Matrix3, b: Matrix3): Matrix3 {
  return a.map((_, i) => {
    const column = i % 3;
    return a[i - column] * b[column] + a[i - column + 1] * b[column + 3] + a[i - column + 2] * b[column + 6];
  });
}

/** A · M · Aᵀ. */
export function sandwich(a: Matrix3, m: Matrix3): Matrix3 {
  return multiply3(multiply3(a, m), [a[0], a[3], a[6], a[1], a[4], a[7], a[2], a[5], a[8]]);
}

export function apply3(m: Matrix3, { x, y, yaw }: Pose): Pose {
  return {
    x: m[0] * x + m[1] * y + m[2] * yaw,
    y: m[3] * x + m[4] * y + m[5] * yaw,
    yaw: m[6] * x + m[7] * y + m[8] * yaw,
  };
}

/** vᵀ · M · v. */
export function quadratic(m: Matrix3, v: Pose): number {
  const { x, y, yaw } = apply3(m, v);
  return x * v.x + y * v.y + yaw * v.yaw;
}

/** Of a symmetric matrix. */
export function determinant3([a, b, c, , d, e, , , f]: Matrix3): number {
  return a * (d * f - e * e) + b * (c * e - b * f) + c * (b * e - c * d);
}

/** Likewise. */
export function invert3([a, b, c, , d, e, , , f]: Matrix3): Matrix3 {
  const [p, q, r] = [d * f - e * e, c * e - b * f, b * e - c * d];
  const [s, t, u] = [a * f - c * c, b * c - a * e, a * d - b * b];
  const determinant = a * p + b * q + c * r;
  return [p, q, r, q, s, t, r, t, u].map((value) => value / determinant);
}

/** The lower triangle L with L · Lᵀ = M. */
export function cholesky3([a, b, c, , d, e, , , f]: Matrix3): Matrix3 {
  const p = Math.sqrt(a);
  const q = Math.sqrt(d - (b / p) ** 2);
  const r = (e - (b * c) / a) / q;
  return [p, 0, 0, b / p, q, 0, c / p, r, Math.sqrt(f - (c / p) ** 2 - r * r)];
}

export function rotation3(yaw: number): Matrix3 {
  return [Math.cos(yaw), -Math.sin(yaw), 0, Math.sin(yaw), Math.cos(yaw), 0, 0, 0, 1];
}

/** A pose's covariance, in its own frame, carried on through an exact step into the frame of the step's end. */
export function carryCovariance(covariance: Matrix3, step: Pose): Matrix3 {
  return sandwich(multiply3(rotation3(-step.yaw), [1, 0, -step.y, 0, 1, step.x, 0, 0, 1]), covariance);
}
