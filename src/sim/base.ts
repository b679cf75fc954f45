import {
  advance,
  clamp,
  norm,
  STILL,
  transformPoint,
  type Point,
  type Pose,
  type Velocity,
} from '../math/pose.ts';
import type { Random } from '../math/random.ts';
import type { World } from './world.ts';

export interface BaseModel {
  readonly radius: number;
  /** The body's corners that stick out of that circle, in the base frame. */
  readonly corners: readonly Point[];
  readonly wheelSeparation: number;
  /** The firmware clamps v and w to these, each by itself. */
  readonly clamp: Velocity;
  /** A servo ignores a goal above this, in m/s, and keeps its last one. */
  readonly maxWheelSpeed: number;
  /** Seconds from a command to the wheels' answer. */
  readonly lag: number;
  /** A wheel asked for less than this, in m/s, stands still. */
  readonly deadBand: number;
  /** Scales the wheels' errors: 1 for a hard floor. */
  readonly slip: number;
}

/** Each wheel's size is off by this share, and each step slips by this share per √s. */
const WHEEL_SIZE_SIGMA = 0.01;
const SLIP_SIGMA = 0.004;
const WHEEL_ACCELERATION = 2.5;
/** Slower than this, in m/s, the robot counts as standing. */
const CREEP = 0.01;
/** Seconds without touching after which the next touch counts as a new contact. */
const CONTACT_GAP = 0.5;

/** A TurtleBot3's body and firmware. It keeps its last command for ever. */
export class Base {
  readonly model: BaseModel;
  /** The truth, for scoring and for the sensors' models. */
  pose: Pose;
  velocity = STILL;
  contacts = 0;
  /** The contacts that began with the robot moving into what it touched. */
  collisions = 0;
  motorsOn = true;
  /** The last command as it was received. */
  command = STILL;
  /** Left and right, in metres and m/s at the rim, as the encoders count them. */
  readonly wheelTravel = [0, 0];
  readonly wheelSpeeds = [0, 0];
  readonly #goals = [0, 0];
  readonly #reach: number;
  readonly #sizes: number[];
  readonly #random: Random;
  readonly #inTransit: { due: number; command: Velocity }[] = [];
  #time = 0;
  #touchedAt = -Infinity;

  constructor(model: BaseModel, pose: Pose, random: Random) {
    this.model = model;
    this.pose = pose;
    this.#random = random;
    this.#reach = Math.max(model.radius, ...model.corners.map(({ x, y }) => norm(x, y))) + 0.001;
    const common = random.gaussian(WHEEL_SIZE_SIGMA * model.slip);
    this.#sizes = [0, 1].map(() => 1 + common + random.gaussian((WHEEL_SIZE_SIGMA / 4) * model.slip));
  }

  /** Half of the lag is delay on the way to the servos, and half is their own response. */
  drive(command: Velocity): void {
    if (!Number.isFinite(command.v + command.w)) return;
    this.command = command;
    this.#inTransit.push({ due: this.#time + this.model.lag / 2, command });
  }

  /** At once, as only a simulation that is reset can. */
  halt(): void {
    this.velocity = STILL;
    this.#inTransit.length = 0;
    this.#goals.fill(0);
    this.wheelSpeeds.fill(0);
  }

  step(seconds: number, world: World): void {
    const { lag, deadBand, slip, wheelSeparation } = this.model;
    this.#time += seconds;
    while (this.#inTransit.length > 0 && this.#inTransit[0].due < this.#time)
      this.#obey(this.#inTransit.splice(0, 1)[0].command);
    const [left, right] = this.#goals.map((asked, i) => {
      const goal = this.motorsOn && Math.abs(asked) >= deadBand ? asked : 0;
      const change = (goal - this.wheelSpeeds[i]) * (1 - Math.exp(-seconds / (lag / 2)));
      this.wheelSpeeds[i] += clamp(change, -WHEEL_ACCELERATION * seconds, WHEEL_ACCELERATION * seconds);
      if (goal === 0 && Math.abs(this.wheelSpeeds[i]) < 1e-3) this.wheelSpeeds[i] = 0;
      this.wheelTravel[i] += this.wheelSpeeds[i] * seconds;
      return (
        this.wheelSpeeds[i] *
        (this.#sizes[i] + this.#random.gaussian((SLIP_SIGMA * slip) / Math.sqrt(seconds)))
      );
    });
    this.velocity = { v: (left + right) / 2, w: (right - left) / wheelSeparation };
    const next = advance(this.pose, this.velocity, seconds);
    const overlap = this.#overlap(next, world);
    if (overlap > 0) {
      if (this.#time - this.#touchedAt > CONTACT_GAP) {
        this.contacts++;
        if (overlap - this.#overlap(this.pose, world) > CREEP * seconds) this.collisions++;
      }
      this.#touchedAt = this.#time;
    }
    // Pushing on, the wheels turn and the robot stays.
    if (overlap > 0 && overlap > this.#overlap(this.pose, world)) this.velocity = STILL;
    else this.pose = next;
  }

  #obey(command: Velocity): void {
    const { clamp: top, wheelSeparation, maxWheelSpeed } = this.model;
    const v = clamp(Math.trunc(command.v * 100) / 100, -top.v, top.v);
    const w = clamp(Math.trunc(command.w * 100) / 100, -top.w, top.w);
    [v - (w * wheelSeparation) / 2, v + (w * wheelSeparation) / 2].forEach((goal, i) => {
      if (Math.abs(goal) <= maxWheelSpeed + 1e-9) this.#goals[i] = goal;
    });
  }

  /** Positive when the body touches something. */
  #overlap(pose: Pose, world: World): number {
    const { radius, corners } = this.model;
    const clearance = world.clearance(pose, this.#reach);
    if (clearance >= this.#reach) return 0;
    const cornersIn = corners.filter(
      (corner) => world.clearance(transformPoint(pose, corner), 0.001) === 0,
    ).length;
    return Math.max(0, radius - clearance) + 0.001 * cornersIn;
  }
}
