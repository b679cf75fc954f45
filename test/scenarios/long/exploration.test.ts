import { describe, expect, it } from 'vitest';
import { distance } from '../../../src/math/pose.ts';
import { ConsoleNode } from '../../../src/nodes/console.ts';
import { box } from '../../../src/sim/shapes.ts';
import { mappedShare } from '../../support/exploring.ts';
import { at, isCommandedStill, ready, room, twoRooms } from '../../support/scenes.ts';

describe('the explorer', () => {
  function explore(map, start, arrange = () => undefined) {
    const simulation = ready({ slam: true, map, start });
    arrange(simulation);
    const explorer = simulation.explore();
    expect(simulation.graph.run(3000, () => explorer.last?.state === 'done')).toBe(true);
    expect(mappedShare(map, start, simulation.latestMap())).toBeGreaterThan(0.99);
    expect(distance(simulation.robot.base.pose, start)).toBeLessThan(0.15);
    expect(simulation.robot.base.contacts).toBe(0);
    return simulation;
  }

  it('sets off when the frontier is a ring around it, and shows the console its frontiers, terrain and route', () => {
    const shown = new Set();
    explore(room(8, 8), at(4, 4), (simulation) => {
      const source = new ConsoleNode(simulation.createNode('console'));
      source.setWatched(true);
      simulation.user.every(1, () => {
        const layers = { ...source.view().exploration, terrain: source.grids().terrain?.cells };
        for (const [name, values] of Object.entries(layers)) if (values?.length > 0) shown.add(name);
      });
    });
    expect(shown).toEqual(new Set(['frontiers', 'terrain', 'route']));
  });

  it('maps a room whose door is shut at first', () => {
    explore(twoRooms(0.8), at(1, 1.5), ({ world, graph }) => {
      const door = world.add(box(3, 1.5, 0.1, 0.8));
      graph.run(1);
      graph.after(25, () => world.obstacles.delete(door));
    });
  });

  it('stops for good when someone sends a goal', () => {
    const simulation = ready({ slam: true, map: twoRooms(0.8), start: at(1, 1.5) });
    const explorer = simulation.explore();
    simulation.graph.run(4);
    expect(simulation.drive(at(1, 1)).reached).toBe(true);
    expect(explorer.last.state).toBe('stopped');
    expect(simulation.graph.run(10, () => !isCommandedStill(simulation))).toBe(false);
  });
});
