import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { dirname } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { readMap, writeMap, writeUpdatedMap } from '../src/formats/map-file.ts';
import { cellAtInMap, cellCentreInMap, FREE, hasSameCells, OCCUPIED, UNKNOWN } from '../src/maps/grid.ts';
import { MapUpdater } from '../src/maps/map-updater.ts';
import { finish } from '../src/math/job.ts';
import { Random } from '../src/math/random.ts';
import { SaveMap } from '../src/messages/nav2.ts';
import { Path } from '../src/messages/standard.ts';
import { subscribeToUpdatedMap } from '../src/nodes/inputs/map-topic.ts';
import { astar } from '../src/planning/astar.ts';
import { LivePlanner } from '../src/planning/live-planner.ts';
import { LATCHED } from '../src/ros/node.ts';
import { box, disc, signedDistanceToShape } from '../src/sim/shapes.ts';
import { World } from '../src/sim/world.ts';
import { sweepAt } from './support/drives.ts';
import { scratch } from './support/files.ts';
import { at, call, expectArrival, listen, ready, room, ROOM, simulate } from './support/scenes.ts';

const valueAt = (map, x, y) => map.cells[cellAtInMap(map, { x, y })];

describe('a map that keeps up', () => {
  /** Goes to and fro in the left part of a room for some seconds in each of some worlds, and gives the map at the end. */
  function learn(map, ...visits) {
    const [updater, random] = [new MapUpdater(map), new Random(1)];
    let time = 0;
    for (const [seconds, things, grid = room(4, 3)] of visits) {
      const world = new World(grid);
      things.forEach((thing) => world.add(thing));
      for (const end = time + seconds; time < end; time += 2) {
        const pose = at(1 + 0.4 * Math.sin(time / 7), 1.5 + Math.sin(time / 3), time);
        const believed = at(
          pose.x + random.gaussian(0.01),
          pose.y + random.gaussian(0.01),
          pose.yaw + random.gaussian(0.005),
        );
        updater.observe(sweepAt(world, pose, random), believed, time);
      }
    }
    return finish(updater.update()) ?? map;
  }
  const [cupboard, pane, door] = [box(2.6, 1.5, 0.6, 1), box(2.45, 1.5, 0.1, 3), box(2.45, 1.5, 0.1, 0.8)];
  const [bare, panelled] = [room(4, 3), room(4, 3, [pane])];

  it('stays as it is while nothing changes', () => {
    expect(learn(room(4, 3, [cupboard]), [600, [cupboard]])).toEqual(room(4, 3, [cupboard]));
  });

  it('learns the surface of a new cupboard to within a cell, and forgets it when it has gone', () => {
    const map = learn(bare, [240, [cupboard]]);
    const added = [...map.cells.keys()].filter((cell) => map.cells[cell] !== bare.cells[cell]);
    expect(added.length).toBeGreaterThan(15);
    for (const cell of added)
      expect(Math.abs(signedDistanceToShape(cupboard, cellCentreInMap(map, cell)))).toBeLessThan(0.06);
    expect(learn(bare, [240, [cupboard]], [240, []])).toEqual(bare);
  });

  it('does not learn someone who stands for two minutes, and again later', () => {
    const person = disc(2.5, 1.5, 0.2);
    expect(learn(bare, [120, [person]], [60, []], [120, [person]])).toEqual(bare);
  });

  it.each([
    ['a cupboard', cupboard],
    ['a bin', box(2.6, 1.5, 0.2, 0.2)],
  ])('erases %s that has gone', (_, thing) => {
    expect(learn(room(4, 3, [thing]), [240, []])).toEqual(bare);
  });

  it('draws the wall that a cupboard has hidden', () => {
    const map = learn(room(2.9, 3, [cupboard]), [240, [], room(2.9, 3)]);
    expect(valueAt(map, 2.6, 1.5)).toBe(FREE);
    expect(valueAt(room(2.9, 3, [cupboard]), 2.92, 1.5)).toBe(UNKNOWN);
    expect(valueAt(map, 2.92, 1.5)).toBe(OCCUPIED);
  });

  it('erases a door that it has seen shut, but not one that may be glass', () => {
    const map = room(4, 3, [door]);
    expect(valueAt(learn(map, [100, [door]], [240, []]), 2.45, 1.5)).toBe(FREE);
    expect(learn(map, [600, []])).toEqual(map);
  });

  it.each(['glass', 'mirror', 'dark', 'glossy'])('keeps a mapped wall that is %s', (material) => {
    const map = learn(panelled, [600, [{ ...pane, material }]]);
    expect(
      panelled.cells.filter((value, cell) => value === OCCUPIED && map.cells[cell] !== OCCUPIED),
    ).toHaveLength(0);
  });

  it('keeps a cupboard that merely gives no return', () => {
    const map = room(12, 12, [cupboard]);
    expect(valueAt(learn(map, [600, [], room(12, 12)]), 2.32, 1.9)).toBe(OCCUPIED);
  });
});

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

it('goes and looks when only something that it has learned closes the way', () => {
  const [live, map] = [new LivePlanner(), room(6, 2)];
  finish(live.setMap(map, { robotRadius: 0.1, comfortDistance: 0.3, allowUnknown: false }));
  const plan = () => finish(live.plan(live.costmap, [at(1, 1), at(5, 1)], astar, new Random(1)));
  live.learned = Array.from({ length: 14 }, (_, i) => at(3, i / 10));
  expect(plan().length).toBeGreaterThan(4.15);
  live.learned = Array.from({ length: 21 }, (_, i) => at(3, i / 10));
  expect(plan().length).toBeCloseTo(4, 1);
});

describe('saving a map', () => {
  const other = { ...room(3, 2), origin: at(7, 7) };

  it.each([1, 2, 3, 4])(
    'leaves the old pair whole when it is cut short at rename %i, even twice',
    (fatal) => {
      const prefix = scratch()('map');
      writeMap(prefix, ROOM);
      const rename = fs.renameSync;
      let left = 0;
      const spy = vi.spyOn(fs, 'renameSync').mockImplementation((from, to) => {
        if (--left === 0) throw new Error('killed');
        rename(from, to);
      });
      syncBuiltinESMExports();
      onTestFinished(() => (spy.mockRestore(), syncBuiltinESMExports()));
      for (const renames of [fatal, Math.min(fatal, 2)]) {
        left = renames;
        expect(() => writeMap(prefix, other)).toThrow(/killed/);
        expect(readMap(`${prefix}.yaml`).grid).toEqual(ROOM);
      }
      writeMap(prefix, other);
      expect(readMap(`${prefix}.yaml`).grid).toEqual(other);
      expect(fs.readdirSync(dirname(prefix)).sort()).toEqual(['map.pgm', 'map.yaml']);
    },
  );

  it("refuses to put changes over an image that may be the original's", () => {
    const path = scratch();
    writeMap(path('map'), ROOM);
    fs.renameSync(path('map.yaml'), path('home.yaml'));
    for (const name of ['map', 'home'])
      expect(() => writeUpdatedMap(path(name), ROOM, room(5, 3))).toThrow(/Choose a new name/);
  });
});
