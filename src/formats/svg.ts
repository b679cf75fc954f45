import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

/** The font ships with Trundle, since a robot may have none installed. */
export const FONT_FAMILY = 'DejaVu Sans, sans-serif';
const FONT_FILE = 'dejavu-fonts-ttf/ttf/DejaVuSans.ttf';

export type Attributes = Readonly<Record<string, string | number>>;

/** Makes any text safe as content or as an attribute's value. Characters that XML forbids are replaced. */
export function escapeXml(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** `content` is markup, so text must go through `escapeXml` first. */
export function element(name: string, attributes: Attributes, content = ''): string {
  const pairs = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === 'number' ? Number(value.toFixed(2)) : escapeXml(value)}"`,
  );
  return `<${name}${pairs.join('')}${content ? `>${content}</${name}>` : '/>'}`;
}

type Renderer = (svg: string) => Uint8Array;
let renderer: Promise<Renderer> | undefined;

/** Gives a function that renders an SVG document as a PNG. */
export function loadRenderer(): Promise<Renderer> {
  return (renderer ??= startRenderer());
}

async function startRenderer(): Promise<Renderer> {
  const { initWasm, Resvg } = await import('@resvg/resvg-wasm');
  await initWasm(readPackageFile('@resvg/resvg-wasm/index_bg.wasm'));
  const font = { fontBuffers: [readPackageFile(FONT_FILE)] };
  return (svg) => {
    const document = new Resvg(svg, { font });
    const image = document.render();
    const png = image.asPng();
    image.free();
    document.free();
    return png;
  };
}

function readPackageFile(name: string): Buffer {
  return readFileSync(createRequire(import.meta.url).resolve(name));
}
