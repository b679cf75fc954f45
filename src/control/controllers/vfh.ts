import { bearing, distance, wrapAngle } from '../../math/pose.ts';
import { DRIVING_MARGIN } from '../safety/collision-checker.ts';
import { steerTowards, type Controller } from './controller.ts';

const SECTORS = 120;
const SECTOR = (2 * Math.PI) / SECTORS;
/** A sector is blocked above the first density, and free again below the second. */
const [BLOCKED, FREED] = [0.6, 0.3];
/** The weights of a direction's angle to the target, to the heading and to the last choice: Ulrich and Borenstein's. */
const WEIGHTS = { target: 5, heading: 2, last: 2 };

/** VFH+ (Ulrich and Borenstein, 1998): steers into the best opening of a polar histogram of the grown obstacles. */
export function vectorFieldHistogram(): Controller {
  const isBlocked = new Uint8Array(SECTORS);
  let last: number | undefined;
  const sectorOf = (angle: number): number => ((Math.round(angle / SECTOR) % SECTORS) + SECTORS) % SECTORS;
  return (problem) => {
    const { pose, velocity, referencePath, cruise, obstacles, limits } = problem;
    const target = referencePath.at(Math.max(0.2, 1.2 * cruise));
    const radius = (limits.footprint?.halfWidth ?? limits.radius) + DRIVING_MARGIN;
    const window = distance(pose, target) + radius;
    const turningRadius = velocity.v / limits.maxTurnRate;
    const density = new Float32Array(SECTORS);
    // The robot cannot turn past something that lies on its tightest circle to that side.
    const reach = { left: Math.PI, right: -Math.PI };
    for (const point of obstacles.points) {
      const range = distance(pose, point);
      if (range >= window) continue;
      const direction = bearing(pose, point);
      const spread = Math.asin(Math.min(1, radius / range));
      for (let k = Math.ceil((direction - spread) / SECTOR); k * SECTOR <= direction + spread; k++)
        density[sectorOf(k * SECTOR)] += 1 - (range / window) ** 2;
      const side = wrapAngle(direction - pose.yaw);
      const fromCentre = Math.hypot(range * Math.cos(side), range * Math.abs(Math.sin(side)) - turningRadius);
      if (fromCentre >= turningRadius + radius) continue;
      if (side > 0) reach.left = Math.min(reach.left, side);
      else reach.right = Math.max(reach.right, side);
    }
    density.forEach((value, k) => (isBlocked[k] = value > BLOCKED ? 1 : value < FREED ? 0 : isBlocked[k]));

    const wanted = bearing(pose, target);
    const isOpen = (direction: number): boolean => {
      const side = wrapAngle(direction - pose.yaw);
      return !isBlocked[sectorOf(direction)] && side <= reach.left && side >= reach.right;
    };
    const costOf = (direction: number): number =>
      WEIGHTS.target * Math.abs(wrapAngle(direction - wanted)) +
      WEIGHTS.heading * Math.abs(wrapAngle(direction - pose.yaw)) +
      WEIGHTS.last * Math.abs(wrapAngle(direction - (last ?? wanted)));
    const open = [wanted, ...Array.from(isBlocked, (_, k) => k * SECTOR)].filter(isOpen);
    if (open.length === 0) return undefined;
    last = open.reduce((a, b) => (costOf(b) < costOf(a) ? b : a));
    return steerTowards(wrapAngle(last - pose.yaw), problem);
  };
}
