import { PoseWithCovarianceStamped } from '../../messages/standard.ts';
import type { Fault } from '../../navigation/outcome.ts';
import type { Observation } from '../../perception/perception.ts';
import { blindnessOf } from '../../perception/scan-queue.ts';
import { RELIABLE, resolveName, type RosNode } from '../../ros/node.ts';
import type { ValuesOf } from '../../ros/parameters.ts';
import { topicsIn, type SENSING_PARAMETERS } from '../parameters/robot.ts';
import { Frames } from './frames.ts';
import { Lidar, type LidarOptions } from './lidar.ts';
import { Odometer } from './odometer.ts';

const ODOMETRY_PERIOD = 0.05;

/** Brings odometry, transforms and scans together. */
export class ScanSynchronizer {
  readonly odometer: Odometer;
  readonly frames: Frames;
  readonly scanTopic: string;
  readonly odomTopic: string;
  /** The main one first. */
  readonly #lidars: readonly Lidar[];

  /** A node that has the parameter `obstacle_scan_topics` gets those lidars' observations too. `options` are for the main one. */
  constructor(
    node: RosNode,
    parameters: ValuesOf<typeof SENSING_PARAMETERS> & { readonly obstacle_scan_topics?: string },
    onObservation?: (observation: Observation) => void,
    options: LidarOptions = {},
  ) {
    this.scanTopic = parameters.scan_topic;
    this.odomTopic = parameters.odom_topic;
    this.odometer = new Odometer(node, parameters.odom_topic);
    this.frames = new Frames(node, this.odometer);
    const robot = { odometer: this.odometer, frames: this.frames, parameters };
    const topics = [this.scanTopic, ...topicsIn(parameters.obstacle_scan_topics ?? '')];
    const fullNames = topics.map((topic) => resolveName(node.namespace, topic));
    this.#lidars = topics
      .filter((topic, i) => fullNames.indexOf(resolveName(node.namespace, topic)) === i)
      .map((topic, lidar) =>
        lidar === 0
          ? new Lidar(node, topic, robot, onObservation, options)
          : new Lidar(node, topic, robot, (observation) => onObservation?.({ ...observation, lidar })),
      );
    if (onObservation)
      node.subscribe(PoseWithCovarianceStamped, 'initialpose', RELIABLE, () =>
        this.#lidars.forEach(({ perception }) => perception.forgetExpectations()),
      );
  }

  /** By how many seconds the odometry is older than it should be: by its own stamps, or by the scans that outrun it. */
  get lateness(): number {
    return Math.max(this.odometer.age - ODOMETRY_PERIOD, this.#lidars[0].queue.lead);
  }

  /** Why what the robot knows of its surroundings cannot be acted on, if so. */
  fault(): Fault | undefined {
    let fault = this.odometer.fault();
    for (const [i, { silence, perception, topic }] of this.#lidars.entries())
      fault ??= silence ?? blindnessOf(perception.sight, i === 0 ? undefined : topic);
    return fault;
  }

  /** The odometry's fault and the lidars'. Without odometry no scan is usable, so only silence counts against those. */
  faults(): Fault[] {
    const odometry = this.odometer.fault();
    const scans = this.#lidars.flatMap(({ silence }) => silence ?? []);
    return odometry ? [odometry, ...scans.filter(({ code }) => code === 'no_scan')] : scans;
  }
}
