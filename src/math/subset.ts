import type { Point } from './pose.ts';

/** At most `count` items, evenly spread through the list. */
export function evenSubset<T>(items: readonly T[], count: number): readonly T[] {
  if (items.length <= count) return items;
  return Array.from({ length: count }, (_, i) => items[Math.floor((i * items.length) / count)]);
}

/** One point for each square of this size that holds any. */
export function onePerSquare(points: readonly Point[], size: number): Point[] {
  const key = ({ x, y }: Point): number => Math.floor(x / size) * 2 ** 16 + Math.floor(y / size);
  return [...new Map(points.map((point) => [key(point), point])).values()];
}
