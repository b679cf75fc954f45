import { finish } from '../math/job.ts';
import { add3, carryCovariance, diagonal, invert3, type Matrix3 } from '../math/matrix3.ts';
import { between, compose, IDENTITY, norm, type Pose } from '../math/pose.ts';
import type { Sweep } from './sweep.ts';
import { align, type Alignment } from './align.ts';
import { Correlator, searchPoints } from './correlate.ts';
import { toKeyScan, type KeyScan, type PlacedScan } from './key-scan.ts';
import { toSurfels, usableReturns } from './surfels.ts';
import { SurfelMap } from './surfel-map.ts';

/** A scan becomes a keyframe after this much motion, in metres or radians. */
const KEYFRAME_DISTANCE = 0.35;
const KEYFRAME_ANGLE = 0.4;
/** Scans are matched to this many of the latest keyframes. */
const WINDOW = 18;
/** The oldest are dropped only after so many new ones, because that means building the map anew. */
const REBUILD_PERIOD = 5;
/** A step of less than this, in metres and radians together, is the gyro's noise. */
const STANDING = 0.003;

/** So many surfels must face along a wall to tell a place on it. */
const LEAST_GRIP = 3;

export interface Keyframe {
  readonly scan: KeyScan;
  /** In the laser odometry's own frame. */
  readonly pose: Pose;
  /** Of the motion since the keyframe before, in this one's frame. */
  readonly covariance: Matrix3;
}

export function isKeyframeApart({ x, y, yaw }: Pose): boolean {
  return norm(x, y) >= KEYFRAME_DISTANCE || Math.abs(yaw) >= KEYFRAME_ANGLE;
}

/** Wheel odometry corrected by matching each scan to the last few metres' worth. It drifts slowly, and never jumps. */
export class LaserOdometry {
  pose = IDENTITY;
  readonly #window: PlacedScan[] = [];
  #map = new SurfelMap([]);
  #covariance = diagonal(0, 0, 0);
  #usualFit = 1;
  #keyframes = 0;

  /** Takes a scan and the wheels' step since the last. Gives a keyframe when one is due. */
  add(step: Pose, sweep: Sweep): Keyframe | undefined {
    const metres = norm(step.x, step.y);
    const radians = Math.abs(step.yaw);
    // Wide, because the stamps of real logs are off by a good part of a scan, and so that even a weak scan outvotes the wheels.
    const sigma = 0.01 + 0.15 * metres + 0.1 * radians;
    const noise = diagonal(sigma ** 2, sigma ** 2, (0.02 + 0.3 * radians + 0.2 * metres) ** 2);
    const surfels = toSurfels(usableReturns(sweep), sweep.lidarInBase);
    const match = this.#match(surfels, step, invert3(noise));
    this.pose = match.pose;
    this.#covariance = invert3(
      add3(invert3(add3(carryCovariance(this.#covariance, step), noise)), match.information),
    );

    const last = this.#window.at(-1);
    if (last && !isKeyframeApart(between(last.pose, this.pose))) return undefined;
    const keyframe = { scan: toKeyScan(sweep, surfels), pose: this.pose, covariance: this.#covariance };
    if (this.#window.push(keyframe) > WINDOW) this.#window.shift();
    if (++this.#keyframes % REBUILD_PERIOD === 0 || !this.#map.add(keyframe))
      this.#map = new SurfelMap(this.#window, keyframe.scan.surfels.length);
    this.#covariance = diagonal(0, 0, 0);
    return keyframe;
  }

  /** A fit much worse than usual means that the wheels slipped further than least squares can see. */
  #match(surfels: Float32Array, step: Pose, prior: Matrix3): Alignment {
    const guess = compose(this.pose, step);
    let match = align(this.#map, surfels, guess, prior);
    // Wheels that stand do not slip. It is then someone close by who has moved, and a search would follow them.
    const isRolling = norm(step.x, step.y) + Math.abs(step.yaw) > STANDING;
    if (isRolling && match.fit < this.#usualFit - 0.12 && surfels.length >= 4 * 30 && this.#map.count > 0) {
      // Odometry that has stalled catches up in one step, so the larger that is, the less it can be believed.
      const window = {
        centre: guess,
        reach: Math.min(2, 0.5 + norm(step.x, step.y)),
        turn: 0.5 + Math.abs(step.yaw),
      };
      const found = finish(new Correlator(this.#map, searchPoints(surfels, 80), window).best(0.3));
      let rival = found && align(this.#map, surfels, found.pose, prior);
      // Along a bare wall, any step back fits better: less of the scan is then new. There only the wheels know.
      if (rival && rival.grip < LEAST_GRIP)
        rival = align(this.#map, surfels, slidTowards(rival, guess), prior);
      if (rival && rival.fit > match.fit + 0.08) match = rival;
    }
    this.#usualFit += 0.2 * (match.fit - this.#usualFit);
    return match;
  }
}

/** The matched pose, moved along its least certain direction to where it comes nearest to `guess`. */
function slidTowards({ pose, information: [xx, xy, , , yy] }: Alignment, guess: Pose): Pose {
  const direction = Math.atan2(2 * xy, xx - yy) / 2 + Math.PI / 2;
  const metres = between({ ...pose, yaw: pose.yaw + direction }, guess).x;
  return compose(pose, { x: metres * Math.cos(direction), y: metres * Math.sin(direction), yaw: 0 });
}
