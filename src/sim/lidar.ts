import { compose, type Pose } from '../math/pose.ts';
import type { Random } from '../math/random.ts';
import type { RawScan } from '../perception/sweep.ts';
import type { World } from './world.ts';

export interface LidarModel {
  /** Seconds a revolution, and before the first. */
  readonly period: number;
  readonly warmUp: number;
  /** What it can measure, and what its messages claim, in metres. */
  readonly rated: readonly [number, number];
  readonly reported: readonly [number, number];
  /** Whether the beams are measured one after another, as on any real lidar. */
  readonly sweeps: boolean;
  /** Whether its driver prefixes the frame with the robot's namespace. */
  readonly prefixesFrame: boolean;
  /** The beams of one revolution. */
  layout(random: Random): { count: number; first: number; increment: number };
  noReturn(random: Random): number;
}

const TURN = 2 * Math.PI;

/** The TurtleBot3's lidars as their drivers publish them, and Gazebo's. */
export const LIDARS = {
  'LDS-01': {
    period: 0.2,
    warmUp: 0,
    rated: [0.12, 3.5],
    reported: [0.12, 3.5],
    sweeps: true,
    prefixesFrame: false,
    layout: () => ({ count: 360, first: 0, increment: TURN / 360 }),
    noReturn: () => 0,
  },
  'LDS-02': {
    period: 0.2,
    warmUp: 0,
    rated: [0.16, 8],
    reported: [0, 100],
    sweeps: true,
    prefixesFrame: true,
    layout: (random) => {
      const increment = TURN / random.uniform(450, 470);
      const first = random.uniform(0, 3 * increment);
      return { count: Math.floor((TURN - first) / increment), first, increment };
    },
    noReturn: () => NaN,
  },
  'LDS-03': {
    period: 0.1,
    warmUp: 5,
    rated: [0.05, 12],
    reported: [0.1, 100],
    sweeps: true,
    prefixesFrame: false,
    layout: (random) => {
      const samples = 396 + random.index(9);
      return { count: samples - 1, first: 0, increment: TURN / samples };
    },
    noReturn: (random) => (random.uniform() < 0.8 ? NaN : 0),
  },
  gazebo: {
    period: 0.2,
    warmUp: 0,
    rated: [0.12, 3.5],
    reported: [0.12, 3.5],
    sweeps: false,
    prefixesFrame: true,
    layout: () => ({ count: 360, first: 0, increment: 6.28 / 359 }),
    noReturn: () => Infinity,
  },
} satisfies Record<string, LidarModel>;

export type LidarName = keyof typeof LIDARS;
export const LIDAR_NAMES = Object.keys(LIDARS) as LidarName[];

export interface LidarMounting extends Pose {
  readonly upsideDown: boolean;
}

/** The share of beams that come back empty for no reason. */
const DROPOUT = 0.005;

/**
 * One revolution that ends now. `poseAt` gives the robot's true pose by seconds from now: the drivers reverse the
 * order of measuring, so beam i dates from i increments ago.
 */
export function measureScan(
  model: LidarModel,
  mounting: LidarMounting,
  world: World,
  poseAt: (offset: number) => Pose,
  random: Random,
): RawScan & { ranges: Float32Array } {
  const { count, first, increment } = model.layout(random);
  const timeIncrement = model.sweeps ? -model.period / count : 0;
  const [least, most] = model.rated;
  const ranges = new Float32Array(count);
  // The lidar moves less than a metre during a sweep.
  const shapes = world.shapesNear(compose(poseAt(0), mounting), most + 1);
  for (let i = 0; i < count; i++) {
    const angle = (first + i * increment) * (mounting.upsideDown ? -1 : 1);
    const ray = compose(poseAt(i * timeIncrement), {
      x: mounting.x,
      y: mounting.y,
      yaw: mounting.yaw + angle,
    });
    const truth = world.cast(ray, most, shapes);
    // A centimetre up close, as in Gazebo's model, and growing with range, as on the real ones.
    const range = truth + random.gaussian(Math.max(0.01, 0.01 * Math.min(truth, most)));
    ranges[i] =
      range >= least && range <= most && random.uniform() >= DROPOUT ? range : model.noReturn(random);
  }
  const [rangeMin, rangeMax] = model.reported;
  return { angleMin: first, angleIncrement: increment, rangeMin, rangeMax, ranges, timeIncrement };
}
