import { cellAt, countCells, isFree } from '../../maps/grid.ts';
import { transformPoint, type Pose } from '../../math/pose.ts';
import { BLIND_RANGE } from '../../perception/sweep.ts';
import { Shares } from './shares.ts';
import type { SurfaceMap } from './surface-map.ts';
import { BEAM_SPACING, SECTORS, type View } from './view.ts';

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
const PERFECT_HIT = Math.log(UNLEARNED[HIT] / CHANCE[HIT]);
/** What lies beyond the map is more of the same building, and looks as much like a mapped place as a wrong pose does. */
const BEYOND = Math.log(WRONG_POSE[HIT] / CHANCE[HIT]);

/** Neighbouring beams share their fate. So many metres of surface make one observation of each kind. */
const EXTENT = [0.4, 0.4, 0.6, 0.6];
/** The side of the places for which shares are learned, in metres. */
const PLACE = 0.4;
/** The returns of a scan share its errors, and silence may have a single cause. So they count as at most so many. */
const [MOST_RETURNS, MOST_SILENT] = [20, 3];

/** What a view says about a pose. The first four are natural logarithms of likelihood ratios. */
export interface Evidence {
  /** For this pose against chance. It compares one pose with another. */
  readonly likelihood: number;
  /** For this pose being right against being wrong. */
  readonly fit: number;
  /** For a place that explained every return, if there were one, against this pose. */
  readonly shortfall: number;
  /** To add to the likelihood if the robot is known to have driven here, and is not just anywhere off the map. */
  readonly beyond: number;
  /** The share of the returns that hit the map, and that of all beams that end in unmapped space. */
  readonly onMap: number;
  readonly offMap: number;
}

/** What became of a beam, where on the map and on the lidar, in how many observations; and for a hit, z²/2 of its error. */
type Outcome = Record<'kind' | 'place' | 'sector' | 'count' | 'offset', number>;
type Trace = Pick<Evidence, 'beyond' | 'onMap' | 'offMap'> & { outcomes: Outcome[] };

/** Weighs views against a map, from grid-frame poses. */
export class BeamModel {
  /** It may be replaced by a newer map of the same layout. */
  surfaces: SurfaceMap;
  /** In square metres. */
  readonly floorArea: number;
  readonly #columns: number;
  readonly #places: Shares;
  readonly #sectors = new Shares(SECTORS, UNLEARNED);

  constructor(surfaces: SurfaceMap) {
    const { width, height, resolution } = (this.surfaces = surfaces).grid;
    this.floorArea = Math.max(1, countCells(surfaces.grid).free * resolution ** 2);
    this.#columns = Math.ceil((width * resolution) / PLACE);
    this.#places = new Shares(this.#columns * Math.ceil((height * resolution) / PLACE), UNLEARNED);
  }

  /** The pose may be `slack` metres off. */
  weigh(view: View, pose: Pose, slack = 0): Evidence {
    const { outcomes, beyond, onMap, offMap } = this.#trace(view, pose, slack);
    let [likelihood, fit, shortfall] = [0, 0, 0];
    for (const { kind, place, sector, count, offset } of outcomes) {
      // Either the place decides a beam's fate, as glass does, or the sector, as a dead one does.
      const learned = (this.#places.of(place, kind) + this.#sectors.of(sector, kind)) / 2;
      const share = (1 - NEW_PART) * learned + NEW_PART * NEW[kind];
      const ratio = Math.log(share / CHANCE[kind]) - offset;
      likelihood += count * ratio;
      // Only a hit can speak for a pose: a crowd or a dead sector would be there at a wrong one too.
      fit += count * Math.min(kind === HIT ? Infinity : 0, Math.log(share / WRONG_POSE[kind]));
      shortfall += count * (kind === HIT ? offset : (kind === SILENT ? 0 : PERFECT_HIT) - ratio);
    }
    return { likelihood, fit, shortfall, beyond, onMap, offMap };
  }

  /** Learns from a view at a pose that is sure. `novelty` is 1 for a view that has nothing in common with the last. */
  learn(view: View, pose: Pose, novelty: number): void {
    for (const { kind, place, sector, count } of this.#trace(view, pose, 0).outcomes) {
      // A wall that answers a few times is there, while one that fails to may only be hidden from here.
      this.#places.add(place, kind, count * (kind === HIT ? Math.max(novelty, 0.5) : novelty));
      this.#sectors.add(sector, kind, count * novelty);
    }
  }

  #trace(view: View, pose: Pose, slack: number): Trace {
    const { surfaces } = this;
    const { resolution } = surfaces.grid;
    const lidar = transformPoint(pose, view.lidar);
    const [cos, sin] = [Math.cos(pose.yaw), Math.sin(pose.yaw)];
    const outcomes: Outcome[] = [];
    const note = (kind: number, metres: number, x: number, y: number, sector: number, offset = 0): number => {
      const place =
        Math.floor((lidar.y + metres * y) / PLACE) * this.#columns +
        Math.floor((lidar.x + metres * x) / PLACE);
      return outcomes[outcomes.push({ kind, place, sector, count: countOf(kind, metres), offset }) - 1].count;
    };
    let [hits, offMap, beyond, returned, silent] = [0, 0, 0, 0, 0];
    for (const { x: ahead, y: left, range, sector } of view.beams) {
      const x = cos * ahead - sin * left;
      const y = sin * ahead + cos * left;
      // A hit may be off by a cell of the map, and by 2 % of its range for the lidar's noise and the pose's heading.
      const near = Math.max(0.08, 1.2 * resolution) + slack + 0.02 * range;
      const wall = surfaces.castRay(lidar, x, y, range < Infinity ? range - 2 * near : view.reach - slack);
      if (range === Infinity) {
        if (wall < Infinity && wall > BLIND_RANGE + resolution) silent += note(SILENT, wall, x, y, sector);
        continue;
      }
      const cell = cellAt(surfaces.grid, lidar.x + range * x, lidar.y + range * y);
      const gap = cell < 0 ? Infinity : surfaces.wallDistance(cell);
      returned += countOf(HIT, range);
      // Hits are Gaussian, and `near` is 2.5σ.
      if (gap <= near)
        note(HIT, range, x, y, sector, ((2.5 * Math.max(0, gap - resolution / 2)) / near) ** 2 / 2);
      if (gap <= near) hits++;
      if (wall < Infinity) note(THROUGH, wall, x, y, sector);
      else if (gap <= near || surfaces.cellDistance(cell) <= near) continue;
      else if (isFree(surfaces.grid.cells[cell])) note(UNMAPPED, range, x, y, sector);
      else [offMap, beyond] = [offMap + 1, beyond + countOf(HIT, range)];
    }
    for (const outcome of outcomes)
      outcome.count *= Math.min(1, outcome.kind === SILENT ? MOST_SILENT / silent : MOST_RETURNS / returned);
    beyond *= BEYOND * Math.min(1, MOST_RETURNS / returned);
    const onMap = hits / (view.returns.length || 1);
    return { outcomes, beyond, onMap, offMap: offMap / (view.beams.length || 1) };
  }
}

/** A beam covers more surface the further it goes. A wall that fails to answer from close by still counts as one a stride off. */
function countOf(kind: number, range: number): number {
  return Math.min(1, ((kind < SILENT ? range : Math.max(range, 0.7)) * BEAM_SPACING) / EXTENT[kind]);
}
