import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { writeMap } from '../../src/formats/map-file.ts';
import { distance } from '../../src/math/pose.ts';
import { box } from '../../src/sim/shapes.ts';
import { scratch, trundle } from '../support/files.ts';
import { at, room, twoRooms } from '../support/rooms.ts';

describe('trundle plan', () => {
  it.each(['astar', 'rrt'])('plans with %s', (planner) => {
    const { status, json } = trundle(
      'plan',
      '--map',
      'house',
      '--from',
      '-2,-0.5,0',
      '--to',
      '4,2,1',
      '--planner',
      planner,
      '--json',
    );
    expect(status).toBe(0);
    expect([json.path[0].slice(0, 2), json.path.at(-1)]).toEqual([
      [-2, -0.5],
      [4, 2, 1],
    ]);
    expect(json.length).toBeGreaterThan(6.5);
    expect(json.milliseconds).toBeGreaterThan(0);
  });

  it('answers every query, and fails if one has no path', () => {
    const file = scratch({ queries: '# from, to\n-2,-0.5,0 4,2,1\r\n\n-2 -0.5 0 40 2 1\n' })('queries');
    const { status, json } = trundle('plan', '--map', 'house', '--queries', file, '--json');
    expect(status).toBe(1);
    expect(json.plans).toMatchObject([
      { length: expect.any(Number) },
      { path: [], reason: 'goal_outside_map' },
    ]);
  });
});

it('reports a map', () => {
  const yaml =
    'image: m.pgm\nresolution: 0.1\norigin: [1, 2, 0.5]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196';
  const path = scratch({ 'm.yaml': yaml, 'm.pgm': 'P2 3 2 255 0 0 205 254 254 254' });
  const expected = {
    width: 3,
    height: 2,
    resolution: 0.1,
    origin: [1, 2, 0.5],
    free: 3,
    occupied: 2,
    unknown: 1,
  };
  expect(trundle('map', 'info', path('m.yaml'), '--json')).toMatchObject({ status: 0, json: expected });
});

it.each([
  ['map info nowhere.yaml', /nowhere.yaml does not exist/],
  ['sim --goal 1,2', /X,Y,YAW/],
  ['sim --start 0,0,0', /does not fit/],
  ['sim --robot tank', /burger, waffle/],
  ['sim --seed 1.5', /whole number/],
  ['plan --map house', /--from and --to/],
  ['plan --map house --planner magic', /tiles, astar/],
  ['node pilot', /no node "pilot"/],
  ['node guard tracker', /process of its own/],
  ['up --map nowhere.yaml', /does not exist/],
  ['goal 1,here', /not a pose/],
  ['fly', /unknown command/],
])('refuses "%s" with exit code 2 and the remedy', (commandLine, message) => {
  expect(trundle(...commandLine.split(' '))).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});

it('refuses a parameter out of range before starting', () => {
  const file = scratch({ 'p.yaml': '/**:\n  ros__parameters:\n    robot_radius: -1' })('p.yaml');
  expect(trundle('sim', '--params', file, '--json')).toMatchObject({
    status: 2,
    json: { error: expect.stringContaining('robot_radius is -1') },
  });
});

it('says how to get ROS when a command needs it', () => {
  expect(trundle('up', '--map', 'house')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('source /opt/ros'),
  });
});

it('plans from a terrain image through free space, and names the least limit', () => {
  const map = room(8, 6, [box(4, 2.5, 0.1, 5)]);
  const pixels = Array.from(map.cells, (_, cell) => (cell % map.width > map.width / 2 ? 255 : 0));
  const path = scratch({
    't.pgm': Buffer.concat([Buffer.from(`P5 ${map.width} ${map.height} 255\n`), Buffer.from(pixels)]),
  });
  writeMap(path('m'), map);
  const cover = (limit) =>
    trundle(
      'cover',
      '--map',
      path('m.yaml'),
      '--terrain',
      path('t.pgm'),
      '--range',
      '2',
      '--limit',
      limit,
      '--out',
      path('c'),
      '--json',
    );
  const refusal = cover('3');
  expect(refusal.status).toBe(1);
  // The far corner is under 4 m from certain ground through the wall, and over 5 m round it.
  expect(refusal.json.leastLimit).toBeGreaterThan(8);
  expect(cover(String(0.99 * refusal.json.leastLimit)).status).toBe(1);
  const { route, peakUncertainty } = cover(String(refusal.json.leastLimit)).json;
  expect(peakUncertainty).toBeLessThanOrEqual(refusal.json.leastLimit);
  expect(new Set(route.map(({ kind }) => kind))).toEqual(new Set(['start', 'viewpoint', 'revisit']));
  expect(route.filter(({ kind, x }) => kind === 'revisit' && x > 4.1)).toEqual([]);
});

it('drives to a named region, and names the places when one is unknown', () => {
  const path = scratch({ 'm.places.yaml': 'regions:\n  Küche: [5.5, 0.5]\nposes:\n  dock: [1, 1, 0]\n' });
  writeMap(path('m'), twoRooms(0.8));
  const sim = (goal) =>
    trundle(
      'sim',
      '--map',
      path('m.yaml'),
      '--start',
      '2,1.5,0',
      '--goal',
      goal,
      '--out',
      path('run'),
      '--json',
    );
  expect(sim('küche').status).toBe(0);
  const [, x, y] = readFileSync(path('run.tum'), 'utf8').trim().split('\n').at(-1).split(' ').map(Number);
  expect(distance(at(x, y), at(4.5, 1.5))).toBeLessThan(0.2);
  expect(sim('attic')).toMatchObject({ status: 2, stderr: expect.stringContaining('küche, dock') });
});

it('does not drive without a mask that it cannot read', () => {
  expect(trundle('sim', '--keepout', 'nowhere.yaml', '--json').status).toBe(2);
});
