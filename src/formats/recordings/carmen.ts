import { createReadStream } from 'node:fs';
import { constants, createGunzip } from 'node:zlib';
import { between, IDENTITY, norm, type Pose } from '../../math/pose.ts';
import { levelMount, type RawScan } from '../../perception/beams.ts';
import { Sweep } from '../../perception/sweep.ts';
import { openToRead } from '../files.ts';
import { cutShort, type ReadingListener, type RecordedScan } from './recording.ts';

/** SICK lidars report 50 m or more for no return. */
const NO_RETURN = 49.9;
const MAX_LINE = 1 << 20;

/** The FLASER or ROBOTLASER1 scans of a CARMEN log, whichever kind comes first, in the file's order. */
export async function* readCarmen(
  path: string,
  gzipped: boolean,
  listener: ReadingListener,
): AsyncGenerator<RecordedScan> {
  let kind: string | undefined;
  let mount: Pose | undefined;
  let broken = 0;
  for await (const line of linesOf(path, gzipped, listener)) {
    const words = line.trim().split(/\s+/);
    const parse =
      words[0] === 'FLASER' ? parseFlaser : words[0] === 'ROBOTLASER1' ? parseRobotLaser : undefined;
    if (!parse || words[0] !== (kind ??= words[0])) continue;
    const fields = words.map(Number);
    const { laser, robot, end, ...scan } = parse(fields);
    const stamp = fields[end];
    if (
      !Number.isFinite(stamp + robot.x + robot.y + robot.yaw + scan.angleMin + scan.angleIncrement) ||
      words.length <= end + 1
    ) {
      broken++;
      continue;
    }
    // In a corrected log the laser's pose is in another frame, and says nothing of where it sits.
    const offset = between(robot, laser);
    mount ??= norm(offset.x, offset.y) < 1 && Math.abs(Math.sin(offset.yaw)) < 0.01 ? offset : IDENTITY;
    yield {
      stamp,
      odomFromBase: robot,
      sweep: new Sweep({ ...scan, rangeMin: 0, timeIncrement: 0 }, levelMount(mount)),
    };
  }
  if (broken > 0)
    listener.warn(
      `${path}: skipped ${broken} laser line${broken > 1 ? 's that are' : ' that is'} cut short or damaged.`,
    );
}

/** `end` is the index of the stamp. */
type Parsed = Omit<RawScan, 'rangeMin' | 'timeIncrement'> & { laser: Pose; robot: Pose; end: number };

const poseAt = (fields: readonly number[], i: number): Pose => ({
  x: fields[i],
  y: fields[i + 1],
  yaw: fields[i + 2],
});

function parseFlaser(fields: readonly number[]): Parsed {
  const count = fields[1];
  return {
    ranges: fields.slice(2, 2 + count),
    angleMin: -Math.PI / 2,
    // 180 and 181 beams are both a degree apart.
    angleIncrement: Math.PI / (count - (count % 2)),
    rangeMax: NO_RETURN,
    laser: poseAt(fields, count + 2),
    robot: poseAt(fields, count + 5),
    end: count + 8,
  };
}

function parseRobotLaser(fields: readonly number[]): Parsed {
  const count = fields[8];
  const poses = 10 + count + fields[9 + count];
  return {
    ranges: fields.slice(9, 9 + count),
    angleMin: fields[2],
    angleIncrement: fields[4],
    rangeMax: Math.min(NO_RETURN, fields[5]),
    laser: poseAt(fields, poses),
    robot: poseAt(fields, poses + 3),
    end: poses + 11,
  };
}

async function* linesOf(path: string, gzipped: boolean, listener: ReadingListener): AsyncGenerator<string> {
  const { descriptor, size } = openToRead(path, 'log');
  const file = createReadStream('', { fd: descriptor });
  // Flushing at the end gives all that a cut file holds, where the default would fail first.
  const stream = gzipped ? file.pipe(createGunzip({ finishFlush: constants.Z_SYNC_FLUSH })) : file;
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let rest = '';
  try {
    for await (const chunk of stream as AsyncIterable<Buffer>) {
      decoder ??= new TextDecoder(
        chunk[0] === 0xff || chunk[1] === 0
          ? 'utf-16le'
          : chunk[0] === 0xfe || chunk[0] === 0
            ? 'utf-16be'
            : 'utf-8',
      );
      const lines = (rest + decoder.decode(chunk, { stream: true })).split(/[\r\n]+/);
      rest = (lines.pop() ?? '').slice(0, MAX_LINE);
      yield* lines;
      listener.progress(file.bytesRead / size);
    }
  } catch {
    listener.warn(cutShort(path));
  } finally {
    file.destroy();
  }
  yield rest;
}
