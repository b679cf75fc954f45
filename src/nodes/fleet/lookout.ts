import { Recognition, type Glimpse } from '../../fleet/recognition.ts';
import { diagonal, rowsOf } from '../../math/matrix3.ts';
import { distance, norm } from '../../math/pose.ts';
import { toCovariance, toHeader, toPoseWithCovariance, toTwist } from '../../messages/convert.ts';
import { Odometry } from '../../messages/standard.ts';
import { RELIABLE, type Publisher, type RosNode } from '../../ros/node.ts';
import { smallThings } from '../../perception/movers.ts';
import type { Odometer } from '../inputs/odometer.ts';
import type { Observation } from '../../perception/perception.ts';
import type { Radio } from './radio.ts';

const MAX_THINGS = 8;
/** Seconds between sightings of one teammate. Closer together, their errors would not be independent. */
const PERIOD = 1;

/** Recognizes teammates in the lidar's scans, and publishes them on `sightings` as any other detector would. */
export class Lookout {
  readonly #node: RosNode;
  readonly #radio: Radio;
  readonly #odometer: Odometer;
  readonly #sightings: Publisher<Odometry>;
  readonly #recognition = new Recognition();
  readonly #sightedAt = new Map<string, number>();
  #glimpses: (Glimpse & { stamp: number })[] = [];

  constructor(node: RosNode, radio: Radio, odometer: Odometer) {
    this.#node = node;
    this.#radio = radio;
    this.#odometer = odometer;
    this.#sightings = node.publisher(Odometry, 'sightings', RELIABLE);
    radio.on(['glimpse'], (theirs, name) => this.#compare(theirs, name));
  }

  /** `width` is the most that a teammate can measure across. */
  look({ stamp, sweep, odomFromBase: pose }: Observation, width: number): void {
    const things = smallThings(sweep, pose, width)
      .sort((a, b) => distance(a, pose) - distance(b, pose))
      .slice(0, MAX_THINGS);
    const glimpse = { time: stamp - this.#odometer.now() + this.#node.now(), pose, things };
    this.#glimpses = [...this.#glimpses.slice(-20), { ...glimpse, stamp }];
    if (things.length > 0) this.#radio.send({ kind: 'glimpse', ...glimpse });
  }

  #compare(theirs: Glimpse, name: string): void {
    const ours = this.#glimpses
      .toSorted((a, b) => Math.abs(a.time - theirs.time) - Math.abs(b.time - theirs.time))
      .at(0);
    const pose = ours && this.#recognition.compare(ours, name, theirs);
    if (!pose || Math.abs(ours.time - (this.#sightedAt.get(name) ?? -Infinity)) < PERIOD) return;
    this.#sightedAt.set(name, ours.time);
    // Both robots report the same meeting, and their scans are a moment apart.
    const [position, yaw] = [0.06 ** 2, 0.03 ** 2 + (0.08 / norm(pose.x, pose.y)) ** 2];
    this.#sightings.publish({
      ...toPoseWithCovariance(
        toHeader(ours.stamp, this.#odometer.baseFrame),
        pose,
        rowsOf(diagonal(position, position, yaw)),
      ),
      child_frame_id: name,
      twist: { twist: toTwist({ v: 0, w: 0 }), covariance: toCovariance([], []) },
    });
  }
}
