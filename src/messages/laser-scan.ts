import type { Beams, Mount, RawScan, ScanTiming } from '../perception/beams.ts';
import type { PoseTrail } from '../perception/pose-trail.ts';
import { Sweep } from '../perception/sweep.ts';
import { toSeconds } from './convert.ts';
import type { Header, LaserScan } from './standard.ts';

const MAX_BEAMS = 20_000;

export function isSoundScan({ ranges, angle_min, angle_increment }: LaserScan): boolean {
  return (
    ranges.length > 0 && ranges.length <= MAX_BEAMS && Math.abs(angle_min) + Math.abs(angle_increment) < 100
  );
}

/** `end` is the later of the stamp and the last beam. */
export function timesOf(
  { header, time_increment, ranges }: LaserScan,
  timing: ScanTiming,
): { stamp: number; end: number; timeIncrement: number } {
  const direction = { turtlebot3: -1, standard: 1, instant: 0 }[timing];
  // A sweep of a second or more is a driver's mistake.
  const timeIncrement = Math.abs(time_increment * ranges.length) < 1 ? direction * time_increment : 0;
  const stamp = toSeconds(header.stamp);
  return { stamp, end: stamp + Math.max(0, timeIncrement * ranges.length), timeIncrement };
}

export function sweepOf(
  scan: LaserScan,
  timing: ScanTiming,
  mount: Mount,
  odometry: PoseTrail,
  interpret?: (beams: Beams) => void,
): Sweep {
  const { stamp, timeIncrement } = timesOf(scan, timing);
  const {
    angle_min: angleMin,
    angle_increment: angleIncrement,
    range_min: rangeMin,
    range_max: rangeMax,
    ranges,
  } = scan;
  return new Sweep(
    { angleMin, angleIncrement, rangeMin, rangeMax, ranges, timeIncrement },
    mount,
    (offset) => odometry.at(stamp + offset),
    interpret,
  );
}

/** `scanTime` is the seconds that a revolution takes. As on a TurtleBot3, the time increment loses its sign. */
export function toLaserScan(
  header: Header,
  scan: RawScan & { readonly ranges: Float32Array },
  scanTime: number,
): LaserScan {
  const { angleMin, angleIncrement, timeIncrement, rangeMin, rangeMax, ranges } = scan;
  return {
    header,
    angle_min: angleMin,
    angle_max: angleMin + (ranges.length - 1) * angleIncrement,
    angle_increment: angleIncrement,
    time_increment: Math.abs(timeIncrement),
    scan_time: scanTime,
    range_min: rangeMin,
    range_max: rangeMax,
    ranges,
  };
}
