import { closeSync, existsSync, readSync } from 'node:fs';
import { openToRead } from '../files.ts';

export type Value = null | number | string | Uint8Array;

const [INTERIOR, LEAF] = [5, 13];
const INTEGER_SIZES = [0, 1, 2, 3, 4, 6, 8, 8, 0, 0];

/**
 * Reads the rows of an SQLite file's tables (https://www.sqlite.org/fileformat.html). SQLite itself would need a
 * native build or the whole file in memory, and refuses a file that is cut short; this gives every row that is there.
 */
export class SqliteFile {
  /** Whether any page was missing or made no sense. */
  damaged = false;
  /** The share of the file's pages read so far. */
  progress = 0;
  readonly #descriptors: number[];
  readonly #pageSize: number;
  readonly #usable: number;
  readonly #size: number;
  readonly #claimedPages: number;
  /** Where in the write-ahead log the newest copy of a page lies. A recorder that crashed leaves one behind. */
  readonly #logged = new Map<number, number>();

  constructor(path: string) {
    const { descriptor, size } = openToRead(path, 'bag');
    const header = read(descriptor, 0, 100);
    this.#descriptors = [descriptor];
    this.#size = size;
    this.#pageSize =
      header.length < 100
        ? 512
        : Math.max(512, header.readUInt16BE(16) === 1 ? 65_536 : header.readUInt16BE(16));
    this.#claimedPages = header.length < 100 ? 0 : header.readUInt32BE(28);
    this.#usable = this.#pageSize - (header[20] ?? 0);
    if (existsSync(`${path}-wal`)) this.#indexLog(`${path}-wal`);
  }

  close(): void {
    this.#descriptors.forEach((descriptor) => closeSync(descriptor));
  }

  /** A table's rows in the order of their ids, each with its id first. */
  *rows(table: string): Generator<Value[]> {
    const root = [...this.#walk(1, new Set())].find(
      ([, kind, name]) => kind === 'table' && name === table,
    )?.[4];
    if (typeof root === 'number') yield* this.#walk(root, new Set());
  }

