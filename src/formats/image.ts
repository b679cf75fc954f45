import { createRequire } from 'node:module';
import type * as Bmp from 'bmp-ts';
import type * as Jpeg from 'jpeg-js';
import type * as Png from 'pngjs';
import { MAX_CELLS } from '../maps/grid.ts';
import { readBytes } from './files.ts';
import { InputError, messageOf } from './input-error.ts';
import { decodeNetpbm } from './netpbm.ts';
import { checkRasterSize, type Raster } from './raster.ts';

/** Decoders load on first use: most maps are PGM, and a robot's memory is small. */
const load = createRequire(import.meta.url);

/** Reads PGM, PPM, PBM, PNG, BMP or JPEG, whatever the file's name says. */
export function readImage(path: string): Raster {
  const bytes = readBytes(path, 'map image', 512);
  try {
    return decodeImage(bytes);
  } catch (error) {
    throw new InputError(
      `Cannot read the map image ${path}: ${messageOf(error)}. Copy or save it again, as PGM or PNG.`,
    );
  }
}

export function encodePng({ width, height, channels, data }: Raster): Uint8Array {
  const { PNG } = load('pngjs') as typeof Png;
  const png = Object.assign(new PNG(), {
    width,
    height,
    data: Buffer.from(data.buffer, data.byteOffset, data.length),
  });
  return PNG.sync.write(
    png,
    channels === 1 ? { colorType: 0, inputColorType: 0, inputHasAlpha: false } : { filterType: 1 },
  );
}

function decodeImage(bytes: Buffer): Raster {
  const magic = bytes.toString('latin1', 0, 4);
  if (/^P[1-6]/.test(magic)) return decodeNetpbm(bytes);
  if (bytes.length < 26) throw new Error('it is cut short');
  if (magic === '\x89PNG') return decodePng(bytes);
  if (magic.startsWith('BM')) return decodeBmp(bytes);
  if (magic.startsWith('\xff\xd8')) return decodeJpeg(bytes);
  throw new Error('it is not a PGM, PNG, BMP or JPEG image');
}

function decodePng(bytes: Buffer): Raster {
  checkRasterSize(bytes.readUInt32BE(16), bytes.readUInt32BE(20));
  if (!bytes.includes('IEND')) throw new Error('it is cut short');
  const { width, height, data } = (load('pngjs') as typeof Png).PNG.sync.read(bytes);
  return { width, height, channels: 4, data };
}

function decodeBmp(bytes: Buffer): Raster {
  checkRasterSize(bytes.readInt32LE(18), Math.abs(bytes.readInt32LE(22)));
  if (bytes.length < bytes.readUInt32LE(2)) throw new Error('it is cut short');
  const { width, height, data } = (load('bmp-ts') as typeof Bmp).decode(bytes);
  // The decoder gives alpha, blue, green, red; and BMP writers seldom fill in alpha.
  data.swap32();
  for (let i = 3; i < data.length; i += 4) data[i] = 255;
  return { width, height: Math.abs(height), channels: 4, data };
}

function decodeJpeg(bytes: Buffer): Raster {
  const options = { useTArray: true, tolerantDecoding: false, maxResolutionInMP: MAX_CELLS / 1e6 } as const;
  const { width, height, data } = (load('jpeg-js') as typeof Jpeg).decode(bytes, options);
  return { width, height, channels: 4, data };
}
