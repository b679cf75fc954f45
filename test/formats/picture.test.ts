import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readImage } from '../../src/formats/image.ts';
import { COLOURS, Picture } from '../../src/formats/picture.ts';
import { FREE, OCCUPIED, UNKNOWN } from '../../src/maps/grid.ts';
import { Footprint } from '../../src/math/footprint.ts';
import { IDENTITY } from '../../src/math/pose.ts';
import { drawRun, outlineOfBody } from '../../src/stack/run-picture.ts';
import { scratch } from '../support/files.ts';

const BORDER = 30;

function gridOf(width, height, resolution, valueAt = (): number => FREE, origin = IDENTITY) {
  const cells = new Int8Array(width * height).map((_, cell) =>
    valueAt(cell % width, Math.floor(cell / width)),
  );
  return { width, height, resolution, origin, cells };
}

/** The colours of the saved PNG, by rows. */
async function render(picture) {
  const path = scratch()('picture.png');
  await picture.save(path);
  const { width, height, data } = readImage(path);
  const bytes = Buffer.from(data);
  return Array.from({ length: height }, (_, row) =>
    Array.from({ length: width }, (_, column) => bytes.readUIntBE(4 * (row * width + column), 3)),
  );
}

/** Looks up colours by map position. The picture starts half a cell beyond the map's top left corner. */
async function renderMap(picture, left, top) {
  const rows = await render(picture);
  const toPixels = (metres) => Math.round(BORDER + (metres + 0.05) * picture.scale);
  return (x, y) => rows[toPixels(top - y)][toPixels(x - left)];
}

describe('a picture', () => {
  it('puts cells and shapes where they lie in the map frame, on a turned map too', async () => {
    const valueAt = (column, row) =>
      column < 5 && row < 5 ? OCCUPIED : column > 35 && row > 15 ? UNKNOWN : FREE;
    const picture = new Picture(gridOf(40, 20, 0.1, valueAt, { x: 2, y: 0, yaw: Math.PI / 2 }));
    picture.disc({ x: 0.5, y: 1 }, 0.1, COLOURS.bad);
    picture.tint(({ x, y }) => (x > 1.5 && y > 3 ? COLOURS.good : undefined), 1);
    const colourAt = await renderMap(picture, 0, 4);
    expect(colourAt(1.55, 0.45)).toBe(COLOURS.wall);
    expect(colourAt(1.45, 0.45)).toBe(COLOURS.floor);
    expect(colourAt(0.2, 3.8)).toBe(COLOURS.unknown);
    expect(colourAt(0.5, 1)).toBe(COLOURS.bad);
    expect(colourAt(1.8, 3.5)).toBe(COLOURS.good);
  });

  it('keeps every wall that is thinner than a pixel', async () => {
    const rows = await render(
      new Picture(gridOf(4000, 100, 0.05, (column) => (column % 37 === 5 ? OCCUPIED : FREE))),
    );
    expect(rows[BORDER + 10].filter((colour) => colour === COLOURS.wall)).toHaveLength(108);
  });

  it('shows labels with the font that ships', async () => {
    const picture = new Picture(gridOf(40, 10, 0.1));
    picture.label({ x: 2, y: 0.5 }, 'Küche кухня', COLOURS.bad);
    expect((await render(picture)).flat()).toContain(COLOURS.bad);
  });

  it("is SVG by its name, and keeps a user's text as text", async () => {
    const picture = new Picture(gridOf(40, 10, 0.1));
    picture.label({ x: 2, y: 0.5 }, '</text><b>R&D "1"\0', COLOURS.bad);
    const path = scratch()('picture.SVG');
    await picture.save(path);
    expect(readFileSync(path, 'utf8')).toContain(
      '>&#60;/text&#62;&#60;b&#62;R&#38;D &#34;1&#34;\ufffd</text>',
    );
    expect((await render(picture)).flat()).toContain(COLOURS.bad);
  });

  it('takes an empty line, a marker far away, and a map with nothing known', async () => {
    const picture = new Picture(gridOf(40, 10, 0.1, () => UNKNOWN));
    picture.line([], COLOURS.trail, 2);
    picture.marker({ x: 9e7, y: 0, yaw: 0 }, 0.1, COLOURS.bad, 'far');
    expect((await renderMap(picture, 0, 1))(2, 0.5)).toBe(COLOURS.unknown);
  });
});

describe('the picture of a run', () => {
  it('shows the floor that the footprint covered, not a circle', async () => {
    const footprint = Footprint.parse('[[0.1, 0.1], [-0.6, 0.1], [-0.6, -0.1], [0.1, -0.1]]');
    const simulation = {
      world: { grid: gridOf(40, 20, 0.1), obstacles: [] },
      robot: { base: { model: { footprint, radius: 0.4, corners: [] } } },
    };
    const trajectory = Array.from({ length: 101 }, (_, i) => ({ x: 1 + i / 50, y: 1, yaw: 0 }));
    const colourAt = await renderMap(drawRun(simulation, trajectory, []), 0, 2);
    expect([colourAt(0.5, 1.05), colourAt(2.5, 1.08)]).toEqual([COLOURS.sweep, COLOURS.sweep]);
    expect([colourAt(2.5, 1.15), colourAt(3.15, 1)]).toEqual([COLOURS.floor, COLOURS.floor]);
  });

  it('gives a round body only the corners that stick out of it', () => {
    const corners = [
      { x: -0.3, y: 0.1 },
      { x: 0.05, y: 0 },
    ];
    const outline = outlineOfBody({ radius: 0.2, corners });
    expect(corners.map((corner) => outline.includes(corner))).toEqual([true, false]);
    expect(new Footprint(outline).innerRadius).toBeCloseTo(0.2, 2);
  });
});
