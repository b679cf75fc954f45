import { between, clamp, compose, STILL, type Pose, type Velocity } from '../../math/pose.ts';
import { arcTrajectory, sampleTrajectory, type Trajectory } from './trajectory.ts';

/** How far the reference may stray from the robot: metres along, metres across, radians. */
const LEASH = { x: 0.01, y: 0.003, yaw: 0.05 };

/**
 * The trajectory that the tracker follows, renewed in each control period. Each piece starts where the last one
 * had got to, so that lasting errors (a weak motor, a dead band) stay visible to the tracker's integral. A short
 * leash keeps it by the real robot, so that what is checked for collisions is what is driven.
 */
export class Reference {
  #trajectory: Trajectory | undefined;
  #velocity: Velocity | undefined;

  /** Where the next piece starts, given where the robot is expected to be at that time. */
  start(time: number, expected: Pose, measured: Velocity): { pose: Pose; velocity: Velocity } {
    if (!this.#trajectory || !this.#velocity)
      return {
        pose: expected,
        velocity: Math.abs(measured.v) + Math.abs(measured.w) < 0.05 ? STILL : measured,
      };
    if (this.#velocity.v === 0 && this.#velocity.w === 0) return { pose: expected, velocity: STILL };
    const lead = between(expected, sampleTrajectory(this.#trajectory, time).pose);
    const sliding = this.#velocity.v === 0 ? 0 : 1;
    const pose = compose(expected, {
      x: sliding * clamp(lead.x, -LEASH.x, LEASH.x),
      y: sliding * clamp(lead.y, -LEASH.y, LEASH.y),
      yaw: clamp(lead.yaw, -LEASH.yaw, LEASH.yaw),
    });
    return { pose, velocity: this.#velocity };
  }

  extend(time: number, start: Pose, velocity: Velocity, seconds: number): Trajectory {
    this.#velocity = velocity;
    return (this.#trajectory = arcTrajectory(time, start, velocity, seconds));
  }

  clear(): void {
    this.#trajectory = this.#velocity = undefined;
  }
}
