import { compose, type Pose } from '../../math/pose.ts';
import { frameName, MAP_FRAME } from '../../messages/convert.ts';
import { TFMessage } from '../../messages/standard.ts';
import { resolveName, type RosNode } from '../../ros/node.ts';
import { poseOfMount, type Mount } from '../../perception/beams.ts';
import { TransformTree } from '../../perception/transform-tree.ts';
import type { Odometer } from './odometer.ts';

/** map → odom is trusted for this many seconds after it was last sent, unless it was sent as static. */
const LOCALIZATION_LIFETIME = 1.5;

/**
 * The robot's transforms. A namespaced robot either prefixes its frames and shares /tf, as a TurtleBot3 does,
 * or has a tf topic of its own, as Nav2 expects; this listens to both.
 */
export class Frames {
  /** The topic on which the base sends odom → base, once heard. */
  tfTopic: string | undefined;
  readonly #node: RosNode;
  readonly #odometer: Odometer;
  /** The namespace's own first. */
  readonly #trees: TransformTree[] = [];
  #mapFromOdom: Pose | undefined;
  #localizedAt = -Infinity;
  /** The frames whose place was last sent as static. */
  readonly #staticFrames = new Set<string>();
  #baseHeardAt = -Infinity;

  constructor(node: RosNode, odometer: Odometer) {
    this.#node = node;
    this.#odometer = odometer;
    odometer.onReset(() => (this.#localizedAt = -Infinity));
    const ownTopic = resolveName(node.namespace, 'tf');
    for (const topic of new Set([ownTopic, '/tf'])) {
      const tree = new TransformTree();
      this.#trees.push(tree);
      const receive = ({ transforms }: TFMessage, isStatic = false): void => {
        for (const { header, child_frame_id, transform } of transforms) {
          const child = frameName(child_frame_id);
          tree.set(frameName(header.frame_id), child, transform);
          if (child === odometer.baseFrame && (topic === ownTopic || this.tfTopic !== ownTopic)) {
            this.tfTopic = topic;
            this.#baseHeardAt = node.uptime();
          }
          if (child === odometer.odomFrame && !isStatic && topic === (this.tfTopic ?? '/tf'))
            this.#noteLocalization(tree);
          if (isStatic) this.#staticFrames.add(child);
          else this.#staticFrames.delete(child);
        }
      };
      node.subscribe(TFMessage, topic, { reliable: false, latched: false, depth: 20 }, (message) =>
        receive(message),
      );
      node.subscribe(TFMessage, `${topic}_static`, { reliable: true, latched: true, depth: 100 }, (message) =>
        receive(message, true),
      );
    }
  }

  /** Whether odom → base is being sent. */
  get hearsBase(): boolean {
    return this.#node.uptime() - this.#baseHeardAt < 2;
  }

  /** Where a sensor or other frame sits on the robot. */
  mountOf(frame: string): Mount | undefined {
    for (const tree of this.#trees) {
      const mount = tree.lookupMount(this.#odometer.baseFrame, frameName(frame));
      if (mount) return mount;
    }
    return undefined;
  }

  /** Undefined while no localizer is sending it. */
  get mapFromOdom(): Pose | undefined {
    const { odomFrame } = this.#odometer;
    if (!this.#staticFrames.has(odomFrame))
      return this.#node.uptime() - this.#localizedAt <= LOCALIZATION_LIFETIME ? this.#mapFromOdom : undefined;
    // It is sent once, perhaps before the odometry has named its frame, so it is looked up when needed.
    const mount = this.#trees.map((tree) => tree.lookup(MAP_FRAME, odomFrame)).find(Boolean);
    return mount && poseOfMount(mount);
  }

  /** The robot's latest pose in the map. */
  get mapFromBase(): Pose | undefined {
    const { mapFromOdom } = this;
    const { trail } = this.#odometer;
    return mapFromOdom && !trail.isEmpty ? compose(mapFromOdom, trail.latest) : undefined;
  }

  /** `mapFromFrame` as it is now, for the map, odometry and any frame on the robot. */
  inMap(frame: string): Pose | undefined {
    if (frame === '' || frameName(frame) === MAP_FRAME) return { x: 0, y: 0, yaw: 0 };
    const { mapFromBase } = this;
    const { odomFrame } = this.#odometer;
    if (`/${odomFrame}`.endsWith(`/${frameName(frame)}`)) return this.mapFromOdom;
    const mount = this.mountOf(frame);
    return mapFromBase && mount && compose(mapFromBase, poseOfMount(mount));
  }

  #noteLocalization(tree: TransformTree): void {
    const mount = tree.lookup(MAP_FRAME, this.#odometer.odomFrame);
    if (!mount) return;
    this.#mapFromOdom = poseOfMount(mount);
    this.#localizedAt = this.#node.uptime();
  }
}
