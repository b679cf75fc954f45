import { inverse, Matrix } from 'ml-matrix';
import type { Point } from '../math/pose.ts';

/** One robot's position at one moment, twice over. The variances are for each axis. */
export interface GpsReport {
  readonly gps: Point;
  readonly gpsVariance: number;
  readonly odometry: Point;
  readonly odometryVariance: number;
}

/**
 * Receivers near each other err alike, so what one robot's odometry shows of its GPS error corrects the others too
 * (Lee and Jo): P = Pg + W(Po − Pg), with W = Qg(Qg + Qo)⁻¹. `correlation` is between two receivers' errors.
 */
export function fuseGps(
  reports: readonly GpsReport[],
  correlation: number,
): (Point & { variance: number })[] {
  const ofGps = new Matrix(
    reports.map((a) =>
      reports.map((b) => (a === b ? 1 : correlation) * Math.sqrt(a.gpsVariance * b.gpsVariance)),
    ),
  );
  const weights = ofGps.mmul(
    inverse(Matrix.diag(reports.map(({ odometryVariance }) => odometryVariance)).add(ofGps)),
  );
  const shifts = weights.mmul(
    new Matrix(reports.map(({ gps, odometry }) => [odometry.x - gps.x, odometry.y - gps.y])),
  );
  const variances = Matrix.sub(ofGps, weights.mmul(ofGps)).diag();
  return reports.map(({ gps }, i) => ({
    x: gps.x + shifts.get(i, 0),
    y: gps.y + shifts.get(i, 1),
    variance: variances[i],
  }));
}
