import type { Random } from '../math/random.ts';

/** How a lidar errs in an ordinary room. */
export interface LidarNoise {
  /** The standard deviation of a range, in metres. */
  sigma(range: number): number;
  /** That of the metres by which all of one lidar's ranges are too long. */
  readonly biasSigma: number;
  /** The shares of the beams that come back empty for no reason, and that return from nothing. */
  readonly dropout: number;
  readonly speckle: number;
  /** At an edge, the shares that return from between the two surfaces, and that do not return. */
  readonly mixed: number;
  readonly edgeDropout: number;
}

/**
 * Fitted to a recording of a real LDS-01: bench/lidar-noise.ts compares the two. A recording cannot show the bias, so
 * that is a third of the data sheet's ±15 mm. The longer lidars are assumed to err by 1 % at their limits.
 */
const everyday = (rangeOfOnePercent: number): LidarNoise => ({
  sigma: (range) => Math.max(0.005, 0.0075 * range, 0.01 * range * (range / rangeOfOnePercent) ** 3),
  biasSigma: 0.005,
  dropout: 0.001,
  speckle: 0.0001,
  mixed: 0.16,
  edgeDropout: 0.15,
});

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
  readonly noise: LidarNoise;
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
    noise: everyday(3.4),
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
    noise: everyday(8),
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
    noise: everyday(12),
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
    noise: { sigma: () => 0.01, biasSigma: 0, dropout: 0, speckle: 0, mixed: 0, edgeDropout: 0 },
    layout: () => ({ count: 360, first: 0, increment: 6.28 / 359 }),
    noReturn: () => Infinity,
  },
} satisfies Record<string, LidarModel>;

export type LidarName = keyof typeof LIDARS;
export const LIDAR_NAMES = Object.keys(LIDARS) as LidarName[];
