import { afterEach, beforeEach, expect, it } from 'vitest';
import { readGraph } from '../../src/formats/graph-file.ts';
import { scratch } from '../support/files.ts';
import { Program, simulator, trundle, useNewDomain } from '../support/processes.ts';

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
