import type { Controller } from '../control/controllers/controller.ts';
import type { Regulator } from '../control/regulation/regulator.ts';
import type { CostLayer } from '../maps/cost-layer.ts';
import type { Recovery } from '../navigation/recovery.ts';
import type { Outcome } from '../navigation/outcome.ts';
import type { GlobalPlanner } from '../planning/planner.ts';
import type { Log, RosNode } from '../ros/node.ts';
import type { ParameterSpecs } from '../ros/parameter-spec.ts';

/** The failures that a recovery can be tried for. */
export const RECOVERABLE = [
  'blocked',
  'goal_blocked',
  'stuck',
  'no_path',
  'lidar_blind',
  'stalled',
  'not_moving',
  'wheel_fault',
] as const;

/** A recovery, with the failures that it is for. It is tried once, before Trundle's own. */
export interface RecoveryDefinition extends Recovery {
  readonly causes: readonly (typeof RECOVERABLE)[number][];
}

/** A whole node. Trundle's own nodes have this shape too. */
export interface NodeDefinition {
  /** What `start` passes to `declareParameters`, so that parameter files can be checked before anything starts. */
  readonly parameters?: ParameterSpecs;
  start(node: RosNode): unknown;
}

/** How many seconds a plugin may take before it counts as hung. `Infinity` turns a limit off, as a debugger needs. */
export interface TimeLimits {
  /** For one call, or for the work between two `yield`s. The default is 2. */
  readonly call?: number;
  /** For all the computing of one plan or one cost layer. The default is 10. */
  readonly job?: number;
  /** For one recovery, on the robot's clock. The default is 120. */
  readonly recovery?: number;
}

/** What a user adds to Trundle. Each part has a name, which is its key. */
export interface Plugin {
  /** Names the plugin in error messages. By default it is the name of its file. */
  readonly name?: string;
  /** Global planners. The parameter `planner` chooses one. */
  readonly planners?: Readonly<Record<string, GlobalPlanner>>;
  /** Local planners. The parameter `local_planner` chooses one. Each function makes a controller for one drive. */
  readonly controllers?: Readonly<Record<string, () => Controller>>;
  /** Speed limits. All of them apply, beside Trundle's own. */
  readonly regulators?: Readonly<Record<string, Regulator>>;
  readonly recoveries?: Readonly<Record<string, RecoveryDefinition>>;
  /** Extra costs for the global planner. All of them apply. */
  readonly costLayers?: Readonly<Record<string, CostLayer>>;
  /** Nodes that start with the stack. */
  readonly nodes?: Readonly<Record<string, NodeDefinition>>;
  readonly timeLimits?: TimeLimits;
}

/** The parts of all plugins together, checked and supervised. */
export type Extensions = Required<Omit<Plugin, 'name' | 'timeLimits'>>;

export const NO_EXTENSIONS: Extensions = {
  planners: {},
  controllers: {},
  regulators: {},
  recoveries: {},
  costLayers: {},
  nodes: {},
};

/** A plugin threw, hung, or gave a result that cannot be used. The message names it. */
export class PluginError extends Error {
  override readonly name = 'PluginError';
}

/** Logs a plugin's failure, and gives the outcome that ends the goal. Any other error is thrown on. */
export function notePluginFailure(error: unknown, log: Log): Outcome {
  if (!(error instanceof PluginError)) throw error;
  log.error([error.message, ...userFrames(error.cause)].join('\n'));
  return { reason: 'plugin_failed', message: error.message };
}

const OWN_FOLDER = decodeURI(new URL('..', import.meta.url).pathname);

/** The lines of an error's stack that are neither Trundle's nor Node's. */
export function userFrames(error: unknown): string[] {
  const frames = (error instanceof Error ? (error.stack ?? '') : '').split('\n');
  const isUsers = (frame: string): boolean =>
    !/\(?node:|evalmachine/.test(frame) && !frame.replaceAll('%20', ' ').includes(OWN_FOLDER);
  return frames.filter((frame) => /^\s+at .*:\d+:\d+\)?$/.test(frame) && isUsers(frame));
}
