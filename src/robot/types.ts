import type { Reason } from '../navigation/reasons.ts';

/** The name of a place on the map, or a pose in the map frame. Without a yaw, the robot ends up facing away from where it set off. */
export type Target = string | { readonly x: number; readonly y: number; readonly yaw?: number };

/** How a motion is getting on. */
export interface MotionProgress {
  /** Metres to go, or radians for a spin. */
  readonly remaining: number;
  /** Seconds since the motion was asked for. */
  readonly seconds: number;
  /** How many recoveries the robot has tried. */
  readonly recoveries: number;
  /** What the robot is doing, or waiting for. */
  readonly message: string;
  /** At the end: metres from the goal, if the robot has no room there and the planner's `tolerance` let it stop nearby. */
  readonly offset?: number;
}

export interface WaitOptions {
  /** Aborting it ends the call with the reason `cancelled`. */
  readonly signal?: AbortSignal;
  /** After this many seconds on the robot's clock, the call ends with the reason `timeout`. */
  readonly timeout?: number;
}

export interface MotionOptions extends WaitOptions {
  /** It is called about ten times a second. If it throws, the robot stops and the call fails with that error. */
  readonly onProgress?: (progress: MotionProgress) => void;
}

export interface WaypointOptions extends MotionOptions {
  /** Seconds to stand at each waypoint. The default is 0. */
  readonly pause?: number;
  /** Whether to go on to the next waypoint when one cannot be reached. The default is to fail. */
  readonly skipFailures?: boolean;
}

export interface WaypointResult {
  readonly target: Target;
  readonly reason: Reason;
  readonly message: string;
}

/** What the robot is doing, whoever sent the goal. */
export interface RobotStatus {
  readonly state: 'idle' | 'driving' | 'waiting';
  /** Whether the robot could set off now. If not, `reason` says why. */
  readonly ready: boolean;
  readonly reason?: Reason;
  readonly message: string;
  /** The regulator that limits the speed, if one does. */
  readonly slowedBy?: string;
}
