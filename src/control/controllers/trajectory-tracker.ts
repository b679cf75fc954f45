import { between, STILL, type Pose, type Velocity } from '../../math/pose.ts';
import { limitVelocity, type RobotLimits } from '../limits.ts';
import { Pid, type PidGains } from './pid.ts';

export interface TrackerGains {
  readonly along: PidGains;
  readonly heading: PidGains;
}

/** A sideways error is steered out over this many metres. */
const MERGE_DISTANCE = 0.3;
/** Feedback may add this share of top speed. More would take the robot off what the planner checked. */
const AUTHORITY = 0.25;

/** Follows a moving reference: its velocity is fed forward, and two PID loops work off the robot-frame error. */
export class TrajectoryTracker {
  readonly #along = new Pid();
  readonly #heading = new Pid();

  reset(): void {
    this.#along.reset();
    this.#heading.reset();
  }

  update(
    reference: { pose: Pose; velocity: Velocity },
    pose: Pose,
    seconds: number,
    gains: TrackerGains,
    limits: RobotLimits,
  ): Velocity {
    const { v, w } = reference.velocity;
    const turnsInPlace = Math.abs(v) < 1e-3;
    if (turnsInPlace) this.#along.reset();
    if (turnsInPlace && Math.abs(w) < 1e-3) {
      this.#heading.reset();
      return STILL;
    }
    const error = between(pose, reference.pose);
    const merge = turnsInPlace ? 0 : Math.sign(v) * Math.atan(error.y / MERGE_DISTANCE);
    const turnSlack = AUTHORITY * limits.maxTurnRate;
    const turnRate = this.#heading.update(
      gains.heading,
      error.yaw + merge,
      seconds,
      w,
      w - turnSlack,
      w + turnSlack,
    );
    if (turnsInPlace) return limitVelocity({ v: 0, w: turnRate }, limits);

    // The loop is told what the wheels have left after turning, or its integral would wind up against them.
    const spare = limits.maxWheelSpeed - (Math.abs(turnRate) * limits.wheelSeparation) / 2;
    const top = Math.max(
      Math.abs(v),
      Math.min(limits.maxSpeed, spare, Math.abs(v) + AUTHORITY * limits.maxSpeed),
    );
    const speed = this.#along.update(gains.along, error.x, seconds, v, v > 0 ? 0 : -top, v > 0 ? top : 0);
    return limitVelocity({ v: speed, w: turnRate }, limits);
  }
}
