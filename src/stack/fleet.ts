import type { Pose } from '../math/pose.ts';
import { LocalGraph } from '../ros/in-process/graph.ts';
import { NAVIGATION } from './nodes.ts';
import { forNode, readPreset } from './settings.ts';
import { Simulation, type SimulationOptions } from './simulation.ts';

/** Robots named robot1, robot2, … in one world and on one clock. Each may have options of its own. */
export function simulateFleet(
  shared: Omit<SimulationOptions, 'start'>,
  robots: readonly (Partial<SimulationOptions> & { start: Pose })[],
): Simulation[] {
  const graph = shared.graph ?? new LocalGraph();
  return robots.map((own, i) => {
    const settings = [
      ...(shared.settings ?? readPreset('burger')),
      forNode('simulator', { share_world: true }),
      ...(own.settings ?? []),
    ];
    return new Simulation({
      nodes: [...NAVIGATION, 'fleet_localizer'],
      ...shared,
      ...own,
      settings,
      graph,
      namespace: `/robot${i + 1}`,
    });
  });
}
