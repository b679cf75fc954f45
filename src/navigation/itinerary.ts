import { distance, wrapAngle, type Point, type Pose } from '../math/pose.ts';
import type { Outcome } from './outcome.ts';

/** Gives map-frame goals, or why there are none. It is asked once the robot's pose is known. */
export type Destination = () => Pose[] | Outcome;

/** A goal that has moved by more than this many metres is a new trip, with a fresh start. */
const NEW_TRIP = 0.5;
/** Metres within which a route leads to a goal itself, and within which a goal that is sent again is the same. */
const [ON_ROUTE, SAME_PLACE] = [0.001, 0.015];

/** The goals still to be passed. Someone may replace them at any time, even many times a second. */
export class Itinerary {
  /** Each is taken off as it is passed. */
  goals: Pose[] = [];
  /** Counts the new trips. */
  trips = 0;
  #pending: Destination | undefined;
  #tripEnd: Pose | undefined;
  /** Where the last route leads in place of the goals at which the robot cannot stand. */
  #standIns: { goal: Point; place: Point }[] = [];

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
    return isNear(this.goals[this.goals.length - 1], pose, metres, radians);
  }

  /** Likewise for the place that the robot aims at for the sake of its last goal. */
  aimsAt(pose: Pose, metres: number, radians: number): boolean {
    return isNear(this.aimFor(this.goals[this.goals.length - 1]), pose, metres, radians);
  }

  /** The goal itself, unless the planner has moved it within its tolerance. */
  aimFor(goal: Pose): Pose {
    const standIn = this.#standIns.find((one) => distance(one.goal, goal) <= SAME_PLACE);
    return standIn ? { x: standIn.place.x, y: standIn.place.y, yaw: goal.yaw } : goal;
  }

  /** Learns from a path that was planned through some goals which of them the planner has moved. */
  noteRoute(goals: readonly Pose[], path: readonly Point[]): void {
    let passed = 0;
    this.#standIns = goals.flatMap((goal, i) => {
      let nearest = path.length - 1;
      for (let k = passed; i < goals.length - 1 && k < path.length; k++) {
        if (distance(path[k], goal) < distance(path[nearest], goal)) nearest = k;
        if (distance(path[k], goal) > ON_ROUTE) continue;
        passed = k;
        return [];
      }
      return distance(path[nearest], goal) > ON_ROUTE ? { goal, place: path[nearest] } : [];
    });
  }
}

function isNear(a: Pose, b: Pose, metres: number, radians: number): boolean {
  return distance(a, b) <= metres && Math.abs(wrapAngle(a.yaw - b.yaw)) <= radians;
}
