import type { RobotLimits } from '../control/limits.ts';
import type { Point, Pose, Velocity } from '../math/pose.ts';
import type { Sweep } from '../perception/sweep.ts';
import type { Fault, Finding, Outcome } from './outcome.ts';

/** A routine of the navigator's. Each `yield` waits for the next tick on which the robot is free to move. */
export type Routine<T> = Generator<void, T, void>;

/** `retreat` drives straight back the way that the robot came, by a signed distance, even unseeing. */
export type Manoeuvre = 'spin' | 'back_up' | 'advance' | 'retreat';

export interface Route {
  readonly id: number;
  readonly path: readonly Pose[];
}

/** What a routine tells of itself while it runs. */
export interface Progress {
  activity: string;
  /** Metres to go; radians for a spin. */
  remaining: number;
  /** Of a spin or a back-up. */
  travelled: number;
  recoveries: number;
  /** The next place to get to, in the map. */
  destination?: Point;
  /** What the routine itself is waiting for. */
  hold?: Fault;
}

export interface NavigationOptions {
  /** Metres that the robot may drive to settle its pose, and seconds for which a goal may be held. */
  readonly settle_distance: number;
  readonly wait_timeout: number;
}

/** All that the navigator's policy knows of the robot, and can ask of it. It holds no ROS. */
export interface NavigationContext {
  readonly options: NavigationOptions;
  readonly body: Pick<RobotLimits, 'radius' | 'footprint'>;
  /** Seconds for which routines have been free to run. */
  time: number;
  /** Counts the times that the pose was lost. A path from before one is void. */
  losses: number;

  /** In the map. Routines that need it run only while it is known. */
  readonly pose: Pose;
  readonly odomFromBase: Pose;
  readonly velocity: Velocity;
  /** The latest scan, while the pose is in doubt; and whether the lidar has ever given a return then. */
  readonly view: { readonly sweep: Sweep; readonly isProven: boolean } | undefined;

  /** The local planner's word on the present order, once it has one. */
  readonly motion:
    { readonly state: string; readonly remaining: number; readonly slowedBy: string } | undefined;
  /** Set if a plugin has failed in the present motion. */
  readonly pluginFailure?: Outcome;
  readonly surroundings: {
    readonly people: number;
    readonly obstacles: number;
    readonly isBlindAhead: boolean;
    readonly isFencedIn: boolean;
  };
  readonly tolerance: { readonly metres: number; readonly radians: number };
  readonly guard: GuardView;
  /** `disambiguationHeading` is the direction, in the odometry frame, that soonest settles an ambiguous pose. `sigma` is in metres. */
  readonly localization: {
    readonly fit?: number;
    readonly sigma: number;
    readonly disambiguationHeading?: number;
  };
  readonly traffic: { readonly refuge?: Point; readonly isWorthWaiting: boolean };

  /** The path that was followed last, and whether something new has turned up near it. */
  readonly activePath: readonly Pose[];
  readonly isPlanOutdated: boolean;
  /** Map-frame places to keep off, although nothing shows there. */
  avoided: readonly Point[];

  /** Why the robot cannot move now, if it cannot. */
  fault(needsPose: boolean): Fault | undefined;
  /** Plans from where the robot is through the goals. The robot goes on with its order meanwhile. */
  plan(goals: readonly Pose[]): Routine<Route | Outcome>;
  /** Starts along a path, or changes over to it without stopping. */
  follow(route: Route | readonly Pose[], controller?: string): void;
  manoeuvre(motion: Manoeuvre, amount: number, speed?: number): void;
  stop(): void;
  setPaused(paused: boolean): void;
  /** The goal that a restarted navigator should take up again, or none. */
  setResumableGoal(goal: Pose | undefined): void;
  forgetObstacles(): void;
}

export interface GuardView {
  readonly state: string;
  /** The collision zone that slows or stops the robot, if one does. */
  readonly zone?: string;
  /** How often the witnesses of motion have disagreed; why they did last, and during which motion. */
  readonly faults: number;
  readonly fault?: Fault & { readonly mayBeHeld: boolean; readonly during: Velocity };
  /** Something that is wrong, but that the robot drives on with. */
  readonly warning?: Finding;
}
