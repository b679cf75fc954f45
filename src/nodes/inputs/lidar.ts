import type { Point, Pose } from '../../math/pose.ts';
import { toSeconds } from '../../messages/convert.ts';
import { isSoundScan, sweepOf, timesOf } from '../../messages/laser-scan.ts';
import { LaserScan } from '../../messages/standard.ts';
import type { MappedRanges } from '../../perception/dead-sectors.ts';
import { Perception, type Observation } from '../../perception/perception.ts';
import { ScanQueue, type ScanFault } from '../../perception/scan-queue.ts';
import { BEST_EFFORT, resolveName, type RosNode } from '../../ros/node.ts';
import type { ValuesOf } from '../../ros/parameters.ts';
import { bodyOf, type SENSING_PARAMETERS } from '../parameters/robot.ts';
import type { Frames } from './frames.ts';
import type { Odometer } from './odometer.ts';

export interface LidarOptions {
  /** See Perception. */
  readonly doubtsSilence?: boolean;
  /** Scans are interpreted only while this holds. */
  isWanted?(): boolean;
  /** What the map promises the lidar. */
  expect?(odomFromBase: Pose, lidarInBase: Point): MappedRanges | undefined;
}

interface Robot {
  readonly odometer: Odometer;
  readonly frames: Frames;
  readonly parameters: ValuesOf<typeof SENSING_PARAMETERS>;
}

/** One lidar's topic. Each scan is placed, corrected for the motion during its sweep, and interpreted. */
export class Lidar {
  /** The full name. */
  readonly topic: string;
  readonly perception: Perception;
  readonly queue: ScanQueue<LaserScan>;

  constructor(
    node: RosNode,
    topic: string,
    { odometer, frames, parameters }: Robot,
    onObservation?: (observation: Observation) => void,
    options: LidarOptions = {},
  ) {
    this.topic = resolveName(node.namespace, topic);
    const perception = (this.perception = new Perception(options.doubtsSilence));
    const queue = (this.queue = new ScanQueue<LaserScan>({
      odometry: odometer,
      uptime: () => node.uptime(),
      mountOf: (frame) => frames.mountOf(frame),
    }));
    const release = (): void => {
      const timing = parameters.scan_timing;
      const taken = queue.take((scan) => timesOf(scan, timing).end);
      if (!taken) return;
      if (!onObservation || options.isWanted?.() === false) return perception.restart();
      const { scan, stamp, mount, takenAt } = taken;
      const odomFromBase = odometer.trail.at(stamp);
      const sweep = sweepOf(scan, timing, mount, odometer.trail, (beams) =>
        perception.interpret(
          beams,
          bodyOf(parameters),
          1 + takenAt,
          options.expect?.(odomFromBase, beams.lidar),
        ),
      );
      onObservation({
        stamp,
        sweep,
        odomFromBase,
        sight: perception.sight,
        retraction: perception.retraction,
      });
    };
    odometer.onUpdate(release);
    odometer.onReset(() => {
      queue.reset();
      perception.restart();
    });
    node.subscribe(LaserScan, topic, BEST_EFFORT, (scan) => {
      if (isSoundScan(scan) && queue.add(scan, toSeconds(scan.header.stamp), scan.header.frame_id)) release();
    });
  }

  /** Why there is no recent scan, if there is none. */
  get silence(): ScanFault | undefined {
    return this.queue.isFresh ? undefined : this.queue.diagnose(this.topic);
  }
}
