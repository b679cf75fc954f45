import type { RosNode } from '../ros/node.ts';
import type { ParameterSpecs } from '../ros/parameters.ts';

export interface NodeModule {
  readonly parameters: ParameterSpecs;
  start(node: RosNode): unknown;
}

/** Every node by its name. Each loads on demand, so that a process holds only the code that it runs. */
export const NODES = {
  guard: () => import('../nodes/guard.ts'),
  map_server: () => import('../nodes/map-server.ts'),
  ekf: () => import('../nodes/ekf.ts'),
  amcl: () => import('../nodes/amcl.ts'),
  slam: () => import('../nodes/slam.ts'),
  planner: () => import('../nodes/planner.ts'),
  local_planner: () => import('../nodes/local-planner.ts'),
  tracker: () => import('../nodes/tracker.ts'),
  navigator: () => import('../nodes/navigator.ts'),
  explorer: () => import('../nodes/explorer.ts'),
  fleet_localizer: () => import('../nodes/fleet-localizer.ts'),
  console: () => import('../nodes/console.ts'),
  simulator: () => import('../nodes/simulator.ts'),
} satisfies Record<string, () => Promise<NodeModule>>;

export type NodeName = keyof typeof NODES;
export const NODE_NAMES = Object.keys(NODES) as NodeName[];

const except = (...names: NodeName[]): readonly NodeName[] =>
  NODE_NAMES.filter((name) => !names.includes(name));

/** The nodes that navigate on a map, and those that navigate while making one. */
export const NAVIGATION = except('slam', 'explorer', 'fleet_localizer', 'console', 'simulator');
export const MAPPING = except('map_server', 'amcl', 'fleet_localizer', 'console', 'simulator');

export async function loadNodes(): Promise<Record<NodeName, NodeModule>> {
  const entries = await Promise.all(NODE_NAMES.map(async (name) => [name, await NODES[name]()] as const));
  return Object.fromEntries<NodeModule>(entries) as Record<NodeName, NodeModule>;
}
