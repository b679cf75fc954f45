import { cellCentreInMap, isFree, UNKNOWN, type Grid } from '../maps/grid.ts';
import {
  distance,
  norm,
  transformPoint,
  transformPoints,
  wrapAngle,
  type Point,
  type Pose,
} from '../math/pose.ts';
import { writeAtomically } from './files.ts';
import { encodePng } from './image.ts';
import { element, escapeXml, FONT_FAMILY, loadRenderer, type Attributes } from './svg.ts';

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

// These are in pixels.
const LONG_SIDE = 1100;
const BORDER = 30;
const FONT_SIZE = 14;
const MIN_MARKER = 7;
/** Points of a line that are closer together than this are drawn as one. */
const DETAIL = 2;

/** A picture of the known part of a map, to draw on in map-frame metres. Line widths are in pixels. */
export class Picture {
  /** Pixels a metre. */
  readonly scale: number;
  readonly #grid: Grid;
  readonly #known: KnownPart;
  readonly #width: number;
  readonly #height: number;
  readonly #topLeft: Point;
  readonly #shapes: string[] = [];
  /** These lie over all shapes. */
  readonly #labels: string[] = [];

  constructor(grid: Grid) {
    this.#grid = grid;
    this.#known = knownPartOf(grid);
    const { low, high } = this.#known.inMap;
    this.scale = LONG_SIDE / Math.max(high.x - low.x, high.y - low.y);
    this.#width = Math.round((high.x - low.x) * this.scale) + 2 * BORDER;
    this.#height = Math.round((high.y - low.y) * this.scale) + 2 * BORDER;
    this.#topLeft = { x: low.x - BORDER / this.scale, y: high.y + BORDER / this.scale };
    this.#add('rect', { width: this.#width, height: this.#height, fill: css(COLOURS.unknown) });
    this.#addCells((cell) => colourOfCell(grid.cells[cell]), 1);
    this.#addScaleBar(10 ** Math.floor(Math.log10(300 / this.scale)));
  }

  line(points: readonly Point[], colour: Colour, width: number): void {
    if (points.length === 0) return;
    const kept = this.#thin(points, distance);
    this.#add('path', { d: this.#path(kept), ...stroke(colour, width) });
  }

  disc(centre: Point, radius: number, colour: Colour): void {
    const { x, y } = this.#toPixels(centre);
    this.#add('circle', { cx: x, cy: y, r: radius * this.scale, fill: css(colour) });
  }

  /** Fills the floor that an outline in the base frame covers along a trajectory. */
  sweep(trajectory: readonly Pose[], outline: readonly Point[], colour: Colour): void {
    const reach = reachOf(outline);
    const moved = (a: Pose, b: Pose): number => distance(a, b) + reach * Math.abs(wrapAngle(a.yaw - b.yaw));
    const outlines = this.#thin(trajectory, moved).map((pose) => this.#path(transformPoints(pose, outline)));
    // Renderers are slow to fill one path that crosses itself many times.
    while (outlines.length > 0)
      this.#add('path', { d: `${outlines.splice(-50).join('Z')}Z`, fill: css(colour) });
  }

  /** Colours the map's cells, each by its centre. */
  tint(colourAt: (point: Point) => Colour | undefined, opacity: number): void {
    this.#addCells((cell) => colourAt(cellCentreInMap(this.#grid, cell)), opacity);
  }

  /** A body, given as a radius or as an outline in the base frame, with a tick for the heading and any label above. */
  marker(pose: Pose, body: number | readonly Point[], colour: Colour, label = ''): void {
    const reach = typeof body === 'number' ? body : reachOf(body);
    const size = Math.max(reach, MIN_MARKER / this.scale);
    const { x, y } = this.#toPixels(pose);
    const pen = stroke(colour, 2.5);
    // An outline that is too small to see becomes a ring.
    if (typeof body === 'number' || size > reach)
      this.#add('circle', { cx: x, cy: y, r: size * this.scale, ...pen });
    else this.#add('path', { d: `${this.#path(transformPoints(pose, body))}Z`, ...pen });
    const tip = transformPoint(pose, { x: 1.7 * size, y: 0 });
    this.line([pose, tip], colour, 2.5);
    if (label)
      this.label({ x: pose.x, y: Math.max(pose.y + size, tip.y) + FONT_SIZE / this.scale }, label, colour);
  }

  /** Text, centred on a point. */
  label(centre: Point, text: string, colour: Colour): void {
    const { x, y } = this.#toPixels(centre);
    const halo = { stroke: css(COLOURS.floor), 'stroke-width': 3, 'paint-order': 'stroke' };
    this.#addText(x, y, text, { 'text-anchor': 'middle', fill: css(colour), ...halo });
  }

  toSvg(): string {
    const attributes = {
      xmlns: 'http://www.w3.org/2000/svg',
      'xmlns:xlink': 'http://www.w3.org/1999/xlink',
      width: this.#width,
      height: this.#height,
      viewBox: `0 0 ${this.#width} ${this.#height}`,
      'font-family': FONT_FAMILY,
      'font-size': FONT_SIZE,
      'stroke-linecap': 'round',
      'stroke-linejoin': 'round',
    };
    return `${element('svg', attributes, ['', ...this.#shapes, ...this.#labels, ''].join('\n'))}\n`;
  }

