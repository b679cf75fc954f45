import type { Point } from './pose.ts';

/** In degrees, on the WGS 84 ellipsoid. */
export interface GeoPoint {
  readonly latitude: number;
  readonly longitude: number;
}

const EQUATORIAL_RADIUS = 6_378_137;
const ECCENTRICITY_SQUARED = 6.69437999014e-3;
const DEGREE = Math.PI / 180;

/** Metres east and north of a datum, in the plane that touches the Earth there. */
export function toEastNorth(datum: GeoPoint, point: GeoPoint): Point {
  const [from, to] = [onMeridian(datum), onMeridian(point)];
  const turn = (point.longitude - datum.longitude) * DEGREE;
  const outwards = to.x * Math.cos(turn) - from.x;
  return {
    x: to.x * Math.sin(turn),
    y: (to.y - from.y) * Math.cos(datum.latitude * DEGREE) - outwards * Math.sin(datum.latitude * DEGREE),
  };
}

/** Metres from the Earth's axis, and above the equator's plane. */
function onMeridian({ latitude }: GeoPoint): Point {
  const sin = Math.sin(latitude * DEGREE);
  const radius = EQUATORIAL_RADIUS / Math.sqrt(1 - ECCENTRICITY_SQUARED * sin * sin);
  return { x: radius * Math.cos(latitude * DEGREE), y: radius * (1 - ECCENTRICITY_SQUARED) * sin };
}
