import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { encodeMap, MapImageError, readMap } from '../../../src/formats/map-file.ts';

/**
 * A map as it comes back from files that were saved with mistakes, each named to `onFault`. With too high a free_thresh
 * its grey reads as floor, which only a world that walls in all its grey can bear.
 */
export function savedBadly(grid, random, isWalledIn, onFault) {
  const folder = mkdtempSync(join(tmpdir(), 'trundle-'));
  const { image, ...saved } = encodeMap('map', grid);
  let { yaml } = saved;
  const strikes = (name) => random.uniform() < 0.2 && (onFault(name), true);
  if (isWalledIn && strikes("the map's grey reads as free")) yaml = yaml.replace('0.196', '0.25');
  if (strikes("the map's image is on another computer"))
    yaml = yaml.replace('map.pgm', '/home/robot/map.pgm');
  if (grid.origin.yaw === 0 && strikes("the map's yaw is -nan"))
    yaml = yaml.replace('0\nnegate', '-nan\nnegate');
  const read = (bytes) => {
    writeFileSync(join(folder, 'map.yaml'), yaml);
    writeFileSync(join(folder, 'map.pgm'), bytes);
    return readMap(join(folder, 'map.yaml')).grid;
  };
  try {
    return read(
      strikes("the map's image is cut short") ? image.subarray(0, random.index(image.length)) : image,
    );
  } catch (error) {
    if (!(error instanceof MapImageError && error.message.includes('map.pgm'))) throw error;
    // Told which file is broken, its user copies it again.
    return read(image);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
