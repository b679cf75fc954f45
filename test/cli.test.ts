import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readImage } from '../src/formats/image.ts';
import { scratch, trundle } from './support/files.ts';

describe('trundle sim', () => {
  it('with --slam writes a map and a pose graph that "cover" takes, and replaces what was there', () => {
    const path = scratch({ 'home.graph': 'old' });
    expect(
      trundle('sim', '--slam', '--goal', '-0.55,-0.55,0', '--headless', '--out', path('home')).status,
    ).toBe(0);
    const { json } = trundle(
      'cover',
      '--map',
      path('home.yaml'),
      '--graph',
      path('home.graph'),
      '--out',
      path('c'),
      '--json',
    );
    expect(json.peakUncertainty).toBeLessThanOrEqual(json.limit);
  });

  const run = (prefix, seed) =>
    trundle(
      'sim',
      '--start=-2,-0.5,0',
      '--goal',
      '-1.5,0.5,1',
      '--goal',
      '0,0,0',
      '--goal=-2,0,-1',
      '--seed',
      seed,
      '--headless',
      '--json',
      '--out',
      prefix,
    );

  it('reports each goal, and writes the true trajectory and a picture', () => {
    const path = scratch();
    const { status, json } = run(path('run'), '1');
    expect(status).toBe(1);
    expect(json).toMatchObject({
      contacts: 0,
      goals: [
        { reached: true, reason: 'reached' },
        { reached: false, reason: 'goal_unmapped' },
        { reached: true },
      ],
    });
    const rows = readFileSync(path('run.tum'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => line.split(' ').map(Number));
    const seconds = json.goals.reduce((sum, goal) => sum + goal.seconds, 0);
    expect(rows[0]).toEqual([0, -2, -0.5, 0, 0, 0, 0, 1]);
    expect(rows.at(-1)).toEqual(
      [seconds, -2, 0, 0, 0, 0, Math.sin(-0.5), Math.cos(-0.5)].map((value) => expect.closeTo(value, 0.8)),
    );
    expect(readImage(path('run.png')).width).toBeGreaterThan(1000);
  });

  it('gives the same run for the same seed, and another for another', () => {
    const path = scratch();
    const [a, b, c] = [
      ['a', '7'],
      ['b', '7'],
      ['c', '8'],
    ].map(([name, seed]) => (run(path(name), seed), readFileSync(path(`${name}.tum`), 'utf8')));
    expect(a).toBe(b);
    expect(a).not.toBe(c);
  });

  it('tours by itself when given nothing', () => {
    expect(trundle('sim', '--headless')).toMatchObject({
      status: 0,
      stdout: 'Reached 5 of 5 goals, with 0 contacts.\n',
    });
  });
});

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
