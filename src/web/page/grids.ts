import { transformPoint, type Point } from '../../math/pose.ts';
import { GRID_NAMES, TILE, type GridLayout, type GridName, type TileHeader } from '../protocol.ts';
import type { Camera } from './camera.ts';
import { freshContext } from './dom.ts';
import { LAYERS } from './layers.ts';

const GONE_PIXEL = [140, 220, 160, 235];

/** The pixel for each cell value, by its byte. */
function palette(name: GridName): Uint32Array {
  const [red, green, blue] = [1, 3, 5].map((at) => parseInt(LAYERS[name].colour.slice(at, at + 2), 16));
  const pixels = new Uint8ClampedArray(4 * 256);
  if (name === 'changes') pixels.set([...GONE_PIXEL, red, green, blue, 255], 4);
  for (let value = 0; value <= 100 && name !== 'changes'; value++) {
    const shade = (channel: number): number => 255 + ((channel - 255) * value) / 100;
    pixels.set(
      name === 'map'
        ? [shade(red), shade(green), shade(blue), 255]
        : value === 100
          ? [43, 48, 59, 110]
          : [red, green, blue, value === 99 ? 125 : value],
      4 * value,
    );
  }
  return new Uint32Array(pixels.buffer);
}

const PALETTES = {
  map: palette('map'),
  changes: palette('changes'),
  terrain: palette('terrain'),
  globalCostmap: palette('globalCostmap'),
  localCostmap: palette('localCostmap'),
};

/** Milliseconds without panning or zooming after which the view is at rest. */
const REST = 150;

/** The map and costmaps as images. They have a canvas of their own, which is redrawn only when they or the view change. */
export class Grids {
  readonly #images = new Map<GridName, { layout: GridLayout; canvas: HTMLCanvasElement }>();
  /** The first and last known column and row of the map. */
  #known = [Infinity, -Infinity, Infinity, -Infinity];
  #drawnFor = '';
  #moved = { to: '', at: 0 };

  clear(): void {
    this.#images.clear();
    this.#drawnFor = '';
  }

  put({ grid, layout, column, row }: TileHeader, cells: Int8Array): void {
    const old = this.#images.get(grid);
    const fits = old?.layout.width === layout.width && old.layout.height === layout.height;
    const canvas = fits
      ? old.canvas
      : Object.assign(document.createElement('canvas'), { width: layout.width, height: layout.height });
    if (grid === 'map' && !fits) this.#known = [Infinity, -Infinity, Infinity, -Infinity];
    this.#images.set(grid, { layout, canvas });
    const across = Math.min(TILE, layout.width - column);
    const image = new ImageData(across, cells.length / across);
    const pixels = new Uint32Array(image.data.buffer);
    for (let i = 0; i < cells.length; i++) pixels[i] = PALETTES[grid][cells[i] & 255];
    canvas.getContext('2d')?.putImageData(image, column, row);
    if (grid === 'map') this.#noteKnown(cells, across, column, row);
    if (LAYERS[grid].on) this.#drawnFor = '';
  }

  /** The corners of what is known of the map. */
  corners(): Point[] | undefined {
    const layout = this.#images.get('map')?.layout;
    const [left, right, bottom, top] = this.#known;
    if (!layout || left > right) return undefined;
    const [x, y, yaw] = layout.origin;
    return [left, right + 1].flatMap((u) =>
      [bottom, top + 1].map((v) =>
        transformPoint({ x, y, yaw }, { x: u * layout.resolution, y: v * layout.resolution }),
      ),
    );
  }

  draw(target: HTMLCanvasElement, camera: Camera): void {
    if (camera.key !== this.#moved.to) this.#moved = { to: camera.key, at: performance.now() };
    const isResting = performance.now() - this.#moved.at > REST;
    const key = `${camera.key} ${isResting} ${GRID_NAMES.map((name) => LAYERS[name].on).join()}`;
    if (key === this.#drawnFor) return;
    this.#drawnFor = key;
    const context = freshContext(target);
    camera.apply(context);
    for (const name of GRID_NAMES) {
      const image = this.#images.get(name);
      if (!image || !LAYERS[name].on) continue;
      const { width, height, resolution, origin } = image.layout;
      context.save();
      context.translate(origin[0], origin[1]);
      context.rotate(origin[2]);
      // Cells stay crisp up close; far off, thin walls would vanish without blending, which is too slow for a moving view.
      context.imageSmoothingEnabled = isResting && name === 'map' && resolution * camera.scale < 1;
      context.drawImage(image.canvas, 0, 0, width * resolution, height * resolution);
      context.restore();
    }
  }

  #noteKnown(cells: Int8Array, across: number, column: number, row: number): void {
    const known = this.#known;
    for (let i = 0; i < cells.length; i++) {
      if (cells[i] < 0) continue;
      known[0] = Math.min(known[0], column + (i % across));
      known[1] = Math.max(known[1], column + (i % across));
      known[2] = Math.min(known[2], row + Math.floor(i / across));
      known[3] = Math.max(known[3], row + Math.floor(i / across));
    }
  }
}
