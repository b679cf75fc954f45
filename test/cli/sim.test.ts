import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readImage } from '../../src/formats/image.ts';
import { scratch, trundle } from '../support/files.ts';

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

  const run = (prefix, seed, ...goals) =>
    trundle('sim', '--start=-2,-0.5,0', ...goals, '--seed', seed, '--headless', '--json', '--out', prefix);

  it('reports each goal, and writes the true trajectory and a picture', () => {
    const path = scratch();
    const { status, json } = run(
      path('run'),
      '1',
      '--goal',
      '-1.5,0.5,1',
      '--goal',
      '0,0,0',
      '--goal=-2,0,-1',
    );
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
    ].map(
      ([name, seed]) => (
        run(path(name), seed, '--goal=-1.7,-0.5,0'),
        readFileSync(path(`${name}.tum`), 'utf8')
      ),
    );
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
