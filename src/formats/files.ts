import {
  closeSync,
  fsync,
  fsyncSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { parse } from 'yaml';
import { finish, type AsyncJob } from '../math/job.ts';
import { InputError, messageOf } from './input-error.ts';

const MEGABYTE = 1 << 20;

/** Opens a file to read it piece by piece. */
export function openToRead(path: string, what: string): { descriptor: number; size: number } {
  try {
    return { descriptor: openSync(path, 'r'), size: statSync(path).size };
  } catch (error) {
    throw new InputError(
      `Cannot read the ${what} ${path}: ${messageOf(error)}. Check the path and its permissions.`,
    );
  }
}

/** `what` names the kind of file in errors. */
export function readBytes(path: string, what: string, maxMegabytes: number): Buffer {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) throw new InputError(`The ${what} ${path} does not exist. Check the path.`);
    if (!stats.isFile()) throw new InputError(`${path} is not a file. Give the path of the ${what} itself.`);
    if (stats.size > maxMegabytes * MEGABYTE) {
      throw new InputError(
        `${path} is larger than the ${maxMegabytes} MB allowed for a ${what}. Check that it is one.`,
      );
    }
    return readFileSync(path);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `Cannot read the ${what} ${path}: ${messageOf(error)}. Check the path and its permissions.`,
    );
  }
}

/** Reads UTF-8, UTF-16 or Windows-1252, with any line ending. */
export function readText(path: string, what: string, maxMegabytes: number): string {
  return decodeText(readBytes(path, what, maxMegabytes))
    .replace(/\r\n?/g, '\n')
    .replaceAll('\u00a0', ' ');
}

function decodeText(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder('utf-16le').decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder('utf-16be').decode(bytes);
  if (bytes[0] === 0 || bytes[1] === 0)
    return new TextDecoder(bytes[0] ? 'utf-16le' : 'utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Reads a YAML file whose top level is `key: value` lines. */
export function readYaml(path: string, what: string): Record<string, unknown> {
  const text = readText(path, what, 1);
  let document: unknown;
  try {
    // Real files repeat keys, and ROS's own parsers let them.
    document = parse(text, { uniqueKeys: false, merge: true, logLevel: 'error' });
  } catch (error) {
    const cause = messageOf(error).split('\n')[0].replace(/:$/, '');
    throw new InputError(
      `The ${what} ${path} is not valid YAML: ${cause}. Correct it, or give the .yaml file.`,
    );
  }
  if (isMapping(document)) return document;
  throw new InputError(`The ${what} ${path} holds no "key: value" lines. Give the .yaml file.`);
}

/** Leaves either the old file or the new one, whatever happens on the way. */
export function writeAtomically(path: string, data: string | Uint8Array): void {
  finish(writing(path, [data]));
}

/** The same, piece by piece, for a running node. An SD card can take a second to flush, and control must go on meanwhile. */
export function* writing(path: string, pieces: Iterable<string | Uint8Array>): AsyncJob<void> {
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    const descriptor = openSync(temporary, 'w');
    try {
      for (const piece of pieces) yield writeFileSync(descriptor, piece);
      let flushed: { error: Error | null } | undefined;
      yield (resume): void => fsync(descriptor, (error) => ((flushed = { error }), resume()));
      if (!flushed) fsyncSync(descriptor);
      else if (flushed.error) throw flushed.error;
      renameSync(temporary, path);
    } finally {
      closeSync(descriptor);
      rmSync(temporary, { force: true });
    }
  } catch (error) {
    throw new InputError(
      `Cannot write ${path}: ${messageOf(error)}. Choose a writable place with free space.`,
    );
  }
}
