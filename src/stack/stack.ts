import type { ParameterSection } from '../formats/parameter-file.ts';
import type { Pose } from '../math/pose.ts';
import type { Extensions, Plugin } from '../plugins/plugin.ts';
import type { ParameterValue } from '../ros/parameter-spec.ts';

/** Values by the name of their node. Those under `*` are for every node that has them. */
export type ParametersByNode = Readonly<Record<string, Readonly<Record<string, ParameterValue>>>>;

/** Parts can be given right here, as in a plugin, or in `plugins`. */
export interface StackOptions extends Plugin {
  readonly plugins?: readonly Plugin[];
  /** `burger`, `waffle`, `waffle_pi`, `jackal`, or the path of a preset file. */
  readonly robot?: string;
  /** The name of the global planner to use. */
  readonly planner?: string;
  /** The name of the controller to use. */
  readonly controller?: string;
  readonly parameters?: ParametersByNode;
}

/** These mean the same as the flags of `trundle up`. */
export interface StartOptions {
  readonly map?: string;
  readonly slam?: boolean;
  readonly start?: Pose;
  readonly namespace?: string;
  readonly params?: string;
  readonly keepout?: string;
  readonly speedMask?: string;
  readonly allowMissingZones?: boolean;
  readonly useSimTime?: boolean;
  readonly sim?: boolean;
  readonly web?: boolean;
  readonly guard?: 'here' | 'elsewhere';
}

export interface RunningStack {
  /** Stops the robot and every node. */
  stop(): Promise<void>;
}

/** Trundle with a user's parts. Start it on ROS 2, or give it to a `Scenario`. */
export interface Stack {
  readonly robot?: string;
  readonly extensions: Extensions;
  readonly settings: readonly ParameterSection[];
  /** Runs the nodes in this process, except for the guard, which always has a process of its own. */
  start(options: StartOptions): Promise<RunningStack>;
}
