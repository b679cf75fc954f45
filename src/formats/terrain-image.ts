import type { GridShape } from '../maps/grid.ts';
import { readImage } from './image.ts';
import { InputError } from './input-error.ts';

/** An image of a map's size, as a number for each cell: from 0 for black to 1 for white. */
export function readTerrain(path: string, { width, height }: GridShape): Float32Array {
  const { data, channels, ...size } = readImage(path);
  if (size.width !== width || size.height !== height)
    throw new InputError(
      `${path} is ${size.width} × ${size.height} pixels, and the map ${width} × ${height}. Give a terrain of the map's size.`,
    );
  return new Float32Array(width * height).map((_, cell) => {
    const at = channels * ((height - 1 - Math.floor(cell / width)) * width + (cell % width));
    return (channels === 1 ? data[at] : (data[at] + data[at + 1] + data[at + 2]) / 3) / 255;
  });
}
