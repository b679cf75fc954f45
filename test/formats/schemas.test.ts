import { spawnSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { readBarn } from '../../src/formats/barn.ts';
import { readGraph } from '../../src/formats/graph-file.ts';
import { readMetadata } from '../../src/formats/map-metadata.ts';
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

describe("a map's keys", () => {
  const KEYS = {
    image: 'a.pgm',
    resolution: 0.05,
    origin: [0, 0, 0],
    negate: 0,
    occupied_thresh: 0.65,
    free_thresh: 0.2,
  };
  const read = (changes) => readMetadata({ ...KEYS, ...changes }, 'a.yaml', []);

  it('may be written as people write them', () => {
    expect(
      read({ resolution: ' 5e-2', origin: ['\u22121', 2, '-nan'], negate: 'Yes', mode: 'Scale ' }),
    ).toMatchObject({
      resolution: 0.05,
      origin: { x: -1, y: 2, yaw: 0 },
      negate: true,
      mode: 'scale',
    });
  });

  it.each(Object.keys(KEYS))('must include %s', (key) => {
    expect(() => read({ [key]: undefined })).toThrow(
      `In the map file a.yaml, "${key}" is missing. It must be`,
    );
  });

  it('may not contain themselves', () => {
    const origin = [0, 0];
    origin.push(origin);
    expect(() => read({ origin: [origin] })).toThrow(/"origin" contains itself/);
  });
});

it.each([
  [{ returns: 'AAAA' }, /a scan is damaged \(at nodes\.0\.returns\)/],
  [{ pose: [1e9, 0, 0] }, /impossibly far away \(at nodes\.0\.pose\)/],
])('says where a pose graph is damaged (%#)', (damage, message) => {
  const nodes = [{ pose: [0, 0, 0], lidar: [0, 0], returns: '', open: '', ...damage }];
  const file = fileOf({ format: 'trundle-graph', version: 1, pose: [0, 0, 0], nodes, edges: [] });
  expect(() => readGraph(file)).toThrow(message);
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