  /**
   * As `rows`, for the file's one large table. A file that is cut short may have lost the pages that lead to
   * the rest, so there every leaf that belongs to no other table is read.
   */
  *bulkRows(table: string): Generator<Value[]> {
    const present = Math.floor(this.#size / this.#pageSize);
    if (this.#logged.size > 0 || present >= this.#claimedPages) return void (yield* this.rows(table));
    this.damaged = true;
    const taken = new Set<number>();
    for (const [, kind, name, , root] of [...this.#walk(1, taken)]) {
      if (kind === 'table' && name !== table && typeof root === 'number') Array.from(this.#walk(root, taken));
    }
    const leaves: { number: number; firstId: number }[] = [];
    for (let number = 2; number <= present; number++) {
      const page = this.#page(number);
      const cell = page.readUInt16BE(8);
      const isLeaf = page[0] === LEAF && !taken.has(number) && cell + 4 < page.length;
      if (isLeaf) leaves.push({ number, firstId: varint(page, varint(page, cell)[1])[0] });
    }
    this.progress = 0;
    for (const { number } of leaves.sort((a, b) => a.firstId - b.firstId)) yield* this.#walk(number, taken);
  }

  *#walk(number: number, visited: Set<number>, depth = 0): Generator<Value[]> {
    try {
      if (visited.has(number) || depth > 20) throw new RangeError('The pages form a loop');
      const page = this.#page(number);
      const start = number === 1 ? 100 : 0;
      const interior = page[start] === INTERIOR;
      if (!interior && page[start] !== LEAF) throw new RangeError('Not a page of a table');
      visited.add(number);
      for (let i = 0; i < page.readUInt16BE(start + 3); i++) {
        const cell = page.readUInt16BE(start + (interior ? 12 : 8) + 2 * i);
        if (interior) yield* this.#walk(page.readUInt32BE(cell), visited, depth + 1);
        else yield this.#row(page, cell);
      }
      if (interior) yield* this.#walk(page.readUInt32BE(start + 8), visited, depth + 1);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      this.damaged = true;
    }
  }

  #row(page: Buffer, cell: number): Value[] {
    const [size, idAt] = varint(page, cell);
    const [id, start] = varint(page, idAt);
    if (size > this.#size + this.#logged.size * this.#pageSize)
      throw new RangeError('A row larger than its file');
    const usable = this.#usable;
    const least = Math.floor(((usable - 12) * 32) / 255) - 23;
    const spill = least + ((size - least) % (usable - 4));
    const local = size <= usable - 35 ? size : spill <= usable - 35 ? spill : least;
    const parts = [page.subarray(start, start + local)];
    for (
      let left = size - local, next = left > 0 ? page.readUInt32BE(start + local) : 0;
      left > 0;
      left -= usable - 4
    ) {
      const overflow = this.#page(next);
      parts.push(overflow.subarray(4, 4 + Math.min(left, usable - 4)));
      next = overflow.readUInt32BE(0);
    }
    return [id, ...decodeRecord(parts.length === 1 ? parts[0] : Buffer.concat(parts))];
  }

  #page(number: number): Buffer {
    const logged = this.#logged.get(number);
    if (number < 1) throw new RangeError('There is no page 0');
    const page = read(
      this.#descriptors[logged ? 1 : 0],
      logged ?? (number - 1) * this.#pageSize,
      this.#pageSize,
    );
    if (page.length < this.#pageSize) throw new RangeError('A page beyond the end');
    this.progress = Math.min(1, Math.max(this.progress, (number * this.#pageSize) / this.#size));
    return page;
  }

  #indexLog(path: string): void {
    const { descriptor, size } = openToRead(path, "bag's write-ahead log");
    this.#descriptors.push(descriptor);
    const salt = read(descriptor, 16, 8);
    let uncommitted: [number, number][] = [];
    for (let at = 32; at + 24 + this.#pageSize <= size; at += 24 + this.#pageSize) {
      const frame = read(descriptor, at, 24);
      if (!frame.subarray(8, 16).equals(salt)) return;
      uncommitted.push([frame.readUInt32BE(0), at + 24]);
      if (frame.readUInt32BE(4) === 0) continue;
      for (const [number, offset] of uncommitted) this.#logged.set(number, offset);
      uncommitted = [];
    }
  }
}

function read(descriptor: number, position: number, length: number): Buffer {
  const buffer = Buffer.allocUnsafe(length);
  return buffer.subarray(0, readSync(descriptor, buffer, 0, length, position));
}

/** Gives the value, and where the next thing starts. */
function varint(bytes: Buffer, at: number): [number, number] {
  for (let value = 0, i = 0; ; i++) {
    const byte = bytes.at(at + i) ?? 0;
    value = i === 8 ? value * 256 + byte : value * 128 + (byte & 127);
    if (byte < 128 || i === 8) return [value, at + i + 1];
  }
}

function decodeRecord(record: Buffer): Value[] {
  const values: Value[] = [];
  const [headerSize, first] = varint(record, 0);
  for (let at = first, body = headerSize; at < headerSize;) {
    const [type, next] = varint(record, at);
    const size = type >= 12 ? Math.floor((type - 12) / 2) : (INTEGER_SIZES[type] ?? 0);
    if (body + size > record.length) throw new RangeError('A value beyond its row');
    if (type >= 12)
      values.push(type % 2 ? record.toString('utf8', body, body + size) : record.subarray(body, body + size));
    else if (type === 6 || type === 7)
      values.push(type === 6 ? Number(record.readBigInt64BE(body)) : record.readDoubleBE(body));
    else values.push(type === 0 ? null : size > 0 ? record.readIntBE(body, size) : type - 8);
    [at, body] = [next, body + size];
  }
  return values;
}
