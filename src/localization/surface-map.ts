import { distanceField } from '../maps/distance-field.ts';
import { isFree, isNotFree, isOccupied, type Grid } from '../maps/grid.ts';
import type { Job } from '../math/job.ts';
import { norm } from '../math/pose.ts';

/** A patch of surface near a point: the point's signed distance from it, and its outward unit normal. */
export interface Contact {
  distance: number;
  normalX: number;
  normalY: number;
}

/**
 * Where a lidar's beams can end on a map, as signed distance fields in the grid frame: on occupied cells, or at
 * the edge of free space, since many real maps leave their walls grey.
 */
export class SurfaceMap {
  readonly grid: Grid;
  readonly #fields: readonly Float32Array[];
  readonly #trial: Contact = { distance: 0, normalX: 0, normalY: 0 };

  private constructor(grid: Grid, fields: readonly Float32Array[]) {
    this.grid = grid;
    this.#fields = fields;
  }

  static *build(grid: Grid): Job<SurfaceMap> {
    const fields = [yield* signedField(grid, isOccupied, (value) => !isOccupied(value))];
    if (grid.cells.includes(-1)) fields.push(yield* signedField(grid, isNotFree, isFree));
    return new SurfaceMap(grid, fields);
  }

  /** Metres from a cell's centre to the nearest surface; 0 in occupied cells. */
  cellDistance(cell: number): number {
    const toOccupied = Math.max(0, this.#fields[0][cell]);
    return this.#fields.length === 1 ? toOccupied : Math.min(toOccupied, Math.abs(this.#fields[1][cell]));
  }

  /** Finds the nearest surface that faces a beam ending at (x, y) in the unit direction given. */
  findContact(x: number, y: number, beamX: number, beamY: number, contact: Contact): boolean {
    contact.distance = Infinity;
    const trial = this.#trial;
    for (const field of this.#fields) {
      if (!this.#facing(field, x, y, beamX, beamY) || Math.abs(trial.distance) >= Math.abs(contact.distance))
        continue;
      contact.distance = trial.distance;
      contact.normalX = trial.normalX;
      contact.normalY = trial.normalY;
    }
    return contact.distance !== Infinity;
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
