import type { Polyline } from '../../math/polyline.ts';
import type { Point, Pose, Velocity } from '../../math/pose.ts';
import type { Mover } from '../../perception/movers.ts';
import type { Sight } from '../../perception/perception.ts';
import type { RobotLimits } from '../limits.ts';

/** What the robot is about to do. */
export interface PlannedMotion {
  /** The velocity that it would take next, if nothing held it back. */
  readonly intent: Velocity;
  /** Metres to where it must stand. */
  readonly remaining: number;
  /** When it follows a path: the next stretch of that, and the room beside each of its points. */
  readonly referencePath?: { readonly line: Polyline; readonly rooms: readonly number[] };
}

/** What the robot knows. Places are in the odometry frame, and times in seconds. */
export interface Surroundings {
  readonly pose: Pose;
  /** The same pose in the map frame, while the robot is localized. */
  readonly poseInMap?: Pose;
  readonly limits: RobotLimits;
  readonly time: number;
  readonly movers: readonly Mover[];
  /** Whether there have been enough scans in a row to tell what moves. */
  readonly hasWatched: boolean;
  /** Whether a keep-out zone could lie anywhere. */
  readonly isFencedIn: boolean;
  /** The edges from behind which someone could step out. */
  readonly blindCorners: readonly Point[];
  /** How fast people may walk, in m/s. */
  readonly walkingSpeed: number;
  readonly sight: Sight;
  readonly lidarInBase: Point;
  readonly scanAge: number;
  readonly scanPeriod: number;
  /** The share of top speed that the computer's lateness allows. */
  readonly latencyShare: number;
  /** The share of top speed that a speed mask allows at a pose. */
  readonly zoneShareAt: (pose: Pose) => number;
}

export interface Regulation {
  /** In m/s. At zero the robot does not turn either. */
  readonly limit: number;
  /** In rad/s. */
  readonly turnLimit?: number;
  readonly reason: string;
}

/** One reason to go slowly. It gives nothing while it has no say. */
export type Regulator = (motion: PlannedMotion, around: Surroundings) => Regulation | undefined;

/** The lowest limit wins. */
export function regulate(
  regulators: readonly Regulator[],
  motion: PlannedMotion,
  around: Surroundings,
): Required<Regulation> {
  let [limit, turnLimit, reason] = [around.limits.maxSpeed, around.limits.maxTurnRate, ''];
  for (const regulator of regulators) {
    const own = regulator(motion, around);
    if (own && own.limit < limit) ({ limit, reason } = own);
    turnLimit = Math.min(turnLimit, own?.turnLimit ?? Infinity);
  }
  return { limit, turnLimit, reason };
}
