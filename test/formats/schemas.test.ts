import { spawnSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { readBarn } from '../../src/formats/barn.ts';
import { readParameterFile } from '../../src/formats/parameter-file.ts';
import { readLastPose } from '../../src/formats/pose-file.ts';
import { readQueries } from '../../src/formats/queries.ts';
import { shippedFile } from '../../src/stack/settings.ts';
import { scratch } from '../support/files.ts';

const fileOf = (content) =>
  scratch({ f: typeof content === 'string' ? content : JSON.stringify(content) })('f');

const WORLD = { radius: 0.1, start: [0, 0, 0], goal: [0, 5], path_length: 5, centres: [] };

it.each([
  ['{"worlds": [', /it is not JSON/],
  [[], /it is \[\], but must be an object/],
  [{ worlds: [] }, /worlds is \[\], but must be at least 1 long/],
  [{ worlds: [{ ...WORLD, radius: undefined }] }, /worlds\.0\.radius is missing, but must be a number/],
  [{ worlds: [{ ...WORLD, centres: [[0, 99]] }] }, /centres\.0\.1 is 99, but must be at most 50/],
  [{ worlds: [{ ...WORLD, path_length: 0 }] }, /path_length is 0, but must be more than 0/],
])('says what is wrong with a BARN file (%#)', (content, message) => {
  expect(() => readBarn(fileOf(content))).toThrow(message);
});

it.each(['0,0,0 1,1', '0,0,0 1,1,0,0', '0,0,0 1,x,0', '0,0,0 1e999,1,0'])(
  'names the query line %j',
  (line) => {
    expect(() => readQueries(fileOf(`# from, to\n${line}`))).toThrow(/^Line 2 of .* Write two poses a line/);
  },
);

it('refuses a newer calibration', () => {
  const text = 'ekf: {ros__parameters: {calibration: {version: 2, left_wheel: 1.01}}}';
  expect(() => readParameterFile(fileOf(text))).toThrow(/has version 2, .* only 1\. Upgrade Trundle/);
});

describe('the last pose', () => {
  const read = (changes) => {
    const warnings = [];
    const file = fileOf({ format: 'trundle-pose', version: 1, map: 'a', pose: [1, 2, 3], ...changes });
    return { pose: readLastPose(file, 'a', (text) => warnings.push(text)), warnings };
  };

  it('is given on its own map', () => {
    expect(read({})).toEqual({ pose: { x: 1, y: 2, yaw: 3 }, warnings: [] });
  });

  it.each([{ map: 'b' }, { format: 'other' }, { pose: [1, 2] }, { pose: [1e9, 0, 0] }, { pose: 'here' }])(
    'is passed over with %j',
    (changes) => {
      expect(read(changes)).toEqual({ pose: undefined, warnings: [] });
    },
  );

  it('is refused with a warning when it is newer', () => {
    expect(read({ version: 2 })).toEqual({
      pose: undefined,
      warnings: [expect.stringMatching(/Upgrade Trundle/)],
    });
  });
});

// With no ROS sourced, the first two read their files and load their code, and then stop.
it.each([
  ['node guard', false, /ROS/],
  ['up --map house', false, /ROS/],
  ['plan --map house --queries package.json', true, /Line 1/],
])('"trundle %s" loads zod: %s', (line, loadsZod, complaint) => {
  const program = `
    const { main } = await import(${JSON.stringify(pathToFileURL(shippedFile('dist/cli/main.js')))});
    await main(${JSON.stringify(line.split(' '))});
    console.log(Object.keys(globalThis).some((name) => name.startsWith('__zod')));`;
  const { stdout, stderr } = spawnSync(process.execPath, [scratch({ 'run.mjs': program })('run.mjs')], {
    cwd: shippedFile(''),
    encoding: 'utf8',
    env: {},
  });
  expect(stderr).toMatch(complaint);
  expect(stdout.trim()).toBe(String(loadsZod));
});
