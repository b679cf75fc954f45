import type { Gaussian } from '../localization/fusion/kalman.ts';
import { distance, wrapAngle, type Point, type Pose } from '../math/pose.ts';

/** A robot's odometry as running totals. Any two give the motion between them, so a lost message loses no motion. */
export interface Tally {
  readonly time: number;
  readonly pose: Pose;
  readonly metres: number;
  readonly radians: number;
}

export function tallied(last: Tally, time: number, pose: Pose): Tally {
  const turn = Math.abs(wrapAngle(pose.yaw - last.pose.yaw));
  return {
    time,
    pose,
    metres: last.metres + distance(pose, last.pose),
    radians: last.radians + turn,
  };
}

/** A value and its standard deviation. */
export type Measured = readonly [value: number, sigma: number];

/** Of something, from a robot: any of its range, its bearing and its heading. */
export interface Sight {
  readonly range?: Measured;
  readonly bearing?: Measured;
  readonly yaw?: Measured;
}

/** One robot's part in an event. `solo` is what it believed, at `soloTally`, by its own sensors alone. */
export interface Party {
  /** A robot that restarts has a new one. */
  readonly id: string;
  readonly tally: Tally;
  readonly solo: Gaussian;
  readonly soloTally: Tally;
}

export type Observed =
  | { readonly kind: 'robot'; readonly sight: Sight; readonly seen: Party }
  | { readonly kind: 'landmark'; readonly sight: Sight; readonly landmark: Point }
  | { readonly kind: 'pose'; readonly pose: Pose; readonly sigma: number; readonly yawSigma: number };

/** A measurement, with all that another robot needs to use it. `number` counts the observer's. */
export type FleetEvent = Observed & { readonly observer: Party; readonly number: number };

/** The first half of a meeting. The robot that was seen completes it. */
export interface Hail {
  readonly kind: 'hail';
  readonly observer: Party;
  readonly number: number;
  readonly to: string;
  readonly sight: Sight;
}
