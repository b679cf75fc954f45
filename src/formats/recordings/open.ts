import { closeSync, createReadStream, mkdtempSync, openSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Decompress } from 'fzstd';
import { InputError } from '../input-error.ts';
import { readMcapBag, readSqliteBag } from './bag-files.ts';
import { scansOfBag } from './bag-scans.ts';
import { readCarmen } from './carmen.ts';
import { filesOf, kindOf } from './locate.ts';
import {
  cutShort,
  type BagMessage,
  type ReadingListener,
  type RecordedScan,
  type RecordingOptions,
} from './recording.ts';

/** The scans of a ROS 2 bag (its folder or one of its files), a ROS 1 bag or a CARMEN log, each with its odometry, as a stream. */
export async function* readRecording(
  path: string,
  options: RecordingOptions,
  listener: ReadingListener,
): AsyncGenerator<RecordedScan> {
  const files = filesOf(path, listener);
  // All are looked at now, so that a bad part is not found only after minutes of work.
  const [kind] = files.map(kindOf);
  if (files.every((file) => statSync(file).isFile() && statSync(file).size === 0))
    throw new InputError(`${files[0]} is empty, so it holds no laser scans. Record it or copy it again.`);
  if (kind === 'other' && /\.(db3|mcap|bag|zstd)$/.test(files[0]))
    throw new InputError(
      `${files[0]} is named like a bag, but does not begin like one. It may be damaged: copy it again.`,
    );
  if (kind === 'gzip' || kind === 'other') yield* readCarmen(files[0], kind === 'gzip', listener);
  else yield* scansOfBag((told) => messagesOf(files, told), path, options, listener);
}

async function* messagesOf(files: readonly string[], listener: ReadingListener): AsyncGenerator<BagMessage> {
  for (const [i, path] of files.entries()) {
    const scratch = kindOf(path) === 'zstd' ? mkdtempSync(join(tmpdir(), 'trundle-')) : undefined;
    const told = {
      ...listener,
      progress: (share: number) => listener.progress((i + share) / files.length),
      warn: () => listener.warn(cutShort(path)),
    };
    try {
      const plain = scratch ? await unpack(path, join(scratch, 'bag')) : path;
      const kind = kindOf(plain);
      if (kind === 'ros1') yield* (await import('./ros1-bag.ts')).readRos1Bag(plain, told);
      else yield* kind === 'mcap' ? readMcapBag(plain, told) : readSqliteBag(plain, told);
    } finally {
      if (scratch) rmSync(scratch, { recursive: true });
    }
  }
}

/** SQLite cannot be read from front to back, so a compressed file is unpacked first: as far as it goes. */
async function unpack(source: string, target: string): Promise<string> {
  const descriptor = openSync(target, 'w');
  const unpacker = new Decompress((bytes) => writeFileSync(descriptor, bytes));
  try {
    for await (const chunk of createReadStream(source) as AsyncIterable<Buffer>) unpacker.push(chunk);
    unpacker.push(new Uint8Array(0), true);
  } catch (error) {
    if (error instanceof Error && 'errno' in error)
      throw new InputError(`Cannot unpack ${source}: ${error.message}. Set TMPDIR to a place with room.`);
  } finally {
    closeSync(descriptor);
  }
  return target;
}
