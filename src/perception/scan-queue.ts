import type { Mount } from './beams.ts';
import type { Sight } from './perception.ts';
import type { PoseTrail } from './pose-trail.ts';
import { StampOrder } from './stamp-order.ts';

/** Scans count as stopped after this many seconds without one, and as stale at this age. */
const MAX_SILENCE = 0.6;
const MAX_AGE = 0.9;
/** Scans wait for their odometry, but no more of them than this. */
const MAX_HELD = 10;

export interface ScanFault {
  readonly code: 'no_scan' | 'no_lidar_transform' | 'scan_clock' | 'stale_scan' | 'lidar_blind';
  readonly message: string;
}

/** What it takes to place a scan. */
export interface ScanContext {
  readonly odometry: { readonly trail: PoseTrail; readonly baseFrame: string; now(): number };
  uptime(): number;
  mountOf(frame: string): Mount | undefined;
}

/** Holds scans until odometry has caught up with them, and tells why none gets through. */
export class ScanQueue<Scan> {
  readonly #context: ScanContext;
  readonly #order = new StampOrder();
  #held: { scan: Scan; stamp: number; frame: string }[] = [];
  #heard: { stamp: number; frame: string; at: number; lead: number } | undefined;
  #used = { stamp: -Infinity, at: -Infinity };

  constructor(context: ScanContext) {
    this.#context = context;
  }

  /** Seconds by which the last scan was ahead of the robot's clock. */
  get lead(): number {
    return this.#heard?.lead ?? 0;
  }

  reset(): void {
    this.#held = [];
    this.#order.reset();
    this.#used = { stamp: -Infinity, at: -Infinity };
  }

  /** False for a scan that comes out of order, and is dropped. */
  add(scan: Scan, stamp: number, frame: string): boolean {
    this.#heard = { stamp, frame, at: this.#context.uptime(), lead: stamp - this.#context.odometry.now() };
    if (this.#order.classify(stamp) === 'late') return false;
    if (this.#held.push({ scan, stamp, frame }) > MAX_HELD) this.#held.shift();
    return true;
  }

  /** The newest scan whose sweep ends within the odometry. Older ones are dropped, so no backlog builds. */
  take(
    endOf: (scan: Scan) => number,
  ): { scan: Scan; stamp: number; mount: Mount; takenAt: number } | undefined {
    const { trail } = this.#context.odometry;
    const index = this.#held.findLastIndex(({ scan }) => endOf(scan) <= trail.latestTime + 0.005);
    if (index < 0) return undefined;
    const { scan, stamp, frame } = this.#held.splice(0, index + 1)[index];
    const mount = this.#context.mountOf(frame);
    if (!mount || stamp < trail.oldestTime) return undefined;
    this.#used = { stamp, at: this.#context.uptime() };
    return { scan, stamp, mount, takenAt: this.#used.at };
  }

  /** Whether a recent scan has been taken. */
  get isFresh(): boolean {
    const context = this.#context;
    return (
      context.uptime() - this.#used.at <= MAX_SILENCE && context.odometry.now() - this.#used.stamp <= MAX_AGE
    );
  }

  /** Why there is no fresh scan. `topic` names the lidar to people. */
  diagnose(topic: string): ScanFault {
    const heard = this.#heard;
    if (!heard || this.#context.uptime() - heard.at > MAX_SILENCE / 2) {
      const cause = heard ? `Scans on ${topic} have stopped` : `Waiting for scans on ${topic}`;
      return { code: 'no_scan', message: `${cause}. Check that the lidar turns and its driver runs.` };
    }
    if (!this.#context.mountOf(heard.frame)) {
      const message = `No transform leads from ${this.#context.odometry.baseFrame} to the lidar's frame "${heard.frame}". Start robot_state_publisher.`;
      return { code: 'no_lidar_transform', message };
    }
    if (Math.abs(this.#context.odometry.now() - heard.stamp) > 2) {
      return {
        code: 'scan_clock',
        message: `Scans on ${topic} are stamped seconds apart from odometry. Run both drivers on one clock.`,
      };
    }
    return {
      code: 'stale_scan',
      message: `Scans on ${topic} come too late to act on. Check the network and the computer's load.`,
    };
  }
}

/** `topic` tells people which of several lidars it is. */
export function blindnessOf({ isBlind, isFrozen }: Sight, topic?: string): ScanFault | undefined {
  if (!isBlind) return undefined;
  const lidar = topic ? `The lidar on ${topic}` : 'The lidar';
  return {
    code: 'lidar_blind',
    message: isFrozen
      ? `${lidar} is blind: it sends the same ranges again and again, although the robot has moved. Restart its driver.`
      : `${lidar} is blind: it sees nothing where it should. Uncover it; or if the robot was carried into the open, give its pose.`,
  };
}
