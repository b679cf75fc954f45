import type { Gaussian } from '../localization/fusion/kalman.ts';
import { distance, wrapAngle, type Point, type Pose } from '../math/pose.ts';

// These records are sent between robots as they are, so their field names belong to the wire format.

/** A robot's odometry as running totals. Any two give the motion between them, so a lost message loses no motion. */
export interface OdometryTotals {
  readonly time: number;
  readonly pose: Pose;
  readonly metres: number;
  readonly radians: number;
}

export function accumulate(last: OdometryTotals, time: number, pose: Pose): OdometryTotals {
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
export interface RelativeMeasurement {
  readonly range?: Measured;
  readonly bearing?: Measured;
  readonly yaw?: Measured;
}

/** One robot's part in an event. `solo` is what it believed, at `soloTally`, by its own sensors alone. */
export interface Participant {
  /** A robot that restarts has a new one. */
  readonly id: string;
  readonly tally: OdometryTotals;
  readonly solo: Gaussian;
  readonly soloTally: OdometryTotals;
}

export type Observed =
  | { readonly kind: 'robot'; readonly sight: RelativeMeasurement; readonly seen: Participant }
  | { readonly kind: 'landmark'; readonly sight: RelativeMeasurement; readonly landmark: Point }
  | { readonly kind: 'pose'; readonly pose: Pose; readonly sigma: number; readonly yawSigma: number };

/** A measurement, with all that another robot needs to use it. `number` counts the observer's. */
export type FleetEvent = Observed & { readonly observer: Participant; readonly number: number };

/** The first half of a meeting. The robot that was seen completes it. */
export interface MeetingRequest {
  readonly kind: 'hail';
  readonly observer: Participant;
  readonly number: number;
  readonly to: string;
  readonly sight: RelativeMeasurement;
}
