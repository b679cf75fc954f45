import { afterEach, beforeEach, expect, it } from 'vitest';
import { readGraph } from '../../src/formats/graph-file.ts';
import { scratch } from '../support/files.ts';
import { Program, simulator, trundle, useNewDomain } from '../support/processes.ts';
import { writeFileSync } from 'node:fs';
import { readMap, writeMap } from '../../src/formats/map-file.ts';
import { box } from '../../src/sim/shapes.ts';
import { mappedShare } from '../support/exploring.ts';
import { at, room } from '../support/scenes.ts';

beforeEach(useNewDomain);
afterEach(Program.stopAll);

it('maps, saves, restarts on the saved map, and navigates', async () => {
  const path = scratch();
  simulator('turtlebot3_world');
  const mapping = trundle('up', '--slam', '--start=-2,-0.5,0', '--graph', path('auto.graph'));
  await mapping.logs(/Ready for a goal/);
  expect(await trundle('goal', '-0.55,-0.55,0', '--json').result()).toMatchObject({ reached: true });
  expect((await trundle('map', 'save', path('saved'), '--json').result()).files).toEqual(
    ['yaml', 'pgm', 'graph'].map((kind) => path(`saved.${kind}`)),
  );
  expect(readGraph(path('saved.graph')).graph.size).toBeGreaterThan(3);
  expect(await mapping.interrupt()).toBe(0);

  const navigating = trundle('up', '--map', path('saved.yaml'), '--start=-0.55,-0.55,0', '--composed');
  await navigating.logs(/Ready for a goal/);
  expect(await trundle('goal', '-1.6,-0.5,3', '--json').result()).toMatchObject({ reached: true });
  expect(mapping.log + navigating.log).not.toContain('ERROR');
});

it('explores two small rooms by itself, returns, and saves the map', async () => {
  const world = room(3.4, 1.2, [box(1.2, 0.3, 0.1, 0.6)]);
  const path = scratch();
  writeMap(path('world'), world);
  writeFileSync(
    path('p.yaml'),
    `explorer:\n  ros__parameters: {map_prefix: '${path('made')}', recheck: false, cover: false}\n`,
  );
  const stack = trundle(
    'up',
    '--slam',
    '--explore',
    '--sim',
    '--world',
    path('world.yaml'),
    '--start=0.6,0.4,1',
    '--composed',
    '--params',
    path('p.yaml'),
  );
  await stack.logs(/Explored all that can be reached\. Saved/, 200);
  expect(mappedShare(world, at(0.6, 0.4), readMap(path('made.yaml')).grid)).toBeGreaterThan(0.99);
  expect(stack.log).not.toContain('ERROR');
});
