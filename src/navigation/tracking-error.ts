import { lastAtOrBelow, Polyline } from '../math/polyline.ts';
import { bearing, between, type Pose } from '../math/pose.ts';

/** The robot is sought within this many metres of where it should be, since a path may cross itself. */
const WINDOW = 1;
/** The path's direction is taken over this many metres to either side. */
const SPAN = 0.025;

export interface TrackingError {
  /** Metres by which the robot is to the left of the path. */
  readonly left: number;
  /** Radians by which the path leads to the left of the robot's heading. */
  readonly heading: number;
  /** The last point of the path that the robot has passed. */
  readonly index: number;
}

/** How a robot stands to a path of which about `remaining` metres are left. */
export function trackingError(path: readonly Pose[], pose: Pose, remaining: number): TrackingError {
  if (path.length < 2) return { left: 0, heading: 0, index: 0 };
  const line = new Polyline(path);
  const expected = Math.max(0, line.length - remaining);
  const station = line.project(pose, Math.max(0, expected - WINDOW), expected + WINDOW);
  const yaw = bearing(line.at(station - SPAN), line.at(station + SPAN));
  const onPath = between({ ...line.at(station), yaw }, pose);
  return { left: onPath.y, heading: -onPath.yaw, index: lastAtOrBelow(line.stations, station) };
}
