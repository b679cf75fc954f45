import { NO_EXTENSIONS, type Extensions, type NodeDefinition } from '../plugins/plugin.ts';
import type { ParameterSpecs } from '../ros/parameters.ts';

export interface NodeModule extends NodeDefinition {
  readonly parameters: ParameterSpecs;
  /** For the nodes that plugins can add to. */
  withExtensions?(extensions: Extensions): NodeDefinition;
}

export const NODE_NAMES = [
  'guard',
  'map_server',
  'ekf',
  'amcl',
  'slam',
  'planner',
  'local_planner',
  'tracker',
  'navigator',
  'explorer',
  'fleet_localizer',
  'console',
  'simulator',
] as const;
export type NodeName = (typeof NODE_NAMES)[number];

/** Each node loads on demand, so that a process holds only the code that it runs. */
export const NODES: Readonly<Record<NodeName, () => Promise<NodeModule>>> = {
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
};

const except = (...names: NodeName[]): readonly NodeName[] =>
  NODE_NAMES.filter((name) => !names.includes(name));

/** The nodes that navigate on a map, and those that navigate while making one. */
export const NAVIGATION = except('slam', 'explorer', 'fleet_localizer', 'console', 'simulator');
export const MAPPING = except('map_server', 'amcl', 'fleet_localizer', 'console', 'simulator');

export async function loadNodes(): Promise<Record<NodeName, NodeModule>> {
  const entries = await Promise.all(NODE_NAMES.map(async (name) => [name, await NODES[name]()] as const));
  return Object.fromEntries<NodeModule>(entries) as Record<NodeName, NodeModule>;
}

/** The nodes that run plugins' planners, controllers and so on. */
export const EXTENSIBLE: readonly string[] = ['planner', 'local_planner', 'navigator'] satisfies NodeName[];

export function isNodeName(name: string): name is NodeName {
  return Object.hasOwn(NODES, name);
}

/** Some of Trundle's nodes with what the plugins add to them, and the plugins' own nodes. */
export function extendNodes(
  modules: Readonly<Partial<Record<NodeName, NodeModule>>>,
  extensions = NO_EXTENSIONS,
): Map<string, NodeDefinition> {
  const own = Object.entries(modules).map(
    ([name, module]) => [name, module.withExtensions?.(extensions) ?? module] as const,
  );
  return new Map([...own, ...Object.entries(extensions.nodes)]);
}
