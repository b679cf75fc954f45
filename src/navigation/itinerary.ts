import { distance, wrapAngle, type Pose } from '../math/pose.ts';
import type { Outcome } from './outcome.ts';

/** Gives map-frame goals, or why there are none. It is asked once the robot's pose is known. */
export type Destination = () => Pose[] | Outcome;

/** A goal that has moved by more than this many metres is a new trip, with a fresh start. */
const NEW_TRIP = 0.5;

/** The goals still to be passed. Someone may replace them at any time, even many times a second. */
export class Itinerary {
  /** Each is taken off as it is passed. */
  goals: Pose[] = [];
  /** Counts the new trips. */
  trips = 0;
  #pending: Destination | undefined;
  #tripEnd: Pose | undefined;

  constructor(destination: Destination) {
    this.#pending = destination;
  }

  replace(destination: Destination): void {
    this.#pending = destination;
  }

  /** Takes up the newest goals. Gives the reason if they are unusable. */
  refresh(): Outcome | undefined {
    const goals = this.#pending?.();
    this.#pending = undefined;
    if (!Array.isArray(goals)) return goals;
    this.goals = goals;
    const end = goals[goals.length - 1];
    if (!this.#tripEnd || distance(end, this.#tripEnd) > NEW_TRIP)
      [this.#tripEnd, this.trips] = [end, this.trips + 1];
    return undefined;
  }

  /** Whether its last goal is within some metres and radians of a pose. */
  endsAt(pose: Pose, metres: number, radians: number): boolean {
    const end = this.goals[this.goals.length - 1];
    return distance(end, pose) <= metres && Math.abs(wrapAngle(end.yaw - pose.yaw)) <= radians;
  }
}
