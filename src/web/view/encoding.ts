import { IDENTITY, transformPoints, type Point, type Pose } from '../../math/pose.ts';
import type { Flat, Triple } from '../protocol.ts';

// Poses and points as the page gets them. Three decimals keep its messages short.

const millimetres = (value: number): number => Math.round(value * 1000) / 1000;
export const toTriple = ({ x, y, yaw }: Pose): Triple => [millimetres(x), millimetres(y), millimetres(yaw)];
export const toFlat = (points: readonly Point[], frame = IDENTITY): Flat =>
  transformPoints(frame, points).flatMap(({ x, y }) => [millimetres(x), millimetres(y)]);

export const fromTriple = ([x, y, yaw]: Triple): Pose => ({ x, y, yaw });
