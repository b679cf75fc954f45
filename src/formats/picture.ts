import { cellAt, cellCentreInMap, isFree, toGridFrame, UNKNOWN, type Grid } from '../maps/grid.ts';
import { clamp, distance, norm, transformPoint, type Point, type Pose } from '../math/pose.ts';
import { encodePng } from './image.ts';

/** 0xRRGGBB. */
export type Colour = number;

export const COLOURS = {
  floor: 0xffffff,
  wall: 0x2b303b,
  unknown: 0xd9dde3,
  trail: 0x1f6feb,
  sweep: 0xdce9fd,
  obstacle: 0xe8912d,
  good: 0x1a9850,
  bad: 0xd73027,
} as const;

/** For telling things apart. */
export const PALETTE: readonly Colour[] = [
  0x1f6feb, 0xe8912d, 0x1a9850, 0xd73027, 0x8e44ad, 0x00a6b8, 0xd4b106, 0xe3559b, 0x7a5230,
];

const LONG_SIDE = 1100;
const BORDER = 30;

/** A picture of the known part of a map, to draw on in map-frame metres. Line widths are in pixels. */
export class Picture {
  /** Pixels a metre. */
  readonly scale: number;
  readonly #width: number;
  readonly #height: number;
  readonly #topLeft: Point;
  readonly #data: Uint8Array;

  constructor(grid: Grid) {
    const { low, high } = knownBounds(grid);
    this.scale = LONG_SIDE / Math.max(high.x - low.x, high.y - low.y);
    this.#width = Math.round((high.x - low.x) * this.scale) + 2 * BORDER;
    this.#height = Math.round((high.y - low.y) * this.scale) + 2 * BORDER;
    this.#topLeft = { x: low.x - BORDER / this.scale, y: high.y + BORDER / this.scale };
    this.#data = new Uint8Array(4 * this.#width * this.#height).fill(255);
    this.#paintMap(grid);
    this.#paintScaleBar(10 ** Math.floor(Math.log10(300 / this.scale)));
  }

  line(points: readonly Point[], colour: Colour, width: number): void {
    let from = points[0];
    points.forEach((to, i) => {
      if (distance(from, to) * this.scale < 2 && i < points.length - 1) return;
      this.#stroke(from, to, width / 2, colour);
      from = to;
    });
  }

  disc(centre: Point, radius: number, colour: Colour): void {
    this.#stroke(centre, centre, radius * this.scale, colour);
  }

