import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { dirname } from 'node:path';
import { encode as encodeBmp } from 'bmp-ts';
import jpeg from 'jpeg-js';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { encodePng } from '../../src/formats/image.ts';
import { readMap, writeMap, writeUpdatedMap } from '../../src/formats/map-file.ts';
import { scratch } from '../support/files.ts';
import { forSeeds, randomPose } from '../support/properties.ts';
import { at, room, ROOM } from '../support/rooms.ts';

const KEYS = {
  image: 'map.pgm',
  resolution: 0.05,
  origin: '[1, 2, 0]',
  negate: 0,
  occupied_thresh: 0.65,
  free_thresh: 0.196,
};
const yaml = (changes = {}) =>
  Object.entries({ ...KEYS, ...changes })
    .map(([key, value]) => `${key}: ${value}\n`)
    .join('');
const binary = (header, ...bytes) => Buffer.concat([Buffer.from(header), Buffer.from(bytes)]);
/** Black and grey above, white and near-white below. */
const GREYS = [0, 205, 255, 254];
const PGM = binary('P5\n2 2\n255\n', ...GREYS);
const CELLS = [0, 0, 100, -1];
const rgba = (greys) => Buffer.from(greys.flatMap((grey) => [grey, grey, grey, 255]));
const load = (changes = {}, image = PGM) =>
  readMap(scratch({ 'map.yaml': yaml(changes), 'map.pgm': image })('map.yaml'));
const cells = (changes, image) => [...load(changes, image).grid.cells];

describe('map files', () => {
  it.each(
    Object.entries({
      'binary PGM': [PGM],
      'PGM with comments': [binary('P5 # a\n# b\n2 2\n255\n', ...GREYS)],
      'PGM from Windows': [binary('P5\r\n2 2\r\n255\r\n', ...GREYS)],
      'text PGM': ['P2\n# a comment\n2 2\n255\n0 205\n255 254'],
      '16-bit PGM': [binary('P5\n2 2\n65535\n', ...GREYS.flatMap((grey) => [grey, grey]))],
      PPM: [binary('P6\n2 2\n255\n', 0, 0, 0, 255, 205, 155, 255, 255, 255, 254, 254, 254)],
      PNG: [encodePng({ width: 2, height: 2, channels: 4, data: rgba(GREYS) })],
      BMP: [encodeBmp({ width: 2, height: 2, data: rgba(GREYS).swap32() }).data],
    }),
  )('reads a %s bottom row first, whatever its name', (_, [image]) => {
    expect(cells({}, image)).toEqual(CELLS);
  });

  it('reads JPEG and PBM', () => {
    const greys = Array.from({ length: 128 }, (_, i) => (i < 64 ? 0 : 255));
    expect(cells({}, jpeg.encode({ width: 8, height: 16, data: rgba(greys) }, 95).data)).toEqual(
      greys.map((grey) => (grey ? 100 : 0)),
    );
    expect(cells({}, binary('P4\n2 2\n', 0x80, 0x40))).toEqual([0, 100, 100, 0]);
  });

  it('follows negate, the modes and transparency', () => {
    expect(cells({ negate: 'true' })).toEqual([100, 100, 0, 100]);
    expect(cells({ mode: 'Scale', free_thresh: 0.1, occupied_thresh: 0.6 })).toEqual([0, 0, 100, 19]);
    expect(cells({ mode: 'raw', negate: 1 }, binary('P5 2 2 255 ', 0, 100, 101, 42))).toEqual([
      -1, 42, 0, 100,
    ]);
    expect(
      cells({}, encodePng({ width: 1, height: 1, channels: 4, data: Buffer.from([0, 0, 0, 254]) })),
    ).toEqual([-1]);
  });

  it.each([
    ['a byte-order mark', (text) => `\ufeff${text}`],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['Windows line endings', (text) => text.replaceAll('\n', '\r\n')],
    ['a comment in Latin-1', (text) => Buffer.from(`# salle à manger\n${text}`, 'latin1')],
    ['quoted numbers', (text) => text.replace('0.05', '"5e-2"')],
  ])('reads YAML with %s', (_, save) => {
    expect(readMap(scratch({ 'map.yaml': save(yaml()), 'map.pgm': PGM })('map.yaml'))).toEqual(load());
  });

  it('loads grey 205 as free under free_thresh 0.25, and names the remedy', () => {
    const { grid, warnings } = load({ free_thresh: 0.25 });
    expect([...grid.cells]).toEqual([0, 0, 100, 0]);
    expect(warnings).toEqual([expect.stringContaining('Set free_thresh to 0.196')]);
    expect(load().warnings).toEqual([]);
  });

  it.each(['trinary', 'scale', 'raw'])('keeps all three cell states through saving in %s mode', (mode) =>
    forSeeds(10, (random) => {
      const states = new Int8Array(35).map(() => [0, 100, -1][random.index(3)]);
      const { x, y, yaw } = randomPose(random, 500);
      const [path] = writeMap(
        scratch()('a map: #1'),
        { width: 7, height: 5, resolution: 0.03, origin: { x, y, yaw }, cells: states },
        { mode },
      );
      const origin = { x: expect.closeTo(x, 8), y: expect.closeTo(y, 8), yaw: expect.closeTo(yaw, 8) };
      expect(readMap(path)).toEqual({
        grid: { width: 7, height: 5, resolution: 0.03, origin, cells: states },
        warnings: [],
      });
    }),
  );

  it('takes a yaw of -nan as 0, with a warning', () => {
    const { grid, warnings } = load({ origin: '[1, 2, -nan]' });
    expect(grid.origin).toEqual({ x: 1, y: 2, yaw: 0 });
    expect(warnings).toEqual([expect.stringContaining('yaw')]);
  });

  it.each(['/home/elsewhere/map.pgm', 'C:\\maps\\map.pgm'])(
    'looks beside the YAML for %s, with a warning',
    (image) => {
      expect(cells({ image })).toEqual(CELLS);
      expect(load({ image }).warnings).toEqual([expect.stringContaining('beside')]);
    },
  );

  it.each([
    [{}, PGM.subarray(0, -1), /map\.pgm: it is cut short/],
    [
      {},
      encodePng({ width: 2, height: 2, channels: 4, data: rgba(GREYS) }).subarray(0, 50),
      /map\.pgm: it is cut short/,
    ],
    [{}, 'P5 900000 900000 255 ', /claims 900000 × 900000/],
    [{}, 'These are not the pixels you want.', /not a PGM, PNG/],
    [{ image: 'other.pgm' }, PGM, /other\.pgm does not exist/],
    [{ resolution: '0,05' }, PGM, /"resolution" is "0,05"/],
    [{ resolution: '' }, PGM, /"resolution" is missing/],
    [{ origin: '[1, 2]' }, PGM, /"origin"/],
    [{ origin: '[1, 2' }, PGM, /not valid YAML/],
    [{ mode: 'fancy' }, PGM, /trinary, scale or raw/],
    [{ free_thresh: 0.9 }, PGM, /no more than occupied_thresh/],
  ])('names what is broken (%#)', (changes, image, message) => {
    expect(() => load(changes, image)).toThrow(message);
  });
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
