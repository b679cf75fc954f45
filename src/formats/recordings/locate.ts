// From the path that a user gives to the files of a recording, or to the reason why it is none.

import { closeSync, existsSync, readdirSync, readSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { constants, gunzipSync } from 'node:zlib';
import { parse } from 'yaml';
import { openToRead, readText } from '../files.ts';
import { InputError, messageOf } from '../input-error.ts';
import type { ReadingListener } from './recording.ts';

/** How each kind of file begins, with its bytes read as Latin-1. */
const SIGNATURES = {
  sqlite: /^SQLite format 3/,
  mcap: /^\x89MCAP/,
  zstd: /^\x28\xb5\x2f\xfd/,
  ros1: /^#ROSBAG V2/,
};
const GZIP = '\x1f\x8b';

/** What people give in a recording's place: how it begins, and what to say of it. */
const IMPOSTORS: readonly (readonly [string | RegExp, string])[] = [
  ['PK\x03\x04', "is a zip archive. Unpack it, and give the bag's folder."],
  [/^.{257}ustar/s, "is a tar archive. Unpack it, and give the bag's folder."],
  [/^(BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!)/, 'is compressed with bzip2, xz, 7-Zip or RAR. Unpack it first.'],
  [
    /^(\xef\xbb\xbf)?version https:\/\/(git-lfs|hawser)/,
    'is a Git LFS pointer, which stands in for the real file. Run "git lfs pull" in its repository.',
  ],
  [
    /^[./]*(git\/)?annex\/objects\//,
    'is a git-annex pointer, which stands in for the real file. Run "git annex get" in its repository.',
  ],
  [
    '\0\x05\x16\x07',
    'holds only what macOS notes about another file. Give the one whose name lacks the "._".',
  ],
  [/^\s*<(!doctype html|html)/i, 'is a web page, saved in place of the recording. Download the raw file.'],
  [
    /^#ROS(RECORD|LOG|BAG) V1/,
    'is a ROS 1 bag in the old format 1. Upgrade it with "rosbag fix" from ROS 1.',
  ],
];

/** Anything else is taken for a CARMEN log, which has no signature. */
export type FileKind = keyof typeof SIGNATURES | 'gzip' | 'other';

/** Throws for a file that is known to be no recording. */
export function kindOf(path: string): FileKind {
  const raw = beginningOf(path);
  const isGzip = raw.toString('latin1').startsWith(GZIP);
  const start = (isGzip ? gunzipBeginning(raw) : raw).toString('latin1');
  const impostor = IMPOSTORS.find(([sign]) =>
    typeof sign === 'string' ? start.startsWith(sign) : sign.test(start),
  );
  if (impostor) throw new InputError(`${path} ${impostor[1]}`);
  const kind = (Object.keys(SIGNATURES) as (keyof typeof SIGNATURES)[]).find((name) =>
    SIGNATURES[name].test(start),
  );
  if (kind && isGzip) throw new InputError(`${path} is a bag compressed with gzip. Unpack it with "gunzip".`);
  return kind ?? (isGzip ? 'gzip' : 'other');
}

function beginningOf(path: string): Buffer {
  const { descriptor } = openToRead(path, 'recording');
  const start = Buffer.alloc(2048);
  try {
    return start.subarray(0, readSync(descriptor, start));
  } finally {
    closeSync(descriptor);
  }
}

function gunzipBeginning(bytes: Buffer): Buffer {
  try {
    return gunzipSync(bytes, { finishFlush: constants.Z_SYNC_FLUSH });
  } catch {
    return Buffer.alloc(0);
  }
}

/** A recording's files, in order. `path` is a bag's folder, any file of that folder, or a log. */
export function filesOf(path: string, listener: ReadingListener): string[] {
  if (isFolder(path)) return filesIn(path, listener);
  if (basename(path) === 'metadata.yaml' && existsSync(path)) return filesIn(dirname(path), listener);
  // SQLite's journals lie beside their database.
  return [path.replace(/(?<=\.db3)-(wal|shm|journal)$/, '')];
}

const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

/** In the order of their numbers. Hidden files are left out: macOS puts a `._NAME` beside each file that it copies. */
function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => !name.startsWith('.') && name !== '__MACOSX')
      .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
  } catch (error) {
    throw new InputError(`Cannot read the folder ${folder}: ${messageOf(error)}. Check its permissions.`);
  }
}

function filesIn(folder: string, listener: ReadingListener): string[] {
  const all = namesIn(folder);
  const files = all.filter((name) => !isFolder(join(folder, name)));
  // Playing a compressed bag leaves the unpacked files beside it.
  const parts = files.filter(
    (name) => /\.(db3|mcap)(\.zstd)?$/.test(name) && !files.includes(`${name}.zstd`),
  );
  const listed = listedParts(folder);
  if (parts.length > 0) {
    const missing = listed.filter((name) => !files.some((file) => file.startsWith(name)));
    // If all are missing, the files were renamed.
    if (missing.length > 0 && missing.length < listed.length)
      listener.warn(
        `${folder} lacks ${missing.join(', ')}, which its metadata.yaml lists. The rest is used.`,
      );
    return parts.map((name) => join(folder, name));
  }
  if (listed.length > 0)
    throw new InputError(
      `${folder} lacks ${listed.join(', ')}, which its metadata.yaml lists. Copy the whole bag.`,
    );

  const ros1 = files.filter((name) => /\.bag(\.active)?$/.test(name) && !name.includes('.orig.'));
  // "rosbag record --split" numbers its files from 0. Any other bags in one folder may be different drives.
  if (ros1.length === 1 || (ros1.length > 1 && ros1.every((name, i) => name.includes(`_${i}.bag`))))
    return ros1.map((name) => join(folder, name));
  const inner = [...ros1, ...all.filter((name) => existsSync(join(folder, name, 'metadata.yaml')))];
  throw new InputError(
    inner.length > 0
      ? `${folder} is not itself a bag. Give one of those in it: ${inner.slice(0, 10).join(', ')}.`
      : `${folder} holds no .db3 or .mcap file, and no ROS 1 .bag file. Give the folder that "ros2 bag record" made.`,
  );
}

/** The files that a ROS 2 bag's metadata.yaml names. A bag is read without it, so a damaged one does no harm. */
function listedParts(folder: string): string[] {
  try {
    const text = readText(join(folder, 'metadata.yaml'), 'bag description', 16);
    const { rosbag2_bagfile_information: about } = parse(text) as Record<
      string,
      { relative_file_paths: string[] }
    >;
    return about.relative_file_paths.map((name) => basename(name).replace(/\.zstd$/, ''));
  } catch {
    return [];
  }
}
