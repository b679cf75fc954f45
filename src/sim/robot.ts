import { transformPoint, type Pose } from '../math/pose.ts';
import type { Random } from '../math/random.ts';
import { PoseTrail } from '../perception/pose-trail.ts';
import { Base, type BaseModel } from './base.ts';
import type { Faults } from './faults.ts';
import type { LidarModel } from './lidar.ts';
import { measureScan, type LidarMounting } from './scan.ts';
import { BaseOdometry } from './odometry.ts';
import type { World } from './world.ts';

/** The longest step of the physics, in seconds. */
const STEP = 0.0125;
/** The caster is this share of the body's radius behind the axle. */
const CASTER = 0.8;

export interface RobotSetup {
  readonly world: World;
  readonly base: BaseModel;
  readonly lidar: LidarModel;
  readonly mounting: LidarMounting;
  readonly start: Pose;
  readonly random: Random;
}

/** A body and its sensors, in a world. */
export class SimulatedRobot {
  readonly setup: RobotSetup;
  readonly base: Base;
  readonly odometry: BaseOdometry;
  time = 0;
  readonly #trail = new PoseTrail(1);
  readonly #rangeBias: number;
  #lastScan: ReturnType<typeof measureScan> | undefined;

  constructor(setup: RobotSetup) {
    this.setup = setup;
    this.base = new Base(setup.base, setup.start, setup.random);
    this.odometry = new BaseOdometry(this.base, setup.random);
    this.#rangeBias = setup.random.gaussian(setup.lidar.noise.biasSigma);
    this.#trail.add(0, setup.start, this.base.velocity);
  }

  get faults(): Faults {
    return this.base.faults;
  }

  set faults(faults: Faults) {
    this.base.faults = faults;
  }

  advanceTo(time: number): void {
    const steps = Math.ceil((time - this.time) / STEP - 1e-4);
    const seconds = (time - this.time) / steps;
    for (let i = 0; i < steps; i++) {
      this.time += seconds;
      this.setup.world.step(seconds);
      this.base.step(seconds, this.setup.world);
      this.odometry.step(seconds);
      this.#trail.add(this.time, this.base.pose, this.base.velocity);
    }
  }

  /** The true pose at a time within the last second. */
  poseAt(time: number): Pose {
    return this.#trail.at(time);
  }

  /** Puts the robot elsewhere. Its odometry notices nothing. */
  carryTo(pose: Pose): void {
    this.base.pose = pose;
    this.#trail.clear();
    this.#trail.add(this.time, pose, this.base.velocity);
  }

  /** The revolution that has just ended. */
  scan(): ReturnType<typeof measureScan> {
    const { lidar, mounting, world, random } = this.setup;
    if (this.faults.frozen && this.#lastScan) return this.#lastScan;
    const poseAt = (offset: number): Pose => this.poseAt(this.time + offset);
    const faults = { ...this.faults, tilt: this.#pitch() ?? this.faults.tilt };
    return (this.#lastScan = measureScan(lidar, mounting, world, poseAt, random, faults, this.#rangeBias));
  }

  /** The same from a second, sound lidar, this many metres above the floor. */
  scanAt(height: number): ReturnType<typeof measureScan> {
    const { lidar, mounting, world, random } = this.setup;
    return measureScan(
      lidar,
      { ...mounting, height },
      world,
      (offset) => this.poseAt(this.time + offset),
      random,
    );
  }

  /** On a threshold the body tips back, and then forward. */
  #pitch(): Faults['tilt'] {
    const { pose, model } = this.base;
    const { world } = this.setup;
    const span = CASTER * model.radius;
    const rise = world.floorAt(transformPoint(pose, { x: -span, y: 0 })).height - world.floorAt(pose).height;
    return rise === 0 ? undefined : { towards: 0, angle: Math.atan(rise / span) };
  }
}
