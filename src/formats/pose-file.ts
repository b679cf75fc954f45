import { createHash } from 'node:crypto';
import type { Grid } from '../maps/grid.ts';
import type { AsyncJob } from '../math/job.ts';
import { isSoundPose, type Pose } from '../math/pose.ts';
import { isMapping, readText, writing } from './files.ts';
import { messageOf } from './input-error.ts';
import { lazySchema } from './schema.ts';
import { checkVersion } from './version.ts';

const FORMAT = 'trundle-pose';
const VERSION = 1;

const FILE = lazySchema((z) => {
  const number = z.coerce.number();
  const pose = z.tuple([number, number, number], z.unknown()).transform(([x, y, yaw]) => ({ x, y, yaw }));
  return z.object({ map: z.string(), pose: pose.refine(isSoundPose) });
});

/** Tells one map from another. */
export function fingerprintOf({ width, origin, cells }: Grid): string {
  return createHash('sha1')
    .update(JSON.stringify([width, origin]))
    .update(cells)
    .digest('hex');
}

export function writeLastPose(path: string, map: string, { x, y, yaw }: Pose): AsyncJob<void> {
  return writing(path, [`${JSON.stringify({ format: FORMAT, version: VERSION, map, pose: [x, y, yaw] })}\n`]);
}

/**
 * Where the robot last was on the map with this fingerprint. It is only a hint, so a missing or damaged file gives none.
 * Nor does a file of another version, of which `warn` is told.
 */
export function readLastPose(
  path: string,
  map: string,
  warn: (text: string) => void = () => undefined,
): Pose | undefined {
  let file: unknown;
  try {
    file = JSON.parse(readText(path, 'last pose', 1));
  } catch {
    return undefined;
  }
  if (!isMapping(file) || file.format !== FORMAT) return undefined;
  try {
    checkVersion(path, file.version, VERSION);
  } catch (error) {
    warn(`The last pose is not used. ${messageOf(error)}`);
    return undefined;
  }
  const { data } = FILE().safeParse(file);
  return data?.map === map ? data.pose : undefined;
}
