import { describe, expect, it } from 'vitest';
import { Random } from '../../src/math/random.ts';
import { box } from '../../src/sim/shapes.ts';
import { drive, mapDrive } from '../support/drives.ts';
import { room, ROOM } from '../support/rooms.ts';

const points = (...pairs) => pairs.map(([x, y]) => ({ x, y }));

describe('graph SLAM', () => {
  it('closes a long loop that odometry misses by a metre', () => {
    const hall = room(30, 16, [
      box(15, 8, 26, 12),
      box(0.3, 0.3, 0.6, 0.6),
      box(3.4, 0.2, 0.5, 0.4),
      box(5, 1.85, 0.7, 0.3),
      box(0.15, 3, 0.3, 0.8),
      box(7, 0.2, 0.3, 0.4),
    ]);
    const scans = [...drive(hall, points([1, 1], [29, 1], [29, 15], [1, 15], [1, 1], [9, 1]))];
    // Along the bare far side the wheels slip, which no scan can show.
    const slipping = scans.map((scan) =>
      scan.truth.y > 14.5 && Math.abs(scan.truth.x - 15) < 8
        ? { ...scan, step: { ...scan.step, x: 1.06 * scan.step.x } }
        : scan,
    );
    const { mapper, endError } = mapDrive('graph', slipping);
    expect(mapper.graph.edges.some(({ from, to, isLoop }) => isLoop && to - from > 150)).toBe(true);
    expect(Math.hypot(endError.x, endError.y)).toBeLessThan(0.1);
  });

  it('closes no false loop in a corridor of identical bays', () => {
    const bays = Array.from({ length: 9 }, (_, i) => box(3 + 3 * i, 0.15, 0.4, 0.3));
    expect(
      mapDrive('graph', drive(room(30, 2, bays), points([1.5, 1], [28, 1], [1.5, 1.1], [28, 1]))).rmse,
    ).toBeLessThan(0.25);
  });

  it('stops growing when the robot keeps circling one room', () => {
    const lap = [
      [1, 1],
      [4, 1],
      [3.6, 2],
      [1, 2],
    ];
    const sizeAfter = (laps) =>
      mapDrive('graph', drive(ROOM, points(...Array(laps).fill(lap).flat()))).mapper.graph.size;
    expect(sizeAfter(16) - sizeAfter(8)).toBeLessThan(5);
  });

  it('stops growing when the robot crosses one room from ever new sides', () => {
    const random = new Random(1);
    const stops = Array.from({ length: 80 }, () => [random.uniform(1, 3.6), random.uniform(1, 2)]);
    const sizeAfter = (count) =>
      mapDrive('graph', drive(ROOM, points(...stops.slice(0, count)))).mapper.graph.size;
    expect(sizeAfter(80) - sizeAfter(40)).toBeLessThan(5);
  });
});
