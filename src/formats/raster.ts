import { MAX_CELLS } from '../maps/grid.ts';

/** A decoded image, top row first. */
export interface Raster {
  readonly width: number;
  readonly height: number;
  /** 1 for grey, 4 for red, green, blue and alpha; a byte each. */
  readonly channels: 1 | 4;
  readonly data: Uint8Array;
}

/** To be called with what a header claims, before anything is allocated. */
export function checkRasterSize(width: number, height: number): void {
  if (!(width >= 1 && height >= 1 && width * height <= MAX_CELLS)) {
    throw new Error(
      `it claims ${width} × ${height} pixels, and the limit is 1 to ${MAX_CELLS / 1e6} million`,
    );
  }
}
