import { Polyline } from '../../math/polyline.ts';
import { bearing, distance, wrapAngle, type Point } from '../../math/pose.ts';
import { COMFORT } from '../safety/collision-checker.ts';
import { steerTowards, type Controller, type ControlProblem } from './controller.ts';

const ITERATIONS = 12;
const CONTRACTION = 0.3;
const REPULSION = 0.25;
/** Metres between bubbles, at least and at most. */
const [MIN_SPACING, MAX_SPACING] = [0.03, 0.15];

/**
 * The elastic band (Quinlan and Khatib, 1993): the way ahead is a chain of overlapping bubbles of free space, which
 * tension pulls short and obstacles push aside. The robot drives towards the bubbles just ahead.
 */
export function elasticBand(): Controller {
  return (problem) => {
    const { pose, referencePath, cruise, obstacles, limits } = problem;
    const radiusAt = ({ x, y }: Point): number => obstacles.distanceAt(x, y) - limits.radius;
    const band: Point[] = [pose];
    // Smaller bubbles must lie closer to overlap.
    for (let station = 0; station < referencePath.length; band.push(referencePath.at(station)))
      station += Math.min(MAX_SPACING, Math.max(MIN_SPACING, radiusAt(referencePath.at(station))));
    for (let i = 0; i < ITERATIONS; i++)
      for (let k = 1; k + 1 < band.length; k++) band[k] = deform(band, k, problem);
    const aim = new Polyline(band).at(Math.max(0.12, 0.8 * cruise));
    return steerTowards(wrapAngle(bearing(pose, aim) - pose.yaw), problem);
  };
}

/** Moves one bubble by the forces on it, across the band only: along it they would merely bunch the bubbles. */
function deform(band: readonly Point[], k: number, { obstacles, limits }: ControlProblem): Point {
  const [before, { x, y }, after] = [band[k - 1], band[k], band[k + 1]];
  const span = distance(before, after) || 1;
  const [leftX, leftY] = [(before.y - after.y) / span, (after.x - before.x) / span];
  const roomAt = (aside: number): number =>
    obstacles.distanceAt(x + aside * leftX, y + aside * leftY) - limits.radius;
  const tension = ((before.x + after.x) / 2 - x) * leftX + ((before.y + after.y) / 2 - y) * leftY;
  const push = (Math.max(0, COMFORT - roomAt(0)) * (roomAt(0.01) - roomAt(-0.01))) / 0.02;
  const shift = CONTRACTION * tension + REPULSION * push;
  return { x: x + shift * leftX, y: y + shift * leftY };
}
