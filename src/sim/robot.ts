import type { Pose } from '../math/pose.ts';
import type { Random } from '../math/random.ts';
import { PoseTrail } from '../perception/pose-trail.ts';
import { Base, type BaseModel } from './base.ts';
import { measureScan, type LidarModel, type LidarMounting } from './lidar.ts';
import { BaseOdometry } from './odometry.ts';
import type { World } from './world.ts';

/** The longest step of the physics, in seconds. */
const STEP = 0.0125;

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

  constructor(setup: RobotSetup) {
    this.setup = setup;
    this.base = new Base(setup.base, setup.start, setup.random);
    this.odometry = new BaseOdometry(this.base, setup.random);
    this.#trail.add(0, setup.start, this.base.velocity);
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

  /** Puts the robot elsewhere. Its odometry notices nothing. */
  carryTo(pose: Pose): void {
    this.base.pose = pose;
    this.#trail.clear();
    this.#trail.add(this.time, pose, this.base.velocity);
  }

  /** The revolution that has just ended. */
  scan(): ReturnType<typeof measureScan> {
    const { lidar, mounting, world, random } = this.setup;
    return measureScan(lidar, mounting, world, (offset) => this.#trail.at(this.time + offset), random);
  }
}
