import { diagonal } from '../math/matrix3.ts';
import { IDENTITY, norm, transformPoint, type Pose } from '../math/pose.ts';
import { align, type Alignment } from './align.ts';
import { SEARCH_RADIUS, SurfelMap } from './surfel-map.ts';

/** The guess decides only what the scans leave open. */
const WEAK_PRIOR = diagonal(1 / 0.2 ** 2, 1 / 0.2 ** 2, 1 / 0.3 ** 2);
/** Neighbouring surfels vote together, so many at a time, to be surer than their noise. */
const GROUP = 4;

/** The motion from one scan to a later one, by the scans alone. Both are given as surfels. */
export class ScanMotion {
  readonly #before: SurfelMap;
  readonly #after: Float32Array;

  constructor(before: Float32Array, after: Float32Array) {
    this.#before = new SurfelMap([{ pose: IDENTITY, scan: { surfels: before } }]);
    this.#after = after;
  }

  match(guess: Pose): Alignment {
    return align(this.#before, this.#after, guess, WEAK_PRIOR);
  }

  /** How many stretches of surface bear out each of two motions, and not the other. */
  votes(first: Pose, second: Pose): [number, number] {
    const surfels = this.#after;
    const votes: [number, number] = [0, 0];
    let [members, apart, noise, offsets] = [0, 0, 0, [0, 0]];
    for (let i = 0; i < surfels.length; i += 4) {
      const point = { x: surfels[i], y: surfels[i + 1] };
      const [a, b] = [transformPoint(first, point), transformPoint(second, point)];
      const shift = { x: b.x - a.x, y: b.y - a.y };
      const length = norm(shift.x, shift.y);
      // A pole has no normal, and shows a shift in any direction.
      const isPole = surfels[i + 2] === 0 && surfels[i + 3] === 0;
      const normal = isPole
        ? { x: shift.x / length, y: shift.y / length }
        : transformPoint({ x: 0, y: 0, yaw: first.yaw }, { x: surfels[i + 2], y: surfels[i + 3] });
      const across = shift.x * normal.x + shift.y * normal.y;
      if (!(Math.abs(across) > Math.max(0.015, 0.3 * length))) continue;
      [a, b].forEach(({ x, y }, k) => {
        const at = this.#before.nearest(x, y, 0, 0, SEARCH_RADIUS / 2);
        const targets = this.#before.surfels;
        const offset = at < 0 ? Infinity : (x - targets[at]) * normal.x + (y - targets[at + 1]) * normal.y;
        offsets[k] += Math.sign(across) * offset;
      });
      apart += Math.abs(across);
      noise += 0.004 + 0.005 * norm(point.x, point.y);
      if (++members < GROUP) continue;
      for (const k of [0, 1]) {
        const isNearer =
          Math.abs(offsets[k]) < 0.45 * Math.abs(offsets[1 - k]) || Number.isNaN(offsets[1 - k]);
        if (apart > 2.5 * noise && isNearer && Math.abs(offsets[k]) < Math.min(0.4 * apart, 4 * noise))
          votes[k]++;
      }
      [members, apart, noise, offsets] = [0, 0, 0, [0, 0]];
    }
    return votes;
  }
}
