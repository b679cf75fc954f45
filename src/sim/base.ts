import { advance, clamp, STILL, transformPoint, type Pose, type Velocity } from '../math/pose.ts';
import type { Random } from '../math/random.ts';
import { ContactLog, penetration, reachOfBody, type Body } from './contact.ts';
import type { Faults } from './faults.ts';
import type { Shape } from './shapes.ts';
import type { World } from './world.ts';

export interface BaseModel extends Body {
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

/** A TurtleBot3's body and firmware. It keeps its last command for ever. */
export class Base {
  readonly model: BaseModel;
  /** The truth, for scoring and for the sensors' models. */
  pose: Pose;
  velocity = STILL;
  readonly log = new ContactLog();
  faults: Faults = {};
  motorsOn = true;
  /** The last command as it was received. */
  command = STILL;
  /** Left and right, at the rim: metres as the encoders count them, and m/s. */
  readonly wheelTravel = [0, 0];
  readonly wheelSpeeds = [0, 0];
  readonly #goals = [0, 0];
  readonly #reach: number;
  readonly #sizes: number[];
  readonly #random: Random;
  readonly #inTransit: { due: number; command: Velocity }[] = [];
  #time = 0;

  constructor(model: BaseModel, pose: Pose, random: Random) {
    this.model = model;
    this.pose = pose;
    this.#random = random;
    this.#reach = reachOfBody(model);
    const common = random.gaussian(WHEEL_SIZE_SIGMA * model.slip);
    this.#sizes = [0, 1].map(() => 1 + common + random.gaussian((WHEEL_SIZE_SIGMA / 4) * model.slip));
  }

  get contacts(): number {
    return this.log.contacts;
  }

  get collisions(): number {
    return this.log.collisions;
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
    const { motorGains = [1, 1], encoderGains = [1, 1], motorsSwapped } = this.faults;
    const [left, right] = [0, 1].map((i) => {
      const asked = this.#goals[motorsSwapped ? 1 - i : i] * motorGains[i];
      const goal = this.motorsOn && Math.abs(asked) >= deadBand ? asked : 0;
      const change = (goal - this.wheelSpeeds[i]) * (1 - Math.exp(-seconds / (lag / 2)));
      this.wheelSpeeds[i] += clamp(change, -WHEEL_ACCELERATION * seconds, WHEEL_ACCELERATION * seconds);
      if (goal === 0 && Math.abs(this.wheelSpeeds[i]) < 1e-3) this.wheelSpeeds[i] = 0;
      this.wheelTravel[i] += this.wheelSpeeds[i] * encoderGains[i] * seconds;
      const { traction } = world.floorAt(transformPoint(this.pose, { x: 0, y: (0.5 - i) * wheelSeparation }));
      const grip = this.#sizes[i] + this.#random.gaussian((SLIP_SIGMA * slip) / Math.sqrt(seconds));
      return this.wheelSpeeds[i] * traction * grip;
    });
    this.velocity = { v: (left + right) / 2, w: (right - left) / wheelSeparation };
    this.#move(advance(this.pose, this.velocity, seconds), seconds, world);
  }

  /** Pushing on against something, the wheels turn and the robot stays. */
  #move(next: Pose, seconds: number, world: World): void {
    let deepening = -Infinity;
    let pushed: Shape | undefined;
    for (const shape of world.solidsNear(next, this.#reach)) {
      const depth = penetration(this.model, next, shape);
      const gained = depth > 0 ? depth - penetration(this.model, this.pose, shape) : -Infinity;
      if (gained > deepening) [deepening, pushed] = [gained, shape];
    }
    if (pushed) this.log.note(this.#time, seconds, deepening > CREEP * seconds ? pushed : undefined);
    if (deepening > 0) this.velocity = STILL;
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
}
