import { createReadStream } from 'node:fs';
import { McapStreamReader } from '@mcap/core';
import { Decompress } from 'fzstd';
import lz4 from 'lz4js';
import { openToRead } from '../files.ts';
import { cutShort, MAX_CHUNK, ZSTD_MAGIC, type BagMessage, type ReadingListener } from './recording.ts';
import { SqliteFile } from './sqlite.ts';

export function* readSqliteBag(path: string, listener: ReadingListener): Generator<BagMessage> {
  const file = new SqliteFile(path);
  try {
    // After the id comes the id's own column, which SQLite leaves empty.
    const topics = new Map(
      [...file.rows('topics')].map(([id, , topic, type]) => [
        id,
        { topic: String(topic), type: String(type) },
      ]),
    );
    for (const [, , topicId, , data] of file.bulkRows('messages')) {
      const topic = topics.get(topicId);
      if (topic && data instanceof Uint8Array) yield { ...topic, data };
      listener.progress(file.progress);
    }
    if (file.damaged) listener.warn(cutShort(path));
  } finally {
    file.close();
  }
}

export async function* readMcapBag(path: string, listener: ReadingListener): AsyncGenerator<BagMessage> {
  const bounded =
    (decompress: (bytes: Uint8Array, size: number) => Uint8Array) => (bytes: Uint8Array, size: bigint) => {
      if (size > MAX_CHUNK) throw new RangeError('A chunk is too large');
      return decompress(bytes, Number(size));
    };
  const reader = new McapStreamReader({
    decompressHandlers: {
      zstd: bounded(inflateZstd),
      lz4: bounded((bytes, size) => Uint8Array.from(lz4.decompress(bytes, size))),
    },
  });
  const types = new Map<number, string>();
  const channels = new Map<number, { topic: string; type: string }>();
  const { descriptor, size } = openToRead(path, 'bag');
  const file = createReadStream('', { fd: descriptor, highWaterMark: 1 << 20 });
  try {
    for await (const chunk of file as AsyncIterable<Buffer>) {
      reader.append(chunk);
      for (let record = reader.nextRecord(); record; record = reader.nextRecord()) {
        if (record.type === 'Schema') types.set(record.id, record.name);
        else if (record.type === 'Channel')
          channels.set(record.id, { topic: record.topic, type: types.get(record.schemaId) ?? '' });
        else if (record.type === 'Message')
          yield { topic: '', type: '', ...channels.get(record.channelId), data: record.data };
      }
      if (reader.bytesRemaining() > MAX_CHUNK) break;
      listener.progress(file.bytesRead / size);
    }
  } catch {
    // The reader is then not done, which is reported below.
  }
  if (!reader.done()) listener.warn(cutShort(path));
}

/** A bag may compress each message by itself. */
export function uncompressed(data: Uint8Array): Uint8Array {
  return ZSTD_MAGIC.every((byte, i) => data[i] === byte) ? inflateZstd(data) : data;
}

function inflateZstd(bytes: Uint8Array): Uint8Array {
  const parts: Uint8Array[] = [];
  new Decompress((part) => parts.push(part)).push(bytes, true);
  return Buffer.concat(parts);
}
