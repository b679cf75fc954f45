import { existsSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { stringify } from 'yaml';
import { FREE, hasSameCells, OCCUPIED, UNKNOWN, type Grid } from '../maps/grid.ts';
import { readBytes, readYaml, writeAtomically } from './files.ts';
import { encodePng, readImage } from './image.ts';
import { InputError } from './input-error.ts';
import { readMetadata, type MapMetadata, type MapMode } from './map-metadata.ts';
import { encodePgm } from './netpbm.ts';
import type { Raster } from './raster.ts';

/** The grey that map savers give to unknown cells. */
const UNKNOWN_GREY = 205;

/** The YAML file was usable, but its image was not. */
export class MapImageError extends InputError {}

/** Reads a map by the rules of Nav2's map_server (Jazzy 1.3.7 and later). */
export function readMap(path: string): { grid: Grid; warnings: string[] } {
  const warnings: string[] = [];
  const metadata = readMetadata(readYaml(path, 'map file'), path, warnings);
  let raster: Raster;
  try {
    raster = readImage(findImage(metadata.image, path, warnings));
  } catch (error) {
    throw error instanceof InputError ? new MapImageError(error.message) : error;
  }
  const { width, height } = raster;
  const { cells, unknownGreys } = toCells(raster, metadata);
  if (metadata.mode === 'trinary' && cellValue(UNKNOWN_GREY, metadata) === FREE && unknownGreys > 0) {
    warnings.push(
      `${path}: with free_thresh ${metadata.freeThreshold}, ${unknownGreys} cells of the "unknown" grey 205 load as free, ` +
        'so the robot may plan through unmapped space. Set free_thresh to 0.196 to keep them unknown.',
    );
  }
  return {
    grid: { width, height, resolution: metadata.resolution, origin: metadata.origin, cells },
    warnings,
  };
}

function findImage(image: string, yamlPath: string, warnings: string[]): string {
  const named = resolve(dirname(yamlPath), image.replace(/^~(?=\/)/, homedir()));
  const beside = join(dirname(yamlPath), image.split(/[\\/]/).pop() ?? '');
  if (existsSync(named) || !existsSync(beside)) return named;
  warnings.push(
    `${yamlPath}: the image ${image} does not exist, so the one beside it is used. Write "image: ${basename(beside)}".`,
  );
  return beside;
}

function toCells(
  { width, height, channels, data }: Raster,
  metadata: MapMetadata,
): { cells: Int8Array; unknownGreys: number } {
  const bySum = Int8Array.from({ length: 3 * 255 + 1 }, (_, sum) => cellValue(sum / 3, metadata));
  const cells = new Int8Array(width * height);
  let unknownGreys = 0;
  for (let row = 0; row < height; row++) {
    let at = (height - 1 - row) * width * channels;
    for (let cell = row * width; cell < (row + 1) * width; cell++, at += channels) {
      const sum = channels === 1 ? 3 * data[at] : data[at] + data[at + 1] + data[at + 2];
      const clear = channels === 4 && data[at + 3] < 255 && metadata.mode !== 'raw';
      cells[cell] = clear ? UNKNOWN : bySum[sum];
      if (!clear && sum === 3 * UNKNOWN_GREY) unknownGreys++;
    }
  }
  return { cells, unknownGreys };
}

function cellValue(grey: number, { mode, negate, freeThreshold, occupiedThreshold }: MapMetadata): number {
  if (mode === 'raw') return Math.round(grey) <= OCCUPIED ? Math.round(grey) : UNKNOWN;
  const occupancy = (negate ? grey : 255 - grey) / 255;
  if (occupancy >= occupiedThreshold) return OCCUPIED;
  if (occupancy <= freeThreshold) return FREE;
  if (mode === 'trinary') return UNKNOWN;
  return Math.round((100 * (occupancy - freeThreshold)) / (occupiedThreshold - freeThreshold));
}

export interface MapWriteOptions {
  readonly mode?: MapMode;
  readonly format?: 'pgm' | 'png';
  /** In trinary mode, cells up to the first share are saved as free, and from the second as occupied. */
  readonly freeThreshold?: number;
  readonly occupiedThreshold?: number;
}

/**
 * Writes PREFIX.yaml and its image, so that every version of map_server reads back all three cell states. The last
 * rename makes the new map; if the writing is cut short before it, the YAML file still gives the old map, whole.
 */
export function writeMap(prefix: string, grid: Grid, options: MapWriteOptions = {}): string[] {
  const { yaml, image, format } = encodeMap(basename(prefix), grid, options);
  const [yamlPath, imagePath, asidePath] = ['yaml', format, `before-saving.${format}`].map(
    (end) => `${prefix}.${end}`,
  );
  const old = readIfSound(() => readYaml(yamlPath, 'map file'));
  const oldImage = typeof old?.image === 'string' ? findImage(old.image, yamlPath, []) : '';
  if (oldImage && resolve(oldImage) === resolve(imagePath) && existsSync(imagePath)) {
    writeAtomically(asidePath, readBytes(imagePath, 'map image', Infinity));
    writeAtomically(yamlPath, stringify({ ...old, image: basename(asidePath) }, { lineWidth: 0 }));
  }
  writeAtomically(imagePath, image);
  writeAtomically(yamlPath, yaml);
  if (oldImage) rmSync(asidePath, { force: true });
  return [yamlPath, imagePath];
}

/** Writes a map with learned changes, but never over the files of its original. */
export function writeUpdatedMap(
  prefix: string,
  original: Grid,
  updated: Grid,
  options: MapWriteOptions = {},
): string[] {
  if (updated === original) return writeMap(prefix, original, options);
  const there = readIfSound(() => readMap(`${prefix}.yaml`).grid);
  // An image with no YAML file of its name may be the original's.
  if (there ? hasSameCells(there, original) : ['pgm', 'png'].some((end) => existsSync(`${prefix}.${end}`)))
    throw new InputError(
      `Saving as ${prefix} would overwrite the original map with what has been learned. Choose a new name.`,
    );
  return writeMap(prefix, updated, options);
}

function readIfSound<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function encodeMap(
  name: string,
  grid: Grid,
  options: MapWriteOptions = {},
): { yaml: string; image: Uint8Array; format: string } {
  const { mode = 'trinary' } = options;
  // Scale mode marks unknown cells by transparency, which PGM lacks.
  const format = mode === 'scale' ? 'png' : (options.format ?? 'pgm');
  const raster = toRaster(grid, options);
  const image = format === 'png' ? encodePng(raster) : encodePgm(grid.width, grid.height, raster.data);
  const tidy = (value: number): number => Number(value.toPrecision(12));
  const yaml = stringify(
    {
      image: `${name}.${format}`,
      mode,
      // Messages carry the resolution in single precision.
      resolution: Number(grid.resolution.toPrecision(7)),
      origin: [grid.origin.x, grid.origin.y, grid.origin.yaw].map(tidy),
      negate: 0,
      occupied_thresh: mode === 'scale' ? 0.999 : 0.65,
      free_thresh: mode === 'scale' ? 0.001 : 0.196,
    },
    { lineWidth: 0 },
  );
  return { yaml, image, format };
}

function toRaster({ width, height, cells }: Grid, options: MapWriteOptions): Raster {
  const { mode = 'trinary', freeThreshold = 0.25, occupiedThreshold = 0.65 } = options;
  const grey = (value: number): number => {
    if (mode === 'raw') return value < 0 ? 255 : value;
    if (value < 0) return UNKNOWN_GREY;
    if (mode === 'scale') return Math.round(255 * (1 - value / 100));
    return value <= 100 * freeThreshold ? 254 : value >= 100 * occupiedThreshold ? 0 : UNKNOWN_GREY;
  };
  const channels = mode === 'scale' ? 4 : 1;
  const data = new Uint8Array(cells.length * channels);
  for (let cell = 0; cell < cells.length; cell++) {
    const at = ((height - 1 - Math.floor(cell / width)) * width + (cell % width)) * channels;
    data[at] = grey(cells[cell]);
    if (channels === 4) data.set([data[at], data[at], cells[cell] < 0 ? 0 : 255], at + 1);
  }
  return { width, height, channels, data };
}