  /** Colours the whole picture, point by point. */
  tint(colourAt: (point: Point) => Colour | undefined, opacity: number): void {
    for (let row = 0; row < this.#height; row++) {
      for (let column = 0; column < this.#width; column++) {
        const colour = colourAt(this.#inMap(column + 0.5, row + 0.5));
        if (colour !== undefined) this.#blend(column, row, colour, opacity);
      }
    }
  }

  /** A ring with a tick for the heading. */
  marker(pose: Pose, radius: number, colour: Colour): void {
    const size = Math.max(radius, 7 / this.scale);
    const ring = Array.from({ length: 33 }, (_, i) =>
      transformPoint({ ...pose, yaw: (i * Math.PI) / 16 }, { x: size, y: 0 }),
    );
    this.line(ring, colour, 2.5);
    this.line([pose, transformPoint(pose, { x: 1.7 * size, y: 0 })], colour, 2.5);
  }

  toPng(): Uint8Array {
    return encodePng({ width: this.#width, height: this.#height, channels: 4, data: this.#data });
  }

  #inMap(column: number, row: number): Point {
    return { x: this.#topLeft.x + column / this.scale, y: this.#topLeft.y - row / this.scale };
  }

  #paintMap(grid: Grid): void {
    // Several samples a pixel where cells are smaller than pixels, or thin walls would vanish.
    const samples = Math.min(4, Math.ceil(1 / (grid.resolution * this.scale)));
    const corner = toGridFrame(grid, this.#topLeft);
    const [cos, sin] = [Math.cos(corner.yaw) / this.scale, Math.sin(corner.yaw) / this.scale];
    for (let row = 0; row < this.#height; row++) {
      for (let column = 0; column < this.#width; column++) {
        let colour: Colour = COLOURS.unknown;
        for (let k = 0; k < samples * samples && colour !== COLOURS.wall; k++) {
          const across = column + ((k % samples) + 0.5) / samples;
          const down = row + (Math.floor(k / samples) + 0.5) / samples;
          const x = corner.x + across * cos + down * sin;
          const y = corner.y + across * sin - down * cos;
          const cell = cellAt(grid, x, y);
          if (cell >= 0 && grid.cells[cell] !== UNKNOWN)
            colour = isFree(grid.cells[cell]) ? COLOURS.floor : COLOURS.wall;
        }
        this.#blend(column, row, colour, 1);
      }
    }
  }

  /** Its length is a power of ten, so its label needs few glyphs, of 3 × 5 dots each. */
  #paintScaleBar(metres: number): void {
    const row = this.#height - BORDER / 2;
    this.line([this.#inMap(BORDER, row), this.#inMap(BORDER + metres * this.scale, row)], COLOURS.wall, 2);
    const glyphs = {
      '1': '010110010010111',
      '0': '111101101101111',
      '.': '000000000000010',
      m: '000000111111101',
      ' ': '',
    };
    [...`${metres} m`].forEach((character, i) => {
      [...(glyphs[character as keyof typeof glyphs] ?? '')].forEach((bit, k) => {
        const column = BORDER + metres * this.scale + 10 + 10 * i + 2.5 * (k % 3);
        if (bit === '1')
          this.disc(this.#inMap(column, row - 5 + 2.5 * Math.floor(k / 3)), 1.3 / this.scale, COLOURS.wall);
      });
    });
  }

  #stroke(from: Point, to: Point, radius: number, colour: Colour): void {
    const [ax, bx] = [from, to].map(({ x }) => (x - this.#topLeft.x) * this.scale - 0.5);
    const [ay, by] = [from, to].map(({ y }) => (this.#topLeft.y - y) * this.scale - 0.5);
    const squared = (bx - ax) ** 2 + (by - ay) ** 2 || 1;
    const lastRow = Math.min(this.#height - 1, Math.max(ay, by) + radius + 1);
    const lastColumn = Math.min(this.#width - 1, Math.max(ax, bx) + radius + 1);
    for (let row = Math.max(0, Math.floor(Math.min(ay, by) - radius)); row <= lastRow; row++) {
      for (let column = Math.max(0, Math.floor(Math.min(ax, bx) - radius)); column <= lastColumn; column++) {
        const share = clamp(((column - ax) * (bx - ax) + (row - ay) * (by - ay)) / squared, 0, 1);
        const cover = radius + 0.5 - norm(column - ax - share * (bx - ax), row - ay - share * (by - ay));
        if (cover > 0) this.#blend(column, row, colour, Math.min(1, cover));
      }
    }
  }

  #blend(column: number, row: number, colour: Colour, opacity: number): void {
    const at = 4 * (row * this.#width + column);
    for (let k = 0; k < 3; k++)
      this.#data[at + k] += (((colour >> (16 - 8 * k)) & 255) - this.#data[at + k]) * opacity;
  }
}

function knownBounds(grid: Grid): { low: Point; high: Point } {
  const low = { x: Infinity, y: Infinity };
  const high = { x: -Infinity, y: -Infinity };
  const anyKnown = grid.cells.some((value) => value !== UNKNOWN);
  grid.cells.forEach((value, cell) => {
    if (anyKnown && value === UNKNOWN) return;
    const { x, y } = cellCentreInMap(grid, cell);
    low.x = Math.min(low.x, x - grid.resolution);
    low.y = Math.min(low.y, y - grid.resolution);
    high.x = Math.max(high.x, x + grid.resolution);
    high.y = Math.max(high.y, y + grid.resolution);
  });
  return { low, high };
}
