import type { Point, Pose } from '../../math/pose.ts';
import { toSeconds } from '../../messages/convert.ts';
import { LaserScan, PoseWithCovarianceStamped } from '../../messages/standard.ts';
import { BEST_EFFORT, RELIABLE, resolveName, type RosNode } from '../../ros/node.ts';
import type { ValuesOf } from '../../ros/parameters.ts';
import { StampOrder } from '../../perception/stamp-order.ts';
import type { MappedRanges } from '../../perception/dead-sectors.ts';
import { Perception, type Observation } from '../../perception/perception.ts';
import { Frames } from './frames.ts';
import { Odometer } from './odometer.ts';
import { type Fault } from '../../navigation/outcome.ts';
import { bodyOf, type SENSING_PARAMETERS } from '../parameters/robot.ts';
import { isSoundScan, sweepOf, timesOf } from '../../messages/laser-scan.ts';

/** Scans count as stopped after this many seconds without one, and as stale at this age. */
const MAX_SILENCE = 0.6;
const MAX_AGE = 0.9;
/** Scans wait for their odometry, but no more of them than this. */
const MAX_HELD = 10;
const ODOMETRY_PERIOD = 0.05;

export interface ScanSynchronizerOptions {
  /** See Perception. */
  readonly doubtsSilence?: boolean;
  /** Scans are interpreted only while this holds. */
  isWanted?(): boolean;
  /** What the map promises the lidar. */
  expect?(odomFromBase: Pose, lidarInBase: Point): MappedRanges | undefined;
}

/** Odometry, transforms and scans brought together: each scan is placed, corrected for motion, and interpreted. */
export class ScanSynchronizer {
  readonly odometer: Odometer;
  readonly frames: Frames;
  readonly perception: Perception;
  readonly #node: RosNode;
  readonly #options: ScanSynchronizerOptions;
  readonly #parameters: ValuesOf<typeof SENSING_PARAMETERS>;
  readonly #onObservation: ((observation: Observation) => void) | undefined;
  readonly #order = new StampOrder();
  #held: LaserScan[] = [];
  #heard: { scan: LaserScan; at: number; lead: number } | undefined;
  #used = { stamp: -Infinity, at: -Infinity };

  constructor(
    node: RosNode,
    parameters: ValuesOf<typeof SENSING_PARAMETERS>,
    onObservation?: (observation: Observation) => void,
    options: ScanSynchronizerOptions = {},
  ) {
    this.#node = node;
    this.#options = options;
    this.perception = new Perception(options.doubtsSilence);
    this.#parameters = parameters;
    this.#onObservation = onObservation;
    this.odometer = new Odometer(node);
    this.frames = new Frames(node, this.odometer);
    this.odometer.onUpdate(() => this.#release());
    this.odometer.onReset(() => {
      this.#held = [];
      this.perception.restart();
      this.#order.reset();
      this.#used = { stamp: -Infinity, at: -Infinity };
    });
    node.subscribe(LaserScan, parameters.scan_topic, BEST_EFFORT, (scan) => this.#receive(scan));
    if (onObservation)
      node.subscribe(PoseWithCovarianceStamped, 'initialpose', RELIABLE, () =>
        this.perception.forgetExpectations(),
      );
  }

  get scanTopic(): string {
    return this.#parameters.scan_topic;
  }

  /** By how many seconds the odometry is older than it should be: by its own stamps, or by the scans that outrun it. */
  get lateness(): number {
    return Math.max(this.odometer.age - ODOMETRY_PERIOD, this.#heard?.lead ?? 0);
  }

  /** Why what the robot knows of its surroundings cannot be acted on, if so. */
  fault(): Fault | undefined {
    return this.odometer.fault() ?? (this.#isFresh() ? this.#blindness() : this.#scanFault());
  }

  /** The odometry's fault and the lidar's. Without odometry no scan is usable, so only silence counts against those. */
  faults(): Fault[] {
    const odometry = this.odometer.fault();
    const scan = this.#isFresh() ? undefined : this.#scanFault();
    return [odometry, odometry && scan?.code !== 'no_scan' ? undefined : scan].filter(
      (fault) => fault !== undefined,
    );
  }

  #blindness(): Fault | undefined {
    const { isBlind, isFrozen } = this.perception.sight;
    if (!isBlind) return undefined;
    return {
      code: 'lidar_blind',
      message: isFrozen
        ? 'The lidar is blind: it sends the same ranges again and again, although the robot has moved. Restart its driver.'
        : 'The lidar is blind: it sees nothing where it should. Uncover it; or if the robot was carried into the open, give its pose.',
    };
  }

  #isFresh(): boolean {
    return (
      this.#node.uptime() - this.#used.at <= MAX_SILENCE && this.odometer.now() - this.#used.stamp <= MAX_AGE
    );
  }

  #scanFault(): Fault {
    const topic = resolveName(this.#node.namespace, this.scanTopic);
    const heard = this.#heard;
    if (!heard || this.#node.uptime() - heard.at > MAX_SILENCE / 2) {
      const cause = heard ? `Scans on ${topic} have stopped` : `Waiting for scans on ${topic}`;
      return { code: 'no_scan', message: `${cause}. Check that the lidar turns and its driver runs.` };
    }
    const { frame_id, stamp } = heard.scan.header;
    if (!this.frames.mountOf(frame_id)) {
      const message = `No transform leads from ${this.odometer.baseFrame} to the lidar's frame "${frame_id}". Start robot_state_publisher.`;
      return { code: 'no_lidar_transform', message };
    }
    if (Math.abs(this.odometer.now() - toSeconds(stamp)) > 2) {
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

  #receive(scan: LaserScan): void {
    if (!isSoundScan(scan)) return;
    this.#heard = { scan, at: this.#node.uptime(), lead: toSeconds(scan.header.stamp) - this.odometer.now() };
    if (this.#order.classify(toSeconds(scan.header.stamp)) === 'late') return;
    if (this.#held.push(scan) > MAX_HELD) this.#held.shift();
    this.#release();
  }

  /** Uses the newest scan that odometry has caught up with. Older ones are dropped, so no backlog builds. */
  #release(): void {
    const { trail } = this.odometer;
    const timing = this.#parameters.scan_timing;
    const index = this.#held.findLastIndex((scan) => timesOf(scan, timing).end <= trail.latestTime + 0.005);
    if (index < 0) return;
    const scan = this.#held.splice(0, index + 1)[index];
    const stamp = toSeconds(scan.header.stamp);
    const mount = this.frames.mountOf(scan.header.frame_id);
    if (!mount || stamp < trail.oldestTime) return;
    this.#used = { stamp, at: this.#node.uptime() };
    const { perception } = this;
    if (!this.#onObservation || this.#options.isWanted?.() === false) return perception.restart();
    const odomFromBase = trail.at(stamp);
    const sweep = sweepOf(scan, timing, mount, trail, (beams) =>
      perception.interpret(
        beams,
        bodyOf(this.#parameters),
        1 + this.#used.at,
        this.#options.expect?.(odomFromBase, beams.lidar),
      ),
    );
    this.#onObservation({
      stamp,
      sweep,
      odomFromBase,
      sight: perception.sight,
      retraction: perception.retraction,
    });
  }
}
