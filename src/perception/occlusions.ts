import { bearing, distance, wrapAngle, type Point } from '../math/pose.ts';
import type { Sweep } from './sweep.ts';

/** A person needs a shadow this wide, and a way out of it this deep, in metres. */
const SHOULDERS = 0.35;
const DEGREE = Math.PI / 180;

/** The edges of the things in view from behind which a person could step out, in the base frame. */
export function occludingEdges(sweep: Sweep): Point[] {
  const { outline, lidarInBase } = sweep;
  return outline.filter((point, i) => {
    const range = distance(point, lidarInBase);
    return [-1, 1].some((side) => {
      const neighbour = outline[(i + side + outline.length) % outline.length];
      if (distance(neighbour, point) < SHOULDERS) return false;
      const direction = bearing(lidarInBase, point);
      const outwards = Math.sign(
        wrapAngle(bearing(lidarInBase, outline[(i - side + outline.length) % outline.length]) - direction),
      );
      // An outline point stands for up to 2.5 cm of surface.
      const past = 2.5 * DEGREE + 0.025 / range;
      if (!(sweep.rangeTowards(direction - outwards * past) > range + SHOULDERS)) return false;
      const shadow = SHOULDERS / (range + SHOULDERS);
      return [0.4, 0.8].every(
        (share) => !(sweep.rangeTowards(direction + outwards * share * shadow) > range + SHOULDERS),
      );
    });
  });
}
