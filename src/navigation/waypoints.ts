import type { NavigationContext, Progress, Routine } from './context.ts';
import { Itinerary, type Destination } from './itinerary.ts';
import { wait } from './motions.ts';
import { navigate } from './navigate.ts';
import type { Outcome } from './outcome.ts';
import type { RecoveryTable } from './recovery.ts';

export interface WaypointOptions {
  readonly stop_on_failure: boolean;
  /** In milliseconds. */
  readonly waypoint_pause_duration: number;
}

/** Hears of each leg of a tour. */
export interface TourListener {
  onBegin(index: number): void;
  onEnd(outcome: Outcome): void;
}

/** Of the misses on a tour of many loops, the last so many are reported. */
const MAX_MISSES = 1000;

/** Stops at each waypoint in turn, and notes those that it misses. */
export class WaypointTour {
  current: number;
  readonly misses: { index: number; outcome: Outcome }[] = [];
  readonly #waypoints: readonly Destination[];
  readonly #repeats: number;
  readonly #listener: TourListener | undefined;
  /** The furthest that the robot has stopped from a waypoint for lack of room, in metres. */
  #offset = 0;

  /** It begins at the waypoint `first`, and then goes round `repeats` more times. */
  constructor(waypoints: readonly Destination[], first = 0, repeats = 0, listener?: TourListener) {
    this.#listener = listener;
    this.#waypoints = waypoints;
    this.#repeats = repeats;
    this.current = first;
  }

  *run(
    context: NavigationContext,
    options: WaypointOptions,
    progress: Progress,
    recoveries?: RecoveryTable,
  ): Routine<Outcome> {
    const waypoints = this.#waypoints;
    if (this.current >= waypoints.length)
      return { reason: 'bad_goal', message: 'There are no waypoints from goal_index on. Send at least one.' };
    for (let loop = 0, first = this.current; loop <= this.#repeats; loop++, first = 0) {
      for (let index = first; index < waypoints.length; index++) {
        this.current = index;
        this.#listener?.onBegin(index);
        const outcome = yield* navigate(context, new Itinerary(waypoints[index]), progress, recoveries);
        this.#listener?.onEnd(outcome);
        this.#offset = Math.max(this.#offset, outcome.offset ?? 0);
        if (outcome.reason === 'plugin_failed') return outcome;
        if (outcome.reason !== 'reached') {
          if (this.misses.push({ index, outcome }) > MAX_MISSES) this.misses.shift();
          progress.activity = `Missed waypoint ${index}: ${outcome.message}`;
          if (options.stop_on_failure) return { reason: 'missed_waypoint', message: progress.activity };
        }
        yield;
        yield* wait(context, options.waypoint_pause_duration / 1000);
      }
    }
    const message = `Finished the waypoints, and missed ${this.misses.length}.`;
    if (this.#offset === 0) return { reason: 'reached', message };
    const near = `Where it had no room, the robot stopped up to ${this.#offset.toFixed(2)} m from a waypoint.`;
    return { reason: 'reached', message: `${message} ${near}`, offset: this.#offset };
  }
}
