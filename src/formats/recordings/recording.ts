import type { Pose } from '../../math/pose.ts';
import type { ScanTiming } from '../../perception/beams.ts';
import type { Sweep } from '../../perception/sweep.ts';

export interface RecordedScan {
  /** The recording's own stamp, in seconds. */
  readonly stamp: number;
  readonly odomFromBase: Pose;
  readonly sweep: Sweep;
}

/** Whom a reader tells how it is getting on. */
export interface ReadingListener {
  /** The share of the bytes read so far. */
  progress(share: number): void;
  note(text: string): void;
  warn(text: string): void;
}

/** One serialized message of a bag. */
export interface BagMessage {
  readonly topic: string;
  /** As the bag names it: `pkg/msg/Name` for ROS 2's serialization, and `pkg/Name` for ROS 1's. */
  readonly type: string;
  readonly data: Uint8Array;
}

export function cutShort(path: string): string {
  return `${path} is cut short or damaged. What it holds up to there is used.`;
}

/** A larger chunk of a bag is taken for damage, in bytes. Recorders write chunks of about a megabyte. */
export const MAX_CHUNK = 1 << 29;

export const ZSTD_MAGIC = [0x28, 0xb5, 0x2f, 0xfd];

export interface RecordingOptions {
  /** By default these are found out from the recording. */
  readonly scanTopic?: string;
  readonly odomTopic?: string;
  readonly scanTiming?: ScanTiming;
}
