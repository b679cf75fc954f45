import { between, compose, distance, type Point, type Pose } from '../math/pose.ts';
import { fuseGps, type GpsReport } from './correlated-gps.ts';

/** A teammate's report counts for this many seconds. */
const LIFETIME = 1.5;
/** The variance of what nobody gave. */
export const UNKNOWN_VARIANCE = 1e6;

export type TimedReport = GpsReport & { readonly time: number };

/** Corrects one robot's GPS by the whole fleet's odometry. Positions are metres east and north of the datum. */
export class SharedGps {
  readonly #reports = new Map<string, TimedReport>();
  /** By dead reckoning from the start, if that was given. */
  #pose: Pose | undefined;
  #metres = 0;
  #odomFromBase: Pose | undefined;

  constructor(start: Pose | undefined) {
    this.#pose = start;
  }

  addOdometry(odomFromBase: Pose): void {
    const last = this.#odomFromBase ?? odomFromBase;
    this.#metres += distance(last, odomFromBase);
    this.#pose &&= compose(this.#pose, between(last, odomFromBase));
    this.#odomFromBase = odomFromBase;
  }

  /** The step to the next odometry is then no motion. */
  resetOdometry(): void {
    this.#odomFromBase = undefined;
  }

  receive(name: string, report: TimedReport): void {
    this.#reports.set(name, report);
  }

  /** What to tell the others of a fix. `drift` is the odometry's error as a share of the distance driven. */
  report(time: number, gps: Point, gpsVariance: number, drift: number): TimedReport {
    const odometryVariance = this.#pose ? 0.01 ** 2 + (drift * this.#metres) ** 2 : UNKNOWN_VARIANCE;
    return { time, gps, gpsVariance, odometry: this.#pose ?? gps, odometryVariance };
  }

  /** Fuses this robot's report with the others' recent ones. The variance is the position's, for each axis. */
  fuse(own: TimedReport, correlation: number): { pose: Pose; variance: number } {
    for (const [name, { time }] of this.#reports)
      if (Math.abs(own.time - time) > LIFETIME) this.#reports.delete(name);
    const [{ x, y, variance }] = fuseGps([own, ...this.#reports.values()], correlation);
    return { pose: { x, y, yaw: this.#pose?.yaw ?? 0 }, variance };
  }
}
