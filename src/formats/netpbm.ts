import { checkRasterSize, type Raster } from './raster.ts';

const HASH = 0x23;
const ZERO = 0x30;

/** Decodes PBM, PGM and PPM, as text or binary, at any depth. */
export function decodeNetpbm(bytes: Uint8Array): Raster {
  const kind = bytes[1] - ZERO;
  const isBitmap = kind === 1 || kind === 4;
  const samples = kind === 3 || kind === 6 ? 3 : 1;
  const tokens = new Tokens(bytes);
  const width = tokens.number();
  const height = tokens.number();
  checkRasterSize(width, height);
  const white = isBitmap ? 1 : tokens.number();
  if (white < 1 || white > 65535) throw new Error(`its brightest value is ${white}, not 1 to 65535`);

  const count = width * height * samples;
  const rowBytes = Math.ceil(width / 8);
  const needed = kind === 4 ? rowBytes * height : kind > 4 && white > 255 ? 2 * count : count;
  // One blank ends the header; two if a Windows program wrote it.
  const windowsEnding =
    bytes[tokens.at] === 13 && bytes[tokens.at + 1] === 10 && bytes.length > tokens.at + 1 + needed;
  const body = bytes.subarray(tokens.at + (windowsEnding ? 2 : 1));
  if (body.length < needed) throw new Error(`it is cut short: ${body.length} of ${needed} bytes of pixels`);
  if (kind === 5 && white === 255) return { width, height, channels: 1, data: body.subarray(0, count) };

  const sample = (i: number): number => {
    if (kind === 1) return 1 - tokens.number(1);
    if (kind < 4) return tokens.number();
    if (kind === 4)
      return (
        1 - ((body[Math.floor(i / width) * rowBytes + ((i % width) >> 3)] >> (7 - ((i % width) & 7))) & 1)
      );
    return white > 255 ? body[2 * i] * 256 + body[2 * i + 1] : body[i];
  };
  const channels = samples === 3 ? 4 : 1;
  const data = new Uint8Array(width * height * channels).fill(255);
  for (let i = 0; i < count; i++) {
    data[samples === 3 ? i + Math.floor(i / 3) : i] = Math.min(255, Math.round((sample(i) * 255) / white));
  }
  return { width, height, channels, data };
}

export function encodePgm(width: number, height: number, grey: Uint8Array): Uint8Array {
  return Buffer.concat([Buffer.from(`P5\n${width} ${height}\n255\n`), grey]);
}

class Tokens {
  at = 2;
  readonly #bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  number(maxDigits = 12): number {
    const bytes = this.#bytes;
    for (let inComment = false; this.at < bytes.length; this.at++) {
      if (bytes[this.at] === HASH) inComment = true;
      else if (bytes[this.at] === 10 || bytes[this.at] === 13) inComment = false;
      else if (!inComment && bytes[this.at] > 32) break;
    }
    if (this.at >= bytes.length) throw new Error('it is cut short');
    const start = this.at;
    let value = 0;
    while (this.at - start < maxDigits && bytes[this.at] >= ZERO && bytes[this.at] <= ZERO + 9) {
      value = value * 10 + bytes[this.at++] - ZERO;
    }
    if (this.at === start) throw new Error(`byte ${start} is not part of a number`);
    return value;
  }
}
