import type { PoseStamped } from '../../messages/standard.ts';
import { FAILED, type MissedWaypoint, type WaypointStatus } from '../../messages/nav2.ts';
import { errorFields, navigationCodes } from '../shared/error-codes.ts';
import type { Outcome } from '../shared/pose-goal.ts';
import type { Helm, Routine } from './helm.ts';
import { navigateTo } from './navigate.ts';
import { wait, type Progress } from './routines.ts';

export interface WaypointOptions {
  readonly stop_on_failure: boolean;
  /** In milliseconds. */
  readonly waypoint_pause_duration: number;
}

interface Request {
  readonly poses: readonly PoseStamped[];
  readonly number_of_loops?: number;
  readonly goal_index?: number;
}

/** Of the misses on a tour of many loops, the last so many are reported. */
const MAX_MISSES = 1000;

export function waypointStatus(state: number, index: number, pose: PoseStamped): WaypointStatus {
  return { waypoint_status: state, waypoint_index: index, waypoint_pose: pose, error_code: 0, error_msg: '' };
}

/** Stops at each waypoint in turn, and notes those that it misses. */
export class WaypointTour {
  current: number;
  readonly #helm: Helm;
  readonly #request: Request;
  readonly #options: WaypointOptions;
  readonly #misses: { index: number; outcome: Outcome }[] = [];

  constructor(helm: Helm, request: Request, options: WaypointOptions) {
    this.#helm = helm;
    this.#request = request;
    this.#options = options;
    this.current = request.goal_index ?? 0;
  }

  *run(progress: Progress): Routine<Outcome> {
    const { poses, number_of_loops: repeats = 0 } = this.#request;
    if (this.current >= poses.length)
      return { reason: 'bad_goal', message: 'There are no waypoints from goal_index on. Send at least one.' };
    for (let loop = 0, first = this.current; loop <= repeats; loop++, first = 0) {
      for (let index = first; index < poses.length; index++) {
        this.current = index;
        const outcome = yield* navigateTo(this.#helm, poses[index], progress);
        if (outcome.reason !== 'reached') {
          if (this.#misses.push({ index, outcome }) > MAX_MISSES) this.#misses.shift();
          progress.activity = `Missed waypoint ${index}: ${outcome.message}`;
          if (this.#options.stop_on_failure) return { reason: 'missed_waypoint', message: progress.activity };
        }
        yield;
        yield* wait(this.#helm, this.#options.waypoint_pause_duration / 1000);
      }
    }
    return { reason: 'reached', message: `Finished the waypoints, and missed ${this.#misses.length}.` };
  }

  /** In a distribution's own layout. */
  missedFor(distro: string): (number | MissedWaypoint | WaypointStatus)[] {
    return this.#misses.map(({ index, outcome }) => {
      const goal = this.#request.poses[index];
      const error = errorFields(navigationCodes(distro, 9000), outcome);
      if (distro === 'humble') return index;
      return distro === 'jazzy'
        ? { index, goal, error_code: error.error_code }
        : { ...waypointStatus(FAILED, index, goal), ...error };
    });
  }
}
