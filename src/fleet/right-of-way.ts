import { Floor } from '../exploration/floor.ts';
import { findRefuge } from './refuge.ts';
import type { Grid } from '../maps/grid.ts';
import type { Job } from '../math/job.ts';
import { distance, type Point } from '../math/pose.ts';
import type { Runtime } from '../math/runtime.ts';

/** Seconds between claims, and for which one holds. */
export const CLAIM_PERIOD = 0.5;
const LIFETIME = 2;
/** Robots are in each other's way within this many metres. */
const NEAR = 3.5;

/** What a robot tells while it is held up: where it is and where it wants to go, in the map. */
export interface Claim {
  readonly pose: Point;
  readonly goal: Point;
}

/** When two robots block each other, the one whose name comes later makes way. */
export class RightOfWay {
  map: Grid | undefined;
  /** Where to wait while a teammate passes. */
  refuge: Point | undefined;
  readonly #runtime: Runtime;
  readonly #name: string;
  readonly #claims = new Map<string, Claim & { at: number }>();
  #yieldingTo: string | undefined;
  #cancel: (() => void) | undefined;
  #hasNeighbour = false;

  constructor(runtime: Runtime, name: string) {
    this.#runtime = runtime;
    this.#name = name;
  }

  receive(name: string, claim: Claim): void {
    this.#claims.set(name, { ...claim, at: this.#runtime.uptime() });
  }

  /** Call it every CLAIM_PERIOD, with this robot's claim while it is held up. `radius` is the body's, in metres. */
  update(own: Claim | undefined, radius: number): void {
    const now = this.#runtime.uptime();
    for (const [name, { at }] of this.#claims) if (now - at > LIFETIME) this.#claims.delete(name);
    if (!own) return this.#resume();
    const near = [...this.#claims].filter(([, claim]) => distance(claim.pose, own.pose) < NEAR);
    this.#hasNeighbour = near.length > 0;
    if (this.#yieldingTo !== undefined) return this.#hasPassed(this.#yieldingTo) ? this.#resume() : undefined;
    const prior = near.find(([name]) => name < this.#name);
    if (prior && this.map)
      this.#cancel ??= this.#runtime.work(
        this.#makeWay(this.map, own.pose, ...prior, radius),
        () => (this.#cancel = undefined),
      );
  }

  /** Whether a teammate nearby is held up too, so that waiting will help. */
  get isWorthWaiting(): boolean {
    return this.#hasNeighbour;
  }

  *#makeWay(map: Grid, pose: Point, name: string, claim: Claim, radius: number): Job<void> {
    const refuge = yield* findRefuge(yield* Floor.of(map, radius, pose, false), claim, radius);
    if (!refuge || distance(refuge, pose) < 0.15) return;
    [this.refuge, this.#yieldingTo] = [refuge, name];
    this.#runtime.log.info(`Making way for ${name}.`);
  }

  #hasPassed(name: string): boolean {
    const [claim, { refuge }] = [this.#claims.get(name), this];
    return !claim || !refuge || distance(claim.pose, claim.goal) < distance(refuge, claim.goal) - 0.5;
  }

  #resume(): void {
    this.#cancel?.();
    this.refuge = this.#yieldingTo = this.#cancel = undefined;
    this.#hasNeighbour = false;
  }
}
