import { clamp, transformPoint, type Pose } from '../../math/pose.ts';
import { BLIND_RANGE } from '../../perception/sweep.ts';
import { Shares } from './shares.ts';
import type { SurfaceMap } from './surface-map.ts';
import { BEAM_SPACING, type View } from './view.ts';

// The beam model of Thrun, Burgard and Fox (Probabilistic Robotics, 6.3), whose mixture is learned while driving.

/** A beam hits the map or something unmapped. Where the map has a wall, it may instead be silent, or pass through. */
const [HIT, UNMAPPED, SILENT, THROUGH] = [0, 1, 2, 3];
/** The shares of those four at the right pose, before anything is learned. */
const UNLEARNED = [0.75, 0.11, 0.07, 0.07];
/** Whatever was learned, this part of the beams meets something new, which is mostly a person. */
const [NEW_PART, NEW] = [0.2, [0.2, 0.7, 0.05, 0.05]];
/** The shares at a wrong pose that scan matching has made the best of. */
const WRONG_POSE = [0.4, 0.25, 0.175, 0.175];
/** The likelihood of each without the map: one return in ten lands on some surface by chance. */
const CHANCE = [0.1, 0.9, 1, 1];

/** Neighbouring beams share their fate. So many metres of surface make one observation of each kind. */
const EXTENT = [0.4, 0.4, 1.5, 0.6];
/** The returns of a scan share its errors, and silence may have a single cause. So they count as at most so many. */
const [MOST_RETURNS, MOST_SILENT] = [20, 3];
const SECTORS = 24;

/** What a view says about a pose. The first three are natural logarithms of likelihood ratios. */
export interface Evidence {
  /** For this pose against chance. It compares one pose with another. */
  readonly likelihood: number;
  /** For this pose being right against being wrong. */
  readonly fit: number;
  /** For a place that explained every return, if there were one, against this pose. */
  readonly shortfall: number;
  /** The share of the returns that hit the map, and that of all beams that end in unmapped space. */
  readonly onMap: number;
  readonly offMap: number;
}

/** `place` and `sector` number where on the map and on the lidar it happened. `count` is in observations. */
interface Outcome {
  readonly kind: number;
  readonly place: number;
  readonly sector: number;
  readonly count: number;
}

/** Weighs views against a map, from grid-frame poses. */
export class BeamModel {
  /** It may be replaced by a newer map of the same layout. */
  surfaces: SurfaceMap;
  readonly #columns: number;
  readonly #places: Shares;
  readonly #sectors = new Shares(SECTORS, UNLEARNED);

  constructor(surfaces: SurfaceMap) {
    const { width, height, resolution } = (this.surfaces = surfaces).grid;
    this.#columns = Math.ceil((width * resolution) / EXTENT[HIT]);
    this.#places = new Shares(this.#columns * Math.ceil((height * resolution) / EXTENT[HIT]), UNLEARNED);
  }

  /** The pose may be `slack` metres off. */
  weigh(view: View, pose: Pose, slack = 0): Evidence {
    const { outcomes, onMap, offMap } = this.#trace(view, pose, slack);
    let [likelihood, fit, shortfall] = [0, 0, 0];
    for (const { kind, place, sector, count } of outcomes) {
      // Either the place decides a beam's fate, as glass does, or the sector, as a dead one does.
      const learned = (this.#places.of(place, kind) + this.#sectors.of(sector, kind)) / 2;
      const share = (1 - NEW_PART) * learned + NEW_PART * NEW[kind];
      const ratio = Math.log(share / CHANCE[kind]);
      likelihood += count * ratio;
      // Only a hit can speak for a pose: a crowd or a dead sector would be there at a wrong one too.
      fit += count * Math.min(kind === HIT ? Infinity : 0, Math.log(share / WRONG_POSE[kind]));
      if (kind !== HIT)
        shortfall += count * ((kind === SILENT ? 0 : Math.log(UNLEARNED[HIT] / CHANCE[HIT])) - ratio);
    }
    return { likelihood, fit, shortfall, onMap, offMap };
  }

  /** Learns from a view at a pose that is sure. `novelty` is 1 for a view that has nothing in common with the last. */
  learn(view: View, pose: Pose, novelty: number): void {
    for (const { kind, place, sector, count } of this.#trace(view, pose, 0).outcomes) {
      // A wall that answers a few times is there, while one that fails to may only be hidden from here.
      this.#places.add(place, kind, count * (kind === HIT ? Math.max(novelty, 0.5) : novelty));
      this.#sectors.add(sector, kind, count * novelty);
    }
  }

  #trace(view: View, pose: Pose, slack: number): { outcomes: Outcome[]; onMap: number; offMap: number } {
    const { surfaces } = this;
    const lidar = transformPoint(pose, view.lidar);
    const outcomes: { -readonly [K in keyof Outcome]: Outcome[K] }[] = [];
    let [hits, offMap, returned, silent] = [0, 0, 0, 0];
    for (const { direction, range } of view.beams) {
      const [cos, sin] = [Math.cos(pose.yaw + direction), Math.sin(pose.yaw + direction)];
      const note = (kind: number, metres: number): number => {
        const [column, row] = [lidar.x + metres * cos, lidar.y + metres * sin].map((at) =>
          Math.floor(at / EXTENT[HIT]),
        );
        const sector = clamp(Math.floor(SECTORS * (direction / (2 * Math.PI) + 0.5)), 0, SECTORS - 1);
        outcomes.push({ kind, place: row * this.#columns + column, sector, count: countOf(kind, metres) });
        return countOf(kind, metres);
      };
      // A hit may be off by a cell of the map, and by 2 % of its range for the lidar's noise and the pose's heading.
      const near = Math.max(0.08, 1.2 * surfaces.grid.resolution) + slack + 0.02 * range;
      const wall = surfaces.castRay(
        lidar,
        cos,
        sin,
        range < Infinity ? range - 2 * near : view.reach - slack,
      );
      if (range === Infinity) {
        if (wall < Infinity && wall > BLIND_RANGE + surfaces.grid.resolution) silent += note(SILENT, wall);
        continue;
      }
      returned += countOf(HIT, range);
      const ending = surfaces.endingAt(lidar.x + range * cos, lidar.y + range * sin, near);
      if (ending === 'wall') (note(HIT, range), hits++);
      if (wall < Infinity) note(THROUGH, wall);
      else if (ending === 'floor') note(UNMAPPED, range);
      else if (ending === 'unknown') offMap++;
    }
    for (const outcome of outcomes)
      outcome.count *= Math.min(1, outcome.kind === SILENT ? MOST_SILENT / silent : MOST_RETURNS / returned);
    return { outcomes, onMap: hits / (view.returns.length || 1), offMap: offMap / (view.beams.length || 1) };
  }
}

function countOf(kind: number, range: number): number {
  return Math.min(1, (range * BEAM_SPACING) / EXTENT[kind]);
}
