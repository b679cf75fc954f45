import type { Grid } from '../../maps/grid.ts';
import { TILE, type GridName, type TileHeader, type View } from '../protocol.ts';

/** A frame carries no more tiles than this, so that a large map never holds up the robot's picture for long. */
const TILES_PER_FRAME = 64;

/** What one viewer has been sent: the very strings and buffers, so that "unchanged" is a comparison of references. */
export type Sent = Map<string, string | Buffer>;

/** The latest of everything, ready to send. It keeps no history: a viewer that falls behind just skips ahead. */
export class Feed {
  readonly #parts = new Map<string, string>();
  readonly #grids = new Map<GridName, { grid: Grid; tiles: Buffer[] }>();

  update(view: View, grids: Partial<Record<GridName, Grid>>): void {
    for (const [name, part] of Object.entries(view)) this.#parts.set(name, JSON.stringify(part));
    for (const [name, grid] of Object.entries(grids) as [GridName, Grid][]) {
      const old = this.#grids.get(name);
      if (old?.grid !== grid) this.#grids.set(name, { grid, tiles: cut(name, grid, old?.tiles ?? []) });
    }
  }

  clear(): void {
    this.#grids.clear();
  }

  /** The messages that bring a viewer up to date; none if it is. The text comes first, since it may void the grids. */
  changesFor(sent: Sent): (string | Buffer)[] {
    if (sent.get('session') !== this.#parts.get('session')) sent.clear();
    const isNews = (key: string, value: string | Buffer): boolean =>
      sent.get(key) !== value && Boolean(sent.set(key, value));
    const parts = [...this.#parts].filter(([name, json]) => isNews(name, json));
    const tiles: Buffer[] = [];
    for (const [name, grid] of this.#grids) {
      grid.tiles.forEach(
        (tile, i) => tiles.length < TILES_PER_FRAME && isNews(`${name} ${i}`, tile) && tiles.push(tile),
      );
    }
    return parts.length + tiles.length === 0
      ? []
      : [`{${parts.map(([name, json]) => `"${name}":${json}`).join(',')}}`, ...tiles];
  }
}

/** A tile that equals the old one in its place is that one. */
function cut(
  name: GridName,
  { width, height, resolution, origin, cells }: Grid,
  old: readonly Buffer[],
): Buffer[] {
  const layout = { width, height, resolution, origin: [origin.x, origin.y, origin.yaw] as const };
  const bytes = new Uint8Array(cells.buffer, cells.byteOffset, cells.length);
  const tiles: Buffer[] = [];
  for (let row = 0; row < height; row += TILE) {
    for (let column = 0; column < width; column += TILE) {
      const header = Buffer.from(JSON.stringify({ grid: name, layout, column, row } satisfies TileHeader));
      const [across, down] = [Math.min(TILE, width - column), Math.min(TILE, height - row)];
      const tile = Buffer.allocUnsafe(4 + header.length + across * down);
      tile.writeUInt32BE(header.length);
      header.copy(tile, 4);
      for (let i = 0, from = row * width + column; i < down; i++, from += width)
        tile.set(bytes.subarray(from, from + across), 4 + header.length + i * across);
      tiles.push(old[tiles.length]?.equals(tile) ? old[tiles.length] : tile);
    }
  }
  return tiles;
}
