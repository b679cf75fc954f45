import { Floor } from '../../exploration/floor.ts';
import { findRefuge } from '../../fleet/refuge.ts';
import type { Grid } from '../../maps/grid.ts';
import type { Job } from '../../math/job.ts';
import { distance, type Point } from '../../math/pose.ts';
import type { Cancel, RosNode } from '../../ros/node.ts';
import { NAVIGATOR_STATUS } from '../../messages/channels.ts';
import type { Frames } from '../inputs/frames.ts';
import { subscribeToMap } from '../inputs/map-topic.ts';
import { StatusListener } from '../../ros/status.ts';
import type { Radio } from './radio.ts';

/** Seconds between claims, and for which one holds. */
const PERIOD = 0.5;
const LIFETIME = 2;
/** Robots are in each other's way within this many metres. */
const NEAR = 3.5;

/** When two robots block each other, the one whose name comes later makes way. */
export class Traffic {
  /** Where to wait while a teammate passes. */
  refuge: Point | undefined;
  readonly #node: RosNode;
  readonly #claims = new Map<string, { pose: Point; goal: Point; at: number }>();
  #map: Grid | undefined;
  #yieldingTo: string | undefined;
  #cancel: Cancel | undefined;
  #hasNeighbour = false;

  constructor(node: RosNode, radio: Radio, frames: Frames, radius: () => number) {
    this.#node = node;
    const navigator = new StatusListener(node, NAVIGATOR_STATUS);
    subscribeToMap(node, (map) => (this.#map = map));
    radio.on(['claim'], (claim, name) => this.#claims.set(name, { ...claim, at: node.uptime() }));
    node.every(PERIOD, () => {
      for (const [name, { at }] of this.#claims) if (node.uptime() - at > LIFETIME) this.#claims.delete(name);
      const [status, pose] = [navigator.current, frames.mapFromBase];
      const { destination_x: x = NaN, destination_y: y = NaN } = status ?? {};
      const isTroubled = pose && status?.ready && status.recoveries > 0 && Number.isFinite(x + y);
      if (!isTroubled) return this.#resume();
      radio.send({ kind: 'claim', pose: { x: pose.x, y: pose.y }, goal: { x, y } });
      const near = [...this.#claims].filter(([, claim]) => distance(claim.pose, pose) < NEAR);
      this.#hasNeighbour = near.length > 0;
      if (this.#yieldingTo !== undefined)
        return this.#hasPassed(this.#yieldingTo) ? this.#resume() : undefined;
      const senior = near.find(([name]) => name < radio.name);
      if (senior && this.#map)
        this.#cancel ??= node.work(
          this.#makeWay(this.#map, pose, ...senior, radius()),
          () => (this.#cancel = undefined),
        );
    });
  }

  /** Whether a teammate nearby is held up too, so that waiting will help. */
  get isWorthWaiting(): boolean {
    return this.#hasNeighbour;
  }

  *#makeWay(
    map: Grid,
    pose: Point,
    name: string,
    claim: { pose: Point; goal: Point },
    radius: number,
  ): Job<void> {
    const refuge = yield* findRefuge(yield* Floor.of(map, radius, pose, false), claim, radius);
    if (!refuge || distance(refuge, pose) < 0.15) return;
    [this.refuge, this.#yieldingTo] = [refuge, name];
    this.#node.log.info(`Making way for ${name}.`);
  }

  #hasPassed(name: string): boolean {
    const [claim, { refuge }] = [this.#claims.get(name), this];
    return !claim || !refuge || distance(claim.pose, claim.goal) < distance(refuge, claim.goal) - 0.5;
  }

  #resume(): void {
    this.#cancel?.();
    [this.refuge, this.#yieldingTo, this.#cancel, this.#hasNeighbour] = [
      undefined,
      undefined,
      undefined,
      false,
    ];
  }
}
