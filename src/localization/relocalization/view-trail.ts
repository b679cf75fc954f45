import { between, distance, norm, type Pose } from '../../math/pose.ts';
import type { View } from '../models/view.ts';

/** A view has nothing in common with one from this many metres back, nor, for half a lidar, with one after a full turn. */
const RENEWAL = 3;
/** A view is kept when this much of it is new. So many are, and they reach so many metres back. */
const [KEPT_NOVELTY, MAX_VIEWS, MAX_LENGTH] = [0.13, 14, 11];

/** The share of a view that is new after a step. */
export function noveltyOf({ x, y, yaw }: Pose): number {
  return Math.min(1, Math.max(norm(x, y) / RENEWAL, Math.abs(yaw) / (2 * Math.PI)));
}

/** `tracked` is the view's log-likelihood from the tracked pose, if there was one. */
type PlacedView = Readonly<{ view: View; pose: Pose; tracked: number }>;

/** The views of the last few metres, placed by odometry. */
export class ViewTrail {
  #kept: PlacedView[] = [];
  #latest: PlacedView | undefined;

  /** Tells whether the view is kept. */
  add(latest: PlacedView): boolean {
    const kept = this.#kept;
    const last = kept.at(-1);
    this.#latest = latest;
    if (last && noveltyOf(between(last.pose, latest.pose)) < KEPT_NOVELTY) return false;
    if (kept.push(latest) <= MAX_VIEWS) return true;
    // The oldest goes once it is far behind, and until then the one that adds least.
    const gaps = kept.slice(2).map(({ pose }, i) => distance(kept[i].pose, pose));
    const isLong = gaps.reduce((sum, gap) => sum + gap / 2, 0) > MAX_LENGTH;
    kept.splice(isLong ? 0 : 1 + gaps.indexOf(Math.min(...gaps)), 1);
    return true;
  }

  /** Keeps only the latest view. */
  cut(): void {
    this.#kept = this.#latest ? [this.#latest] : [];
  }

  /** Placed from the latest, which comes last and has weight 1. Each of the others weighs what the next one lacks. */
  get views(): (PlacedView & { weight: number })[] {
    const latest = this.#latest;
    const all = latest ? [...this.#kept.slice(0, -1), latest] : [];
    return all.map((one, i) => ({
      ...one,
      pose: between(all[all.length - 1].pose, one.pose),
      weight: one === latest ? 1 : noveltyOf(between(one.pose, all[i + 1].pose)),
    }));
  }
}
