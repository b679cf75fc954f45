import { add3, apply3, invert3, rotation3, sandwich, type Matrix3 } from '../math/matrix3.ts';
import { norm, wrapAngle, type Pose } from '../math/pose.ts';
import { SEARCH_RADIUS, type SurfelMap } from './surfel-map.ts';

export interface Alignment {
  readonly pose: Pose;
  /** What the scan alone says, in the frame of the pose. It is singular along a bare corridor. */
  readonly information: Matrix3;
  /** The share of the surfels that lie on the map. */
  readonly fit: number;
  /** How many surfels face the direction that is least held in place. */
  readonly grip: number;
}

/** The spread of a good match, in metres, and how many surfels count as one independent measurement. */
const SIGMA = 0.025;
const SURFELS_PER_MEASUREMENT = 4;
/** A surfel without a normal counts for this much in each direction. */
const POINT_WEIGHT = 0.05;
/** Noisy normals give this share of the surfels as a false grip along even a bare wall. */
const FALSE_GRIP = 0.008;
const MAX_ITERATIONS = 20;
/** Finding neighbours is most of the cost, so they are kept until the scan has moved this many metres. */
const REPAIRING = 0.012;

/**
 * Refines a scan's pose on a map by iterated point-to-line least squares (Censi, 2008) with a Cauchy loss.
 * `prior` is the information of the guess, in its own frame: it decides whatever the scan leaves open.
 */
export function align(map: SurfelMap, surfels: ArrayLike<number>, guess: Pose, prior: Matrix3): Alignment {
  const priorInMap = sandwich(rotation3(guess.yaw), prior);
  const partners = new Int32Array(surfels.length / 4);
  let pose = guess;
  let sincePairing = Infinity;
  for (let iteration = 1, scale = 4 * SIGMA; ; iteration++, scale = Math.max(SIGMA, scale / 2)) {
    if (sincePairing > REPAIRING) {
      pair(map, surfels, pose, partners);
      sincePairing = 0;
    }
    const { hessian, gradient, hits, grip } = withoutFalseGrip(
      linearize(map, surfels, partners, pose, scale),
    );
    const pull = apply3(priorInMap, {
      x: guess.x - pose.x,
      y: guess.y - pose.y,
      yaw: wrapAngle(guess.yaw - pose.yaw),
    });
    const step = apply3(invert3(add3(hessian, priorInMap)), {
      x: pull.x - gradient.x,
      y: pull.y - gradient.y,
      yaw: pull.yaw - gradient.yaw,
    });
    pose = { x: pose.x + step.x, y: pose.y + step.y, yaw: wrapAngle(pose.yaw + step.yaw) };
    const change = norm(step.x, step.y) + 3 * Math.abs(step.yaw);
    sincePairing += change;
    if ((scale === SIGMA && change < 0.001) || iteration === MAX_ITERATIONS) {
      return {
        pose,
        information: sandwich(rotation3(-pose.yaw), hessian),
        fit: (4 * hits) / Math.max(4, surfels.length),
        grip,
      };
    }
    // The loss stays wide while the pose is still on its way.
    if (change > scale / 3) scale = Math.min(8 * SIGMA, 2 * scale);
  }
}

interface Linearization {
  readonly hessian: Matrix3;
  readonly gradient: Pose;
  readonly hits: number;
}

const WEIGHT = 1 / (SIGMA * SIGMA * SURFELS_PER_MEASUREMENT);

/** Finds each surfel's neighbour on the map, looking close by first. */
function pair(map: SurfelMap, surfels: ArrayLike<number>, pose: Pose, partners: Int32Array): void {
  const cos = Math.cos(pose.yaw);
  const sin = Math.sin(pose.yaw);
  for (let i = 0; i < surfels.length; i += 4) {
    const x = pose.x + cos * surfels[i] - sin * surfels[i + 1];
    const y = pose.y + sin * surfels[i] + cos * surfels[i + 1];
    const normalX = cos * surfels[i + 2] - sin * surfels[i + 3];
    const normalY = sin * surfels[i + 2] + cos * surfels[i + 3];
    const close = map.nearest(x, y, normalX, normalY, SEARCH_RADIUS / 4);
    partners[i / 4] = close >= 0 ? close : map.nearest(x, y, normalX, normalY, SEARCH_RADIUS);
  }
}

function linearize(
  map: SurfelMap,
  surfels: ArrayLike<number>,
  partners: Int32Array,
  pose: Pose,
  scale: number,
): Linearization {
  const targets = map.surfels;
  const cos = Math.cos(pose.yaw);
  const sin = Math.sin(pose.yaw);
  let [xx, xy, xt, yy, yt, tt, gx, gy, gt, hits] = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
  for (let i = 0; i < surfels.length; i += 4) {
    const armX = cos * surfels[i] - sin * surfels[i + 1];
    const armY = sin * surfels[i] + cos * surfels[i + 1];
    const ownX = cos * surfels[i + 2] - sin * surfels[i + 3];
    const ownY = sin * surfels[i + 2] + cos * surfels[i + 3];
    const at = partners[i / 4];
    if (at < 0) continue;
    const dx = pose.x + armX - targets[at];
    const dy = pose.y + armY - targets[at + 1];
    const length = norm(targets[at + 2] + ownX, targets[at + 3] + ownY);
    let nx = length > 0 ? (targets[at + 2] + ownX) / length : 1;
    let ny = length > 0 ? (targets[at + 3] + ownY) / length : 0;
    const square = length > 0 ? (nx * dx + ny * dy) ** 2 : dx * dx + dy * dy;
    const weight = (WEIGHT * (length > 0 ? 1 : POINT_WEIGHT)) / (1 + square / (scale * scale));
    if (square < (3 * SIGMA) ** 2) hits++;
    for (let axis = length > 0 ? 1 : 0; axis < 2; axis++, nx = 0, ny = 1) {
      const residual = nx * dx + ny * dy;
      const nt = ny * armX - nx * armY;
      xx += weight * nx * nx;
      xy += weight * nx * ny;
      xt += weight * nx * nt;
      yy += weight * ny * ny;
      yt += weight * ny * nt;
      tt += weight * nt * nt;
      gx += weight * nx * residual;
      gy += weight * ny * residual;
      gt += weight * nt * residual;
    }
  }
  return { hessian: [xx, xy, xt, xy, yy, yt, xt, yt, tt], gradient: { x: gx, y: gy, yaw: gt }, hits };
}

/** Takes away what the scan seems to say along its weakest direction, as far as noise alone would say as much. */
function withoutFalseGrip({ hessian, gradient, hits }: Linearization): Linearization & { grip: number } {
  const [xx, xy, , , yy] = hessian;
  const weakest = (xx + yy - norm(xx - yy, 2 * xy)) / 2;
  const falseGrip = FALSE_GRIP * (xx + yy);
  const removed = weakest > falseGrip ? (falseGrip / weakest) ** 2 : 1;
  const direction = Math.atan2(2 * xy, xx - yy) / 2 + Math.PI / 2;
  const [cos, sin] = [Math.cos(direction), Math.sin(direction)];
  const shrink = [
    1 - removed * cos * cos,
    -removed * cos * sin,
    0,
    -removed * cos * sin,
    1 - removed * sin * sin,
    0,
    0,
    0,
    1,
  ];
  return {
    hessian: sandwich(shrink, hessian),
    gradient: apply3(shrink, gradient),
    hits,
    grip: Math.max(0, weakest - falseGrip) / WEIGHT,
  };
}
