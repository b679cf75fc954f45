import { bearing, distance, type Point } from '../../math/pose.ts';
import { evenSubset } from '../../math/subset.ts';
import { SILENT_BEAM_RANGE, type Sweep } from '../../perception/sweep.ts';

const DEGREE = Math.PI / 180;
/** The angle between the beams that are looked at, and the number of sectors in the lidar's circle. */
export const [BEAM_SPACING, SECTORS] = [3 * DEGREE, 24];

/** Its unit direction, its sector, and its range, which is Infinity for a silent one. */
export type Beam = Point & { readonly sector: number; readonly range: number };

/** A sweep, thinned for comparing with a map. It is in the base frame, and in the map's own metres. */
export interface View {
  readonly lidar: Point;
  readonly returns: readonly Point[];
  readonly beams: readonly Beam[];
  /** The metres within which a wall should answer. */
  readonly reach: number;
}

/** `scale` is the map's metres for each true one, and `reach` that of the view before. */
export function toView(sweep: Sweep, scale = 1, reach = SILENT_BEAM_RANGE): View {
  const lidar = sweep.lidarInBase;
  const silent: Beam[] = [];
  let answered = 0;
  for (let direction = DEGREE / 2 - Math.PI; direction < Math.PI; direction += BEAM_SPACING) {
    const seen = [-DEGREE, 0, DEGREE].map((aside) => sweep.rangeTowards(direction + aside));
    if (seen.every((range) => range === Infinity)) silent.push(toBeam(direction, Infinity));
    else if (!Number.isNaN(seen[1])) answered++;
  }
  const returns = evenSubset(sweep.points, answered).map(({ x, y }) => ({ x: scale * x, y: scale * y }));
  const beams = returns.map((point) => toBeam(bearing(lidar, point), distance(lidar, point))).concat(silent);
  // Returns fade over the last 15 % of a lidar's range, and beyond 6 m on any dark or slanted wall.
  for (const point of returns) reach = Math.max(reach, Math.min(6, 0.85 * distance(lidar, point)));
  return { lidar, returns, beams, reach };
}

function toBeam(direction: number, range: number): Beam {
  const sector = Math.floor(SECTORS * (direction / (2 * Math.PI) + 0.5)) % SECTORS;
  return { x: Math.cos(direction), y: Math.sin(direction), sector, range };
}
