import { Costmap } from '../maps/costmap.ts';
import { cellAtInMap, cellCentreInMap, type Grid } from '../maps/grid.ts';
import { finish } from '../math/job.ts';
import { distance, type Point, type Pose } from '../math/pose.ts';
import type { Random } from '../math/random.ts';

/** Chosen places leave this much room around the robot, and the ways between them this much, in metres. */
const ROOM_AT_PLACES = 0.1;
const ROOM_ON_WAYS = 0.04;

/** Picks starts and goals that a robot can stand on and drive between. */
export class Places {
  readonly costmap: Costmap;
  /** Cells with room to stand, by the connected area that they lie in. */
  readonly #areas: number[][] = [];
  readonly #areaOf: Int32Array;

  constructor(grid: Grid, robotRadius: number) {
    this.costmap = finish(Costmap.build(grid, { robotRadius, comfortDistance: 0.4, allowUnknown: false }));
    this.#areaOf = new Int32Array(grid.cells.length).fill(-1);
    for (let cell = 0; cell < grid.cells.length; cell++) {
      if (this.#isNewWay(cell)) this.#areas.push(this.#flood(cell));
    }
  }

  /** The most open spot of the largest area, or undefined if the robot fits nowhere. */
  roomiest(): Pose | undefined {
    const { clearance } = this.costmap;
    const area = this.largestArea;
    if (area.length === 0) return undefined;
    // More than two metres of room is no better, and may be too far from any wall for a short lidar.
    const room = (cell: number): number => -Math.abs(clearance[cell] - 2);
    return {
      ...cellCentreInMap(
        this.costmap,
        area.reduce((a, b) => (room(b) > room(a) ? b : a)),
      ),
      yaw: 0,
    };
  }

  /** A random pose in the largest area, or in that of `from` and if possible `minDistance` away from it. */
  random(random: Random, from?: Point, minDistance = 0): Pose | undefined {
    const area = from ? this.#areaAt(from) : this.largestArea;
    for (let attempt = 0; area.length > 0; attempt++) {
      const point = cellCentreInMap(this.costmap, area[random.index(area.length)]);
      if (!from || attempt === 100 || distance(point, from) >= minDistance)
        return { ...point, yaw: random.uniform(-Math.PI, Math.PI) };
    }
    return undefined;
  }

  connects(a: Point, b: Point): boolean {
    return this.#areaAt(a).length > 0 && this.#areaAt(a) === this.#areaAt(b);
  }

  #areaAt(point: Point): number[] {
    return this.#areas[this.#areaOf[cellAtInMap(this.costmap, point)]] ?? [];
  }

  /** Its cells with room to stand. */
  get largestArea(): number[] {
    return this.#areas.reduce((a, b) => (b.length > a.length ? b : a), []);
  }

  #isNewWay(cell: number): boolean {
    return (
      this.#areaOf[cell] < 0 &&
      this.costmap.clearance[cell] >= this.costmap.options.robotRadius + ROOM_ON_WAYS
    );
  }

  #flood(first: number): number[] {
    const { width, clearance, options } = this.costmap;
    const cells = [first];
    this.#areaOf[first] = this.#areas.length;
    for (const cell of cells) {
      for (const next of [cell - 1, cell + 1, cell - width, cell + width]) {
        if (!this.#isNewWay(next)) continue;
        this.#areaOf[next] = this.#areas.length;
        cells.push(next);
      }
    }
    return cells.filter((cell) => clearance[cell] >= options.robotRadius + ROOM_AT_PLACES);
  }
}

/** `count` poses a metre or more apart, the first as given; fewer if there is no room. */
export function spreadOut(
  places: Places,
  first: Pose,
  count: number,
  random: Random,
  taken: readonly Pose[] = [],
): Pose[] {
  const poses = [first];
  for (let attempt = 0; poses.length < count && attempt < 200 * count; attempt++) {
    const pose = places.random(random, first);
    if (pose && [...poses, ...taken].every((other) => distance(other, pose) >= 1)) poses.push(pose);
  }
  return poses;
}
