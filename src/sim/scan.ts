import { compose, wrapAngle, type Pose } from '../math/pose.ts';
import type { Random } from '../math/random.ts';
import type { RawScan } from '../perception/beams.ts';
import type { Faults, Sector } from './faults.ts';
import type { LidarModel, LidarNoise } from './lidar.ts';
import { traceBeam } from './optics.ts';
import { castAtShape } from './shapes.ts';
import type { World } from './world.ts';

export interface LidarMounting extends Pose {
  readonly upsideDown: boolean;
  /** Of the scan plane above the floor, in metres. By default a Burger's. */
  readonly height?: number;
}

/** A larger step in range between neighbouring beams, in metres, is an edge that one beam can straddle. */
const EDGE = 0.3;

/**
 * One revolution that ends now. `poseAt` gives the robot's true pose by seconds from now: the drivers reverse the
 * order of measuring, so beam i dates from i increments ago. Ranges come out `bias` metres too long.
 */
export function measureScan(
  model: LidarModel,
  mounting: LidarMounting,
  world: World,
  poseAt: (offset: number) => Pose,
  random: Random,
  faults: Faults = {},
  bias = 0,
): RawScan & { ranges: Float32Array } {
  const { count, first, increment } = model.layout(random);
  const timeIncrement = model.sweeps ? -model.period / count : 0;
  const [least, most] = model.rated;
  const { height = 0.182 } = mounting;
  const { rangeScale = 1 } = faults;
  const handedness = mounting.upsideDown !== (faults.lidarFlipped ?? false) ? -1 : 1;
  // The lidar moves less than a metre during a sweep.
  const shapes = world.shapesNear(compose(poseAt(0), mounting), most + 1, height);
  const glare = glareOf(faults, random);
  const ranges = new Float32Array(count);
  for (let i = 0, before = NaN; i < count; i++) {
    const angle = first + i * increment;
    const yaw = mounting.yaw + (faults.lidarYaw ?? 0) + handedness * angle;
    const inBase = { x: mounting.x, y: mounting.y, yaw };
    const ray = compose(poseAt(i * timeIncrement), inBase);
    const truth = Math.min(
      traceBeam(world, ray, most, shapes, random),
      onRobot(faults, inBase, angle, height),
    );
    const range = Math.min(
      glare(ray.yaw),
      withNoise(truth * rangeScale + bias, before, most, model.noise, random),
    );
    const isDead = faults.deadSectors?.some((sector) => holds(sector, angle));
    ranges[i] = range >= least && range <= most && !isDead ? range : model.noReturn(random);
    before = truth;
  }
  const [rangeMin, rangeMax] = model.reported;
  return { angleMin: first, angleIncrement: increment, rangeMin, rangeMax, ranges, timeIncrement };
}

function holds({ centre, width }: Sector, direction: number): boolean {
  return Math.abs(wrapAngle(direction - centre)) <= width / 2;
}

/** The range to whatever goes along with the robot: its parts, dirt, and the floor under a tilted lidar. */
function onRobot({ parts, ghosts, tilt }: Faults, inBase: Pose, angle: number, height: number): number {
  const dip = tilt ? Math.sin(tilt.angle) * Math.cos(inBase.yaw - tilt.towards) : 0;
  let range = dip > 0 ? height / dip : Infinity;
  for (const part of parts ?? [])
    range = Math.min(range, castAtShape(part, inBase, Math.cos(inBase.yaw), Math.sin(inBase.yaw)));
  for (const ghost of ghosts ?? []) if (holds(ghost, angle)) range = Math.min(range, ghost.range);
  return range;
}

/** `before` is the range of the neighbouring beam. */
function withNoise(range: number, before: number, most: number, noise: LidarNoise, random: Random): number {
  const luck = random.uniform();
  if (luck < noise.dropout) return Infinity;
  if (luck > 1 - noise.speckle) return random.uniform(0, Math.min(range, most));
  if (range === Infinity) return range;
  if (before < Infinity && Math.abs(range - before) > EDGE) {
    if (luck < noise.edgeDropout) return Infinity;
    if (luck < noise.edgeDropout + noise.mixed) return random.uniform(range, before);
  }
  return range + random.gaussian(noise.sigma(range));
}

/** Gives, for each beam's direction in turn, the false range that strong light causes, or Infinity. */
function glareOf({ speckle }: Faults, random: Random): (direction: number) => number {
  let [left, range] = [0, Infinity];
  return (direction) => {
    if (speckle && left <= 0 && holds(speckle, direction) && random.uniform() < speckle.share)
      [left, range] = [speckle.burst ?? 1, random.uniform(0.15, 1)];
    return left-- > 0 ? range : Infinity;
  };
}
