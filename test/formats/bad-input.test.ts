import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readGraph, writeGraph } from '../../src/formats/graph-file.ts';
import { encodePng, readImage } from '../../src/formats/image.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { readMap, writeMap } from '../../src/formats/map-file.ts';
import { readParameterFile } from '../../src/formats/parameter-file.ts';
import { Random } from '../../src/math/random.ts';
import { shippedFile } from '../../src/stack/settings.ts';
import { drive, HOUSE, HOUSE_TOUR, mapDrive } from '../support/drives.ts';
import { scratch, TRUNDLE } from '../support/files.ts';
import { damaged } from '../support/properties.ts';
import { room } from '../support/rooms.ts';

describe('a damaged file', () => {
  const pixels = Uint8Array.from({ length: 400 }, (_, i) => i);
  const graph = (path) => {
    writeGraph(path, mapDrive('graph', [...drive(HOUSE, HOUSE_TOUR.slice(0, 2))].slice(0, 20)).mapper);
    return readFileSync(path);
  };
  const map = (path) => (writeMap(path, room(1, 1)), readFileSync(`${path}.yaml`));

  it.each([
    ['a binary PGM', readImage, () => Buffer.concat([Buffer.from('P5\n20 20\n255\n'), pixels])],
    ['a text PGM', readImage, () => Buffer.from(`P2 # note\n20 20\n255\n${pixels.join(' ')}`)],
    ['a PNG', readImage, () => encodePng({ width: 20, height: 20, channels: 1, data: pixels })],
    ["a map's YAML", readMap, map],
    ['a parameter file', readParameterFile, () => readFileSync(shippedFile('config/jackal.yaml'))],
    ['a pose graph', readGraph, graph],
  ])('that was %s is read, or refused with its name', (_, read, make) => {
    const [path, random] = [scratch()('file'), new Random(1)];
    const whole = make(path);
    let refusals = 0;
    for (let round = 0; round < 200; round++) {
      writeFileSync(path, damaged(whole, random));
      try {
        read(path);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect(error.message).toContain('trundle-');
        refusals++;
      }
    }
    expect(refusals).toBeGreaterThan(20);
  });
});

describe('with 100 MB of heap', () => {
  const bomb = [
    'a0: &a0 [x, x]',
    ...Array.from({ length: 40 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}, *a${i}]`),
  ].join('\n');
  const yaml =
    'image: m.pgm\nresolution: 0.05\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.2\n';
  it.each([
    [
      'a header that claims a giant image',
      { 'm.yaml': yaml, 'm.pgm': 'P5 900000 900000 255\n' },
      /claims 900000 × 900000/,
    ],
    ['a YAML bomb', { 'm.yaml': bomb }, /not valid YAML/],
  ])('%s is refused', (_, files, message) => {
    const { status, stderr } = spawnSync(
      process.execPath,
      ['--max-old-space-size=100', TRUNDLE, 'map', 'info', scratch(files)('m.yaml')],
      { encoding: 'utf8' },
    );
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  });
});
