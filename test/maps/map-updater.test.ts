import { describe, expect, it } from 'vitest';
import { cellAtInMap, cellCentreInMap, FREE, OCCUPIED, UNKNOWN } from '../../src/maps/grid.ts';
import { MapUpdater } from '../../src/maps/map-updater.ts';
import { finish } from '../../src/math/job.ts';
import { Random } from '../../src/math/random.ts';
import { box, disc, signedDistanceToShape } from '../../src/sim/shapes.ts';
import { World } from '../../src/sim/world.ts';
import { sweepAt } from '../support/drives.ts';
import { at, room } from '../support/rooms.ts';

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
