import type { Point, Pose } from '../../math/pose.ts';
import { toSeconds } from '../../messages/convert.ts';
import { LaserScan, PoseWithCovarianceStamped } from '../../messages/standard.ts';
import { BEST_EFFORT, RELIABLE, resolveName, type RosNode } from '../../ros/node.ts';
import type { ValuesOf } from '../../ros/parameters.ts';
import { blindnessOf, ScanQueue } from '../../perception/scan-queue.ts';
import type { MappedRanges } from '../../perception/dead-sectors.ts';
import { Perception, type Observation } from '../../perception/perception.ts';
import { Frames } from './frames.ts';
import { Odometer } from './odometer.ts';
import { type Fault } from '../../navigation/outcome.ts';
import { bodyOf, type SENSING_PARAMETERS } from '../parameters/robot.ts';
import { isSoundScan, sweepOf, timesOf } from '../../messages/laser-scan.ts';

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
  readonly #queue: ScanQueue<LaserScan>;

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
    this.#queue = new ScanQueue({
      odometry: this.odometer,
      uptime: () => node.uptime(),
      mountOf: (frame) => this.frames.mountOf(frame),
    });
    this.odometer.onUpdate(() => this.#release());
    this.odometer.onReset(() => {
      this.#queue.reset();
      this.perception.restart();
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
    return Math.max(this.odometer.age - ODOMETRY_PERIOD, this.#queue.lead);
  }

  /** Why what the robot knows of its surroundings cannot be acted on, if so. */
  fault(): Fault | undefined {
    return this.odometer.fault() ?? this.#scanFault() ?? blindnessOf(this.perception.sight);
  }

  /** The odometry's fault and the lidar's. Without odometry no scan is usable, so only silence counts against those. */
  faults(): Fault[] {
    const odometry = this.odometer.fault();
    const scan = this.#scanFault();
    return [odometry, odometry && scan?.code !== 'no_scan' ? undefined : scan].filter(
      (fault) => fault !== undefined,
    );
  }

  #scanFault(): Fault | undefined {
    return this.#queue.isFresh
      ? undefined
      : this.#queue.diagnose(resolveName(this.#node.namespace, this.scanTopic));
  }

  #receive(scan: LaserScan): void {
    if (isSoundScan(scan) && this.#queue.add(scan, toSeconds(scan.header.stamp), scan.header.frame_id))
      this.#release();
  }

  #release(): void {
    const { trail } = this.odometer;
    const timing = this.#parameters.scan_timing;
    const taken = this.#queue.take((scan) => timesOf(scan, timing).end);
    if (!taken) return;
    const { scan, stamp, mount, takenAt } = taken;
    const { perception } = this;
    if (!this.#onObservation || this.#options.isWanted?.() === false) return perception.restart();
    const odomFromBase = trail.at(stamp);
    const sweep = sweepOf(scan, timing, mount, trail, (beams) =>
      perception.interpret(
        beams,
        bodyOf(this.#parameters),
        1 + takenAt,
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
