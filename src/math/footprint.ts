import { clamp, distance, interpolatePoints, norm, type Point } from './pose.ts';

/** A robot's outline around its turning centre: any simple polygon, in the base frame. */
export class Footprint {
  readonly corners: readonly Point[];
  /** The largest circle round the turning centre that it holds, and the smallest that holds it. */
  readonly innerRadius: number;
  readonly outerRadius: number;
  /** How near a wall on either side may be, as it drives straight. */
  readonly halfWidth: number;
  /** Points along the outline, corners included, at most `SPACING` apart. */
  readonly outline: readonly Point[];

  /** The box that holds it. */
  readonly #bounds: { front: number; back: number; left: number; right: number };

  static readonly SPACING = 0.015;

  constructor(corners: readonly Point[]) {
    this.corners = corners;
    this.innerRadius = -this.distanceTo(0, 0);
    this.outerRadius = Math.max(...corners.map(({ x, y }) => norm(x, y)));
    const [xs, ys] = [corners.map(({ x }) => x), corners.map(({ y }) => y)];
    this.#bounds = {
      front: Math.max(...xs),
      back: Math.min(...xs),
      left: Math.max(...ys),
      right: Math.min(...ys),
    };
    this.halfWidth = Math.min(this.#bounds.left, -this.#bounds.right);
    this.outline = corners.flatMap((from, i) => {
      const to = corners[(i + 1) % corners.length];
      const count = Math.ceil(distance(from, to) / Footprint.SPACING);
      return Array.from({ length: count }, (_, k) => interpolatePoints(from, to, k / count));
    });
  }

  /** From Nav2's text form, `[[x, y], …]`. Undefined unless it has 3 to 64 corners within 3 m, around the turning centre. */
  static parse(text: string): Footprint | undefined {
    const pairs = /^\s*\[(\s*\[[^[\],]+,[^[\],]+\]\s*,?)+\s*\]\s*$/.test(text)
      ? text.match(/\[[^[\]]+\]/g)
      : null;
    const corners = (pairs ?? [])
      .map((pair) => pair.slice(1, -1).split(',').map(Number))
      .map(([x, y]) => ({ x, y }));
    if (corners.length < 3 || corners.length > 64 || !corners.every(({ x, y }) => norm(x, y) <= 3))
      return undefined;
    const footprint = new Footprint(corners);
    return footprint.innerRadius >= 0.01 ? footprint : undefined;
  }

  /** A quick test, which may miss, of whether a base-frame point is more than some metres from it. */
  isFurtherThan(x: number, y: number, metres: number): boolean {
    const { front, back, left, right } = this.#bounds;
    const along = Math.max(0, x - front, back - x);
    const across = Math.max(0, y - left, right - y);
    return along * along + across * across > metres * metres;
  }

  /** From a base-frame point to the outline; negative inside. */
  distanceTo(x: number, y: number): number {
    const { corners } = this;
    let least = Infinity;
    let isInside = false;
    for (let i = 0, from = corners[corners.length - 1]; i < corners.length; from = corners[i++]) {
      const dx = corners[i].x - from.x;
      const dy = corners[i].y - from.y;
      const share = clamp(((x - from.x) * dx + (y - from.y) * dy) / (dx * dx + dy * dy || 1), 0, 1);
      least = Math.min(least, norm(from.x + share * dx - x, from.y + share * dy - y));
      if (from.y > y !== corners[i].y > y && x < from.x + ((y - from.y) * dx) / dy) isInside = !isInside;
    }
    return isInside ? -least : least;
  }

  /** The least value, up to `enough`, that a distance field takes on the outline at a pose. */
  gapIn(
    field: { distanceAt(x: number, y: number): number },
    x: number,
    y: number,
    yaw: number,
    enough: number,
  ): number {
    const middle = field.distanceAt(x, y);
    if (middle - this.outerRadius >= enough) return enough;
    const { outline } = this;
    const [cos, sin] = [Math.cos(yaw), Math.sin(yaw)];
    let gap = Math.min(enough, middle - this.innerRadius);
    for (let i = 0; i < outline.length; i++) {
      const here = field.distanceAt(
        x + cos * outline[i].x - sin * outline[i].y,
        y + sin * outline[i].x + cos * outline[i].y,
      );
      if (here < gap) gap = here;
      // The next few points cannot be much nearer.
      else i += Math.floor((here - gap) / Footprint.SPACING);
    }
    return gap;
  }
}
