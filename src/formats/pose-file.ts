import { createHash } from 'node:crypto';
import type { Grid } from '../maps/grid.ts';
import type { AsyncJob } from '../math/job.ts';
import { isSoundPose, type Pose } from '../math/pose.ts';
import { isMapping, readText, writing } from './files.ts';

const FORMAT = 'trundle-pose';
const VERSION = 1;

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

/** Where the robot last was on the map with this fingerprint. It is only a hint, so a missing or damaged file gives none. */
export function readLastPose(path: string, map: string): Pose | undefined {
  try {
    const file: unknown = JSON.parse(readText(path, 'last pose', 1));
    if (!isMapping(file) || file.format !== FORMAT || file.version !== VERSION || file.map !== map)
      return undefined;
    const [x, y, yaw] = (file.pose as unknown[]).map(Number);
    return isSoundPose({ x, y, yaw }) ? { x, y, yaw } : undefined;
  } catch {
    return undefined;
  }
}
