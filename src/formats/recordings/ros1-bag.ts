// ROS 1 bags of format 2.0: https://wiki.ros.org/Bags/Format/2.0

import { closeSync, readSync } from 'node:fs';
import { Bag, type Filelike } from '@foxglove/rosbag';
import Bzip2 from '@foxglove/wasm-bz2';
import lz4 from 'lz4js';
import { openToRead } from '../files.ts';
import { InputError } from '../input-error.ts';
import { ROS1_TYPES } from './bag-messages.ts';
import { cutShort, MAX_CHUNK, type BagMessage, type ReadingListener } from './recording.ts';

type Time = Bag['chunkInfos'][number]['startTime'];
type Stored = Awaited<ReturnType<Bag['reader']['readChunkMessages']>>[number];
type Decompressors = Parameters<Bag['reader']['readChunk']>[1];

const compare = (a: Time, b: Time): number => a.sec - b.sec || a.nsec - b.nsec;

/** The scans, odometry and transforms of a ROS 1 bag, in the order of their recording. */
export async function* readRos1Bag(path: string, listener: ReadingListener): AsyncGenerator<BagMessage> {
  const { descriptor, size } = openToRead(path, 'bag');
  try {
    const bag = await openIndexed(path, fileOf(descriptor, size));
    for await (const { conn, data } of inOrder(bag, path, listener)) {
      const { topic = '', type = '' } = bag.connections.get(conn) ?? {};
      // A recorder keeps a topic's name as it was typed, with or without its slash.
      if (data) yield { topic: topic.replace(/^\/?/, '/'), type, data };
    }
  } finally {
    closeSync(descriptor);
  }
}

function fileOf(descriptor: number, size: number): Filelike {
  return {
    size: () => size,
    read: (offset, length) => {
      const bytes = new Uint8Array(bounded(Math.min(length, size - offset)));
      return Promise.resolve(bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, offset)));
    },
  };
}

function bounded(size: number): number {
  if (size > MAX_CHUNK) throw new RangeError('A chunk is too large');
  return size;
}

async function openIndexed(path: string, file: Filelike): Promise<Bag> {
  const bag = new Bag(file);
  const opened = await bag.open().then(
    () => true,
    () => false,
  );
  const remedy = 'Repair it with "rosbag reindex" from ROS 1';
  if (bag.header?.indexPosition === 0)
    throw new InputError(`${path} has no index, because its recorder did not end cleanly. ${remedy}.`);
  if (!opened)
    throw new InputError(
      `${path} is cut short, damaged or encrypted, so its index cannot be read. ${remedy}, or copy it again.`,
    );
  return bag;
}

/**
 * Chunks may overlap in time. The library's iterator then holds all of them whole, camera images included. This holds
 * one chunk, and those wanted messages of earlier ones that are not due yet.
 */
async function* inOrder(bag: Bag, path: string, listener: ReadingListener): AsyncGenerator<Stored> {
  const wanted = [...bag.connections.values()]
    .filter(({ type = '' }) => ROS1_TYPES.has(type))
    .map(({ conn }) => conn);
  const chunks = bag.chunkInfos
    .filter(({ connections }) => connections.some(({ conn }) => wanted.includes(conn)))
    .sort((a, b) => compare(a.startTime, b.startTime));
  const unpackers = await decompressors();
  let waiting: Stored[] = [];
  for (const [i, chunk] of chunks.entries()) {
    const messages = await bag.reader
      .readChunkMessages(chunk, wanted, chunk.startTime, chunk.endTime, unpackers)
      .catch(() => undefined);
    if (!messages) {
      listener.warn(cutShort(path));
      break;
    }
    waiting = waiting.concat(messages).sort((a, b) => compare(a.time, b.time));
    const next = chunks.at(i + 1)?.startTime;
    const early = next ? waiting.findIndex(({ time }) => compare(time, next) > 0) : -1;
    yield* waiting.splice(0, early < 0 ? waiting.length : early);
    listener.progress((i + 1) / chunks.length);
  }
  yield* waiting;
}

let bzip2: Promise<Bzip2> | undefined;

async function decompressors(): Promise<Decompressors> {
  const unpacker = await (bzip2 ??= loadBzip2());
  return {
    bz2: (bytes, size) => unpacker.decompress(bytes, bounded(size)),
    lz4: (bytes, size) => Uint8Array.from(lz4.decompress(bytes, bounded(size))),
  };
}

/** Its loader takes over the process's handling of errors, and would bury any later one under a page of its own code. */
async function loadBzip2(): Promise<Bzip2> {
  const events: NodeJS.EventEmitter = process;
  const before = ['uncaughtException', 'unhandledRejection'].map(
    (name) => [name, events.listeners(name)] as const,
  );
  const unpacker = await Bzip2.init();
  for (const [name, known] of before)
    for (const listener of events.listeners(name))
      if (!known.includes(listener)) events.off(name, listener as () => void);
  return unpacker;
}
