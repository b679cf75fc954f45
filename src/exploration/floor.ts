import { PATH_MARGIN } from '../maps/costmap.ts';
import { distanceField } from '../maps/distance-field.ts';
import { Flood } from '../maps/flood.ts';
import { cellAt, cellAtInMap, cellCentre, isFree, isNotFree, isOccupied, type Grid } from '../maps/grid.ts';
import type { Job } from '../math/job.ts';
import type { Point } from '../math/pose.ts';

/** The room in metres that a place to stand leaves around the robot. */
const STANDING_MARGIN = 0.06;

/** A map's open floor as one robot can use it from where it is. */
export class Floor {
  readonly map: Grid;
  readonly clearance: Float32Array;
  /** Through all free cells; and through those where the robot fits. */
  readonly open: Flood;
  readonly ways: Flood;
  /** By cell: 1 where the robot can get to and stand. */
  readonly stands: Uint8Array;
  /** The cell of the ways that is nearest to the robot; −1 if there is none. */
  readonly entry: number;

  private constructor(
    map: Grid,
    clearance: Float32Array,
    radius: number,
    robot: Point,
    traversed: readonly number[],
  ) {
    const [free, fits] = [new Uint8Array(clearance.length), new Uint8Array(clearance.length)];
    for (let cell = 0; cell < free.length; cell++) {
      if (isFree(map.cells[cell])) free[cell] = 1;
      if (free[cell] && clearance[cell] >= radius + PATH_MARGIN) fits[cell] = 1;
    }
    this.map = map;
    this.clearance = clearance;
    for (const cell of traversed) if (free[cell]) fits[cell] = 1;
    this.open = new Flood(map, free);
    this.ways = new Flood(map, fits);
    const around = [0, 1, 2].flatMap((k) =>
      [k, -k, k * map.width, -k * map.width].map((step) => this.cellOf(robot) + step),
    );
    this.entry = this.open.spread(around, 1).reached.find((cell) => fits[cell] === 1) ?? -1;
    this.stands = new Uint8Array(free.length);
    for (const cell of this.ways.spread([this.entry]).reached)
      this.stands[cell] = Number(clearance[cell] >= radius + STANDING_MARGIN);
  }

  /**
   * While a map grows, the robot may stand right beside what is unknown. A `traversed` cell is a way, however
   * narrow the map draws it: or else it could find itself shut in.
   */
  static *of(
    map: Grid,
    radius: number,
    robot: Point,
    isGrowing: boolean,
    traversed: readonly number[] = [],
  ): Job<Floor> {
    const clearance = yield* distanceField(map, isGrowing ? isOccupied : isNotFree);
    return new Floor(map, clearance, radius, robot, traversed);
  }

  cellOf(inMap: Point): number {
    return cellAtInMap(this.map, inMap);
  }

  /** Calls back with the cells along `rays` rays from a cell, each until `onCell` gives false. A cell may come twice. */
  look(from: number, range: number, rays: number, onCell: (cell: number) => boolean): void {
    const { map } = this;
    const { x, y } = cellCentre(map, from);
    for (let ray = 0; ray < rays; ray++) {
      const [cos, sin] = [Math.cos((2 * Math.PI * ray) / rays), Math.sin((2 * Math.PI * ray) / rays)];
      for (let metres = 0; metres <= range; metres += 0.7 * map.resolution) {
        const cell = cellAt(map, x + metres * cos, y + metres * sin);
        if (cell < 0 || !onCell(cell)) break;
      }
    }
  }
}
