import { STILL, type Velocity } from '../../math/pose.ts';

/** Seconds for which the navigator's order holds, and a driver's command; and of silence that counts as letting go. */
const [ORDER_LIFETIME, COMMAND_LIFETIME, LET_GO] = [0.35, 0.25, 1];

const isStill = ({ v, w }: Velocity): boolean => v === 0 && w === 0;

/** During assisted teleoperation, a driver's commands go round by the local planner, which knows the map. */
export class AssistedDriver {
  #orderedAt = -Infinity;
  #last = { velocity: STILL, at: -Infinity };
  #isStillPushing = false;

  noteOrder(isAssisted: boolean, time: number): void {
    this.#orderedAt = isAssisted ? time : -Infinity;
  }

  /** Takes a driver's command, and gives what of it goes straight to the guard, if anything does. */
  take(velocity: Velocity, time: number): Velocity | undefined {
    const hasLetGo = isStill(velocity) || time - this.#last.at > LET_GO;
    this.#last = { velocity: Number.isFinite(velocity.v + velocity.w) ? velocity : STILL, at: time };
    this.#isStillPushing = this.#isOn(time) || (this.#isStillPushing && !hasLetGo);
    if (this.#isOn(time)) return undefined;
    // The driver may be pushing against a keep-out zone when the assistance ends.
    return this.#isStillPushing ? STILL : velocity;
  }

  /** What the local planner should aim for. */
  wish(time: number): Velocity {
    return this.#isOn(time) && time - this.#last.at <= COMMAND_LIFETIME ? this.#last.velocity : STILL;
  }

  /** Whether the robot must stand, whatever the local planner still asks for. */
  wantsStop(time: number): boolean {
    return this.#isOn(time) && isStill(this.wish(time));
  }

  #isOn(time: number): boolean {
    return time - this.#orderedAt <= ORDER_LIFETIME;
  }
}
