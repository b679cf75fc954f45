import type { Point } from '../math/pose.ts';
import type { NavigationContext, Progress, Route, Routine } from './context.ts';
import type { Itinerary } from './itinerary.ts';
import type { Outcome } from './outcome.ts';
import type { Reason } from './reasons.ts';

/** What a recovery works with. */
export interface RecoveryContext {
  readonly context: NavigationContext;
  readonly failure: Outcome;
  readonly progress: Progress;
  /** Absent while the robot only drives to settle its pose. */
  readonly itinerary?: Itinerary;
  /** Whether the robot has followed a route on this trip. */
  readonly hasRoute: boolean;
  /** Keeps off some base-frame points from now on. `isFelt` tells that the robot ran into them. */
  avoid(points: readonly Point[], isFelt: boolean): void;
}

/** Something to try when a drive has failed. */
export interface Recovery {
  /** What the status says meanwhile, such as `Backing up`. */
  readonly doing: string;
  /** Whether a new goal must wait for it. */
  readonly isUrgent?: boolean;
  /** Gives undefined to plan again, a route if it came by one, or the failure to end the goal with. */
  run(situation: RecoveryContext): Routine<Route | Outcome | undefined>;
}

/** What to try for each cause: one recovery after each failure, in turn. Any other cause ends the goal. */
export type RecoveryTable = Readonly<Partial<Record<Reason, readonly Recovery[]>>>;
