import { disc, type Shape } from './shapes.ts';

/** Directions on the lidar, within half of `width` of `centre`, in radians. */
export interface Sector {
  readonly centre: number;
  readonly width: number;
}

/** What is wrong with a simulated robot. It may change at any time. */
export interface Faults {
  /** Beams in these never return. */
  readonly deadSectors?: readonly Sector[];
  /** Ranges are this many times too long. */
  readonly rangeScale?: number;
  /** The driver sends its last ranges again, with new stamps. */
  readonly frozen?: boolean;
  /** Parts of the robot that reach into the scan plane, in the base frame. */
  readonly parts?: readonly Shape[];
  /** Light from a direction in the world: this share of the beams starts `burst` false returns, up to a metre away. */
  readonly speckle?: Sector & { readonly share: number; readonly burst?: number };
  /** Dirt on the lidar's window: beams in these sectors return at a fixed range, unless something is nearer. */
  readonly ghosts?: readonly (Sector & { readonly range: number })[];
  /** The scan plane dips by `angle` towards a direction on the robot, so that beams meet the floor. */
  readonly tilt?: { readonly towards: number; readonly angle: number };
  /** The lidar is turned by this many radians, or hangs the other way up, and its transform does not say so. */
  readonly lidarYaw?: number;
  readonly lidarFlipped?: boolean;
  /** What each motor makes of its goal, and each encoder of its wheel's travel: left, then right. */
  readonly motorGains?: readonly [number, number];
  readonly encoderGains?: readonly [number, number];
  readonly motorsSwapped?: boolean;
  readonly gyroGain?: number;
  /** In rad/s. */
  readonly gyroBias?: number;
}

const ALL_ROUND = { centre: 0, width: 2 * Math.PI };

/** Examples, by the names that the simulator's parameter `fault` takes. */
export const FAULT_EXAMPLES = {
  none: {},
  lidar_covered: { deadSectors: [ALL_ROUND] },
  lidar_blind_ahead: { deadSectors: [{ centre: 0, width: 1.6 }] },
  lidar_blind_behind: { deadSectors: [{ centre: Math.PI, width: 2.1 }] },
  lidar_frozen: { frozen: true },
  lidar_tilted: { tilt: { towards: 0, angle: 0.14 } },
  lidar_dirty: { ghosts: [{ centre: 0.2, width: 0.7, range: 0.6 }] },
  lidar_backwards: { lidarYaw: Math.PI },
  lidar_upside_down: { lidarFlipped: true },
  sunlight: { speckle: { centre: 0, width: 1.6, share: 0.05 } },
  antennas: { parts: [disc(0.1, 0.08, 0.005), disc(-0.17, -0.05, 0.005)] },
  left_motor_dead: { motorGains: [0, 1] },
  right_motor_weak: { motorGains: [1, 0.65] },
  right_motor_reversed: { motorGains: [1, -1] },
  motors_swapped: { motorsSwapped: true },
  left_encoder_reversed: { encoderGains: [-1, 1] },
  gyro_dead: { gyroGain: 0 },
  gyro_reversed: { gyroGain: -1 },
} satisfies Record<string, Faults>;

export type FaultName = keyof typeof FAULT_EXAMPLES;
export const FAULT_NAMES = Object.keys(FAULT_EXAMPLES) as FaultName[];