  /** Writes SVG if the name ends in .svg, and otherwise PNG. */
  async save(path: string): Promise<void> {
    (await loadPictureWriter())(path, this);
  }

  #add(name: string, attributes: Attributes): void {
    this.#shapes.push(element(name, attributes));
  }

  #addText(x: number, middle: number, text: string, style: Attributes): void {
    this.#labels.push(element('text', { x, y: middle + 0.35 * FONT_SIZE, ...style }, escapeXml(text)));
  }

  #addScaleBar(metres: number): void {
    const [end, row] = [BORDER + metres * this.scale, this.#height - BORDER / 2];
    this.#add('line', { x1: BORDER, y1: row, x2: end, y2: row, ...stroke(COLOURS.wall, 2) });
    this.#addText(end + 8, row, `${metres} m`, { fill: css(COLOURS.wall) });
  }

  /** Embeds the known cells as an image. Where several share a pixel, a wall wins, or thin walls would vanish. */
  #addCells(colourOf: (cell: number) => Colour | undefined, opacity: number): void {
    const { origin, resolution, width: stride } = this.#grid;
    const { low, high } = this.#known.inCells;
    const shrink = Math.min(1, resolution * this.scale);
    const [width, height] = [high.x - low.x, high.y - low.y].map((span) => Math.floor(span * shrink) + 1);
    const pixels = Buffer.alloc(4 * width * height);
    for (let row = low.y; row <= high.y; row++) {
      for (let column = low.x; column <= high.x; column++) {
        const at = 4 * (Math.floor((row - low.y) * shrink) * width + Math.floor((column - low.x) * shrink));
        if (pixels.readUInt32BE(at) >>> 8 === COLOURS.wall) continue;
        const colour = colourOf(row * stride + column);
        if (colour !== undefined) pixels.writeUInt32BE(colour * 256 + 255, at);
      }
    }
    const png = Buffer.from(encodePng({ width, height, channels: 4, data: pixels }));
    const { x, y } = this.#toPixels(transformPoint(origin, { x: low.x * resolution, y: low.y * resolution }));
    const size = (resolution * this.scale) / shrink;
    const [cos, sin] = [size * Math.cos(origin.yaw), size * Math.sin(origin.yaw)];
    this.#add('image', {
      width,
      height,
      opacity,
      transform: `matrix(${[cos, -sin, -sin, -cos, x, y].map((value) => value.toFixed(6)).join(' ')})`,
      'image-rendering': 'optimizeSpeed',
      'xlink:href': `data:image/png;base64,${png.toString('base64')}`,
    });
  }

  /** Drops the steps that are too small to see, and keeps both ends. */
  #thin<T extends Point>(points: readonly T[], metresBetween: (a: T, b: T) => number): T[] {
    const kept = points.slice(0, 1);
    for (const point of points)
      if (metresBetween(kept[kept.length - 1], point) * this.scale >= DETAIL) kept.push(point);
    return [...kept, ...points.slice(-1)];
  }

  #path(points: readonly Point[]): string {
    const pixels = points.map((point) => this.#toPixels(point));
    return `M${pixels.map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`).join(' ')}`;
  }

  #toPixels({ x, y }: Point): Point {
    return { x: (x - this.#topLeft.x) * this.scale, y: (this.#topLeft.y - y) * this.scale };
  }
}

/** Gives `Picture.save` as a function that need not be awaited. */
export async function loadPictureWriter(): Promise<(path: string, picture: Picture) => void> {
  const render = await loadRenderer();
  return (path, picture) =>
    writeAtomically(path, /\.svg$/i.test(path) ? picture.toSvg() : render(picture.toSvg()));
}

function css(colour: Colour): string {
  return `#${colour.toString(16).padStart(6, '0')}`;
}

function stroke(colour: Colour, width: number): Attributes {
  return { fill: 'none', stroke: css(colour), 'stroke-width': width };
}

function colourOfCell(value: number): Colour | undefined {
  return value === UNKNOWN ? undefined : isFree(value) ? COLOURS.floor : COLOURS.wall;
}

function reachOf(outline: readonly Point[]): number {
  return Math.max(...outline.map(({ x, y }) => norm(x, y)));
}

class Bounds {
  readonly low = { x: Infinity, y: Infinity };
  readonly high = { x: -Infinity, y: -Infinity };

  add({ x, y }: Point, margin = 0): void {
    this.low.x = Math.min(this.low.x, x - margin);
    this.low.y = Math.min(this.low.y, y - margin);
    this.high.x = Math.max(this.high.x, x + margin);
    this.high.y = Math.max(this.high.y, y + margin);
  }
}

type KnownPart = Record<'inMap' | 'inCells', Bounds>;

/** Where the known cells lie. With none, it is the whole map. */
function knownPartOf(grid: Grid): KnownPart {
  const [inMap, inCells] = [new Bounds(), new Bounds()];
  const anyKnown = grid.cells.some((value) => value !== UNKNOWN);
  grid.cells.forEach((value, cell) => {
    if (anyKnown && value === UNKNOWN) return;
    inMap.add(cellCentreInMap(grid, cell), grid.resolution);
    inCells.add({ x: cell % grid.width, y: Math.floor(cell / grid.width) });
  });
  return { inMap, inCells };
}
