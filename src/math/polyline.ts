import { clamp, distance, interpolatePoints, type Point } from './pose.ts';

/** A path of straight pieces, addressed by the distance along it. */
export class Polyline {
  readonly points: readonly Point[];
  /** The distance along the path of each point. */
  readonly stations: Float64Array;

  /** Needs at least one point. */
  constructor(points: readonly Point[]) {
    this.points = points;
    this.stations = new Float64Array(points.length);
    for (let i = 1; i < points.length; i++) {
      this.stations[i] = this.stations[i - 1] + distance(points[i - 1], points[i]);
    }
  }

  get length(): number {
    return this.stations[this.stations.length - 1];
  }

  /** Stations beyond either end give that end. */
  at(station: number): Point {
    if (station >= this.length) return this.points[this.points.length - 1];
    if (station <= 0) return this.points[0];
    const i = this.#pieceAt(station);
    const share = (station - this.stations[i]) / (this.stations[i + 1] - this.stations[i]);
    return interpolatePoints(this.points[i], this.points[i + 1], share);
  }

  /** The station within [from, to] that lies nearest to `point`; the earliest of equals. */
  project(point: Point, from = 0, to = Infinity): number {
    let best = clamp(from, 0, this.length);
    let bestDistance = distance(point, this.at(best));
    for (let i = this.#pieceAt(from); i + 1 < this.points.length && this.stations[i] <= to; i++) {
      const a = this.points[i];
      const b = this.points[i + 1];
      const length = this.stations[i + 1] - this.stations[i];
      if (length === 0) continue;
      const along = ((point.x - a.x) * (b.x - a.x) + (point.y - a.y) * (b.y - a.y)) / length;
      const station = clamp(this.stations[i] + clamp(along, 0, length), from, to);
      const gap = distance(point, interpolatePoints(a, b, (station - this.stations[i]) / length));
      if (gap < bestDistance - 1e-9) [best, bestDistance] = [station, gap];
    }
    return best;
  }

  /** Evenly spaced points from `from` to `to`, both included, at most `spacing` apart. */
  resample(spacing: number, from = 0, to = this.length): Point[] {
    const pieces = Math.max(1, Math.ceil((to - from) / spacing));
    return Array.from({ length: pieces + 1 }, (_, i) => this.at(from + ((to - from) * i) / pieces));
  }

  #pieceAt(station: number): number {
    return lastAtOrBelow(this.stations, station);
  }
}

/** The last index of an ascending list whose value is at most `value`, or 0. */
export function lastAtOrBelow(ascending: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = ascending.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (ascending[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}
