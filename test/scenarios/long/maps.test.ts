import { describe, expect, it } from 'vitest';
import { readMap, writeMap } from '../../../src/formats/map-file.ts';
import { cellAtInMap, cellCentreInMap, FREE, hasSameCells, OCCUPIED } from '../../../src/maps/grid.ts';
import { SaveMap } from '../../../src/messages/nav2.ts';
import { Path } from '../../../src/messages/standard.ts';
import { subscribeToUpdatedMap } from '../../../src/nodes/inputs/map-topic.ts';
import { LATCHED } from '../../../src/ros/node.ts';
import { box, disc } from '../../../src/sim/shapes.ts';
import { scratch } from '../../support/files.ts';
import { at, call, expectArrival, listen, ready, room, simulate } from '../../support/scenes.ts';

const valueAt = (map, x, y) => map.cells[cellAtInMap(map, { x, y })];

describe('while navigating', () => {
  const [crate, screen] = [box(2.5, 1.2, 0.6, 1.2), box(1.4, 2.6, 0.8, 0.5)];
  const map = room(4, 3, [crate, box(0.2, 0.2, 0.4, 0.4)]);
  const world = room(4, 3, [screen, box(0.2, 0.2, 0.4, 0.4)]);
  const watch = (simulation) => {
    const maps = {};
    subscribeToUpdatedMap(simulation.user, (original, updated) => Object.assign(maps, { original, updated }));
    return maps;
  };

  it('plans through what has gone, and saves the changes as a new map only', () => {
    const simulation = ready({ map, world, start: at(1.2, 1.2) });
    const [maps, path] = [watch(simulation), scratch()];
    expect(simulation.drive(at(2.5, 1.2)).reason).toBe('goal_unmapped');
    simulation.graph.run(215);
    const plans = listen(simulation, Path, 'plan', LATCHED);
    expectArrival(simulation, at(3.4, 1.2));
    expect(Math.max(...plans.at(-1).poses.map(({ pose }) => Math.abs(pose.position.y - 1.2)))).toBeLessThan(
      0.1,
    );
    expect(simulation.log.filter(({ text }) => /no longer there/.test(text))).toHaveLength(1);

    writeMap(path('home'), map);
    const save = (name, map_topic = '') =>
      call(simulation, SaveMap, 'map_saver/save_map', {
        map_url: path(name),
        map_topic,
        map_mode: '',
        image_format: '',
      }).result;
    expect([save('home'), save('now'), save('then', 'map')]).toEqual([false, true, true]);
    const [home, now, then] = ['home', 'now', 'then'].map((name) => readMap(path(`${name}.yaml`)).grid);
    expect([hasSameCells(home, map), hasSameCells(then, map), hasSameCells(now, maps.updated)]).toEqual([
      true,
      true,
      true,
    ]);
    expect([valueAt(now, 2.5, 1.2), Math.max(valueAt(now, 1.4, 2.33), valueAt(now, 1.4, 2.37))]).toEqual([
      FREE,
      OCCUPIED,
    ]);
  });

  it('learns nothing while it is unsure of its pose', () => {
    const simulation = simulate({
      map: room(4, 3),
      world: room(4, 3, [disc(2, 2, 0.2)]),
      parameters: { amcl: { set_initial_pose: false } },
      nodes: ['map_server', 'amcl'],
    });
    const maps = watch(simulation);
    simulation.graph.run(215);
    expect(maps.updated).toBe(maps.original);
  });
});

/** A mask on coarser cells than the map's. */
function maskFile(valueAt) {
  const mask = room(5, 3, [], 0.1);
  const path = scratch();
  writeMap(
    path('mask'),
    { ...mask, cells: mask.cells.map((_, cell) => valueAt(cellCentreInMap(mask, cell))) },
    { mode: 'raw' },
  );
  return path('mask.yaml');
}

it('keeps out of a masked zone, and refuses a goal in it', () => {
  const isInZone = ({ x, y }) => x > 2 && x < 3 && y < 2.2;
  const simulation = ready({
    parameters: { map_server: { keepout_mask: maskFile((point) => (isInZone(point) ? 100 : 0)) } },
  });
  const trajectory = simulation.record();
  expectArrival(simulation);
  expect(trajectory.filter(({ x, y }) => isInZone(at(x, y - 0.105)))).toEqual([]);
  expect(simulation.drive(at(2.5, 1)).message).toMatch(/keep-out zone/);
});

it('is slow throughout a speed zone, and only there', () => {
  const simulation = ready({
    parameters: { map_server: { speed_mask: maskFile(({ x }) => (x > 2.5 ? 60 : 0)) } },
  });
  const top = [0, 0];
  const { base } = simulation.robot;
  simulation.user.every(
    0.05,
    () => (top[Number(base.pose.x > 2.5)] = Math.max(top[Number(base.pose.x > 2.5)], base.command.v)),
  );
  expectArrival(simulation);
  expect(top[0]).toBeGreaterThan(0.2);
  expect(top[1]).toBeLessThan(0.4 * 0.22 * 1.26); // The tracker may add a quarter.
});
