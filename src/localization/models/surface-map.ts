import { distanceField } from '../../maps/distance-field.ts';
import { cellAt, isFree, isNotFree, isOccupied, MIN_WALLED, UNKNOWN, type Grid } from '../../maps/grid.ts';
import { changesOf } from '../../maps/map-changes.ts';
import type { Job } from '../../math/job.ts';
import { norm, type Point } from '../../math/pose.ts';

/** Surfaces within this many metres of a learned change are furniture, which may have moved a little again. */
const BY_CHANGE = 0.4;

/** A patch of surface near a point: the point's signed distance from it, and its outward unit normal. */
export type Contact = Record<'distance' | 'normalX' | 'normalY', number>;

/**
 * Where a lidar's beams can end on a map, as signed distance fields in the grid frame: on occupied cells, or at
 * the edge of free space, since many real maps leave their walls grey.
 */
export class SurfaceMap {
  readonly grid: Grid;
  /** The same before anything was learned. */
  readonly original: Grid;
  /** Set while beams are seen to go on into unmapped space, so that its edge is no surface. */
  isEdgeOpen = false;
  readonly #fields: readonly Float32Array[];
  readonly #toChange: Float32Array | undefined;
  /** Whether unmapped space is behind walls that were left grey, and not merely unexplored. */
  readonly #greyIsWall: boolean;
  readonly #trial: Contact = { distance: 0, normalX: 0, normalY: 0 };

  private constructor(grid: Grid, original: Grid, fields: readonly Float32Array[], toChange?: Float32Array) {
    [this.grid, this.original, this.#fields, this.#toChange] = [grid, original, fields, toChange];
    this.#greyIsWall = fields.length > 1 && walledShare(original) < MIN_WALLED;
  }

  static *build(grid: Grid, original = grid): Job<SurfaceMap> {
    const fields = [yield* signedField(grid, isOccupied, (value) => !isOccupied(value))];
    if (grid.cells.includes(-1)) fields.push(yield* signedField(grid, isNotFree, isFree));
    const toChange = grid === original ? undefined : yield* distanceField(changesOf(original, grid), Boolean);
    return new SurfaceMap(grid, original, fields, toChange);
  }

  /** Metres from a cell's centre to the nearest surface; 0 in occupied cells. */
  cellDistance(cell: number): number {
    const toOccupied = Math.max(0, this.#fields[0][cell]);
    return this.#fields.length === 1 ? toOccupied : Math.min(toOccupied, Math.abs(this.#fields[1][cell]));
  }

  /** Likewise, but the edge of what was explored counts only on a map with grey walls. */
  wallDistance(cell: number): number {
    return this.#greyIsWall ? this.cellDistance(cell) : Math.max(0, this.#fields[0][cell]);
  }

  /** The metres to the first wall in a unit direction, to about a cell; Infinity beyond `limit`. */
  castRay(from: Point, alongX: number, alongY: number, limit: number): number {
    const { width, height, resolution } = this.grid;
    const field = this.#fields[this.#greyIsWall ? 1 : 0];
    for (let range = resolution; range < limit;) {
      const u = (from.x + range * alongX) / resolution;
      const v = (from.y + range * alongY) / resolution;
      if (!(u >= 0 && v >= 0 && u < width && v < height)) break;
      const room = field[(v | 0) * width + (u | 0)];
      if (room <= 0) return range;
      // No wall is nearer than the field says, so the ray can leap that far.
      range += Math.max(0.7 * resolution, room - 0.5 * resolution);
    }
    return Infinity;
  }

  /** Finds the nearest surface that faces a beam ending at (x, y) in the unit direction given. */
  findContact(x: number, y: number, beamX: number, beamY: number, contact: Contact): boolean {
    contact.distance = Infinity;
    const [{ grid }, trial] = [this, this.#trial];
    for (const field of this.#fields) {
      if (this.isEdgeOpen && !this.#greyIsWall && field !== this.#fields[0]) break;
      if (!this.#facing(field, x, y, beamX, beamY) || Math.abs(trial.distance) >= Math.abs(contact.distance))
        continue;
      // A wall that was mapped from one side only is thicker than it is drawn, so its other face is no landmark.
      const isUnknown = (cells: number): boolean => {
        const out = cells * grid.resolution - trial.distance;
        return grid.cells[cellAt(grid, x + out * trial.normalX, y + out * trial.normalY)] === UNKNOWN;
      };
      if (this.#greyIsWall || !(isUnknown(1.5) && isUnknown(2.5) && isUnknown(3.5)))
        Object.assign(contact, trial);
    }
    return contact.distance !== Infinity;
  }

  isByChange(x: number, y: number): boolean {
    return this.#toChange !== undefined && this.#toChange[cellAt(this.grid, x, y)] < BY_CHANGE;
  }

  /** Past the middle of a wall the field points to its far face, so this steps back along the beam. */
  #facing(field: Float32Array, x: number, y: number, beamX: number, beamY: number): boolean {
    const { width, height, resolution } = this.grid;
    for (let step = 0; step < 5; step++) {
      const back = step * 0.6 * resolution;
      const u = (x - back * beamX) / resolution - 0.5;
      const v = (y - back * beamY) / resolution - 0.5;
      if (!(u >= 0 && v >= 0 && u < width - 1 && v < height - 1)) continue;
      const cell = (v | 0) * width + (u | 0);
      const across = u - (u | 0);
      const up = v - (v | 0);
      const lowSlope = field[cell + 1] - field[cell];
      const highSlope = field[cell + width + 1] - field[cell + width];
      const low = field[cell] + across * lowSlope;
      const slopeX = lowSlope + up * (highSlope - lowSlope);
      const slopeY = field[cell + width] + across * highSlope - low;
      const slope = norm(slopeX, slopeY);
      const facing = (slopeX * beamX + slopeY * beamY) / slope;
      if (slope < resolution / 2 || facing > 0) continue;
      this.#trial.distance = low + up * slopeY + back * facing;
      this.#trial.normalX = slopeX / slope;
      this.#trial.normalY = slopeY / slope;
      return true;
    }
    return false;
  }
}

type CellTest = (value: number) => boolean;

function* signedField(grid: Grid, isInside: CellTest, isOutside: CellTest): Job<Float32Array> {
  const field = yield* distanceField(grid, isInside);
  const depth = yield* distanceField(grid, isOutside);
  for (let i = 0; i < field.length; i++) field[i] -= depth[i];
  return field;
}

function walledShare({ cells, width }: Grid): number {
  let [edges, walled] = [0, 0];
  // Every few rows are sample enough.
  for (let start = 0; start < cells.length; start += width * Math.ceil(cells.length / 200_000)) {
    for (let cell = start + 1; cell < start + width; cell++) {
      if (isFree(cells[cell]) === isFree(cells[cell - 1])) continue;
      edges++;
      if (isOccupied(cells[cell]) || isOccupied(cells[cell - 1])) walled++;
    }
  }
  return walled / edges;
}
