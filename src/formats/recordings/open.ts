import {
  closeSync,
  createReadStream,
  mkdtempSync,
  openSync,
  readdirSync,
  readSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Decompress } from 'fzstd';
import { openToRead } from '../files.ts';
import { InputError } from '../input-error.ts';
import { readMcapBag, readSqliteBag } from './bag-files.ts';
import { scansOfBag } from './bag-scans.ts';
import { readCarmen } from './carmen.ts';
import {
  cutShort,
  ZSTD_MAGIC,
  type BagMessage,
  type ReadingListener,
  type RecordedScan,
  type RecordingOptions,
} from './recording.ts';

const MAGICS = {
  sqlite: 'SQLite format 3',
  mcap: '\x89MCAP',
  zstd: String.fromCharCode(...ZSTD_MAGIC),
  gzip: '\x1f\x8b',
  zip: 'PK\x03\x04',
  ros1: '#ROSBAG',
};

/** The scans of a ROS 2 bag (its folder or one of its files) or of a CARMEN log, each with its odometry, as a stream. */
export async function* readRecording(
  path: string,
  options: RecordingOptions,
  listener: ReadingListener,
): AsyncGenerator<RecordedScan> {
  const files = statSync(path, { throwIfNoEntry: false })?.isDirectory() ? bagFilesIn(path) : [path];
  const kind = kindOf(files[0]);
  if (kind === 'zip') throw new InputError(`${path} is a zip archive. Unpack it, and give the bag's folder.`);
  if (kind === 'ros1') throw new InputError(`${path} is a ROS 1 bag. Convert it with "rosbags-convert".`);
  if (kind === 'gzip' || !kind) yield* readCarmen(files[0], kind === 'gzip', listener);
  else yield* scansOfBag((told) => messagesOf(files, told), path, options, listener);
}

function bagFilesIn(folder: string): string[] {
  const names = readdirSync(folder).filter((name) => /\.(db3|mcap)(\.zstd)?$/.test(name));
  // Playing a compressed bag leaves the unpacked files beside it.
  const distinct = names.filter((name) => !names.includes(`${name}.zstd`));
  if (distinct.length === 0)
    throw new InputError(
      `${folder} holds no .db3 or .mcap file. Give the folder that "ros2 bag record" made.`,
    );
  return distinct
    .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }))
    .map((name) => join(folder, name));
}

function kindOf(path: string): string | undefined {
  const { descriptor } = openToRead(path, 'recording');
  const start = Buffer.alloc(16);
  try {
    readSync(descriptor, start);
  } finally {
    closeSync(descriptor);
  }
  return Object.entries(MAGICS).find(([, magic]) => start.toString('latin1').startsWith(magic))?.[0];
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
      yield* kindOf(plain) === 'mcap' ? readMcapBag(plain, told) : readSqliteBag(plain, told);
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
